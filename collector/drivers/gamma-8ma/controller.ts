/** The controller's own data registers (table 15). */
import type { Modbus } from '../../line/modbus-device.ts';
import type { Registers } from '../../line/registers.ts';
import { decodeBcdTime } from '../../time/local-time.ts';
import { TIME_LAYOUT } from './archive-format.ts';
import { couldBeArchive } from './archive-likeness.ts';

export const CONTROLLER_REGISTERS = 16;
const DEVICE_CODE = 5;
const FIRMWARE_CHECKSUM = 0x8c6d;

export const isGamma = (identity: Registers) =>
  identity.word(0) === DEVICE_CODE && identity.word(4) === FIRMWARE_CHECKSUM;

/** Undefined if the reply may have come from an archive page. */
export async function readController(modbus: Modbus) {
  const registers = await modbus.readInput(0, CONTROLLER_REGISTERS);
  const isLive = isGamma(registers) || (registers.word(0) === DEVICE_CODE && !couldBeArchive(registers));
  if (!isLive) return undefined;
  const clock = registers.bytes.subarray(2 * 0x08, 2 * 0x0b);
  return { clock, time: decodeBcdTime(clock, TIME_LAYOUT), archiveIndex: registers.bytes.readUInt32BE(2 * 0x0e) };
}
