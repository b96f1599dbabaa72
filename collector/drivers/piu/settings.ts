/** The C structure of section Б.4. The converter's set-up and the calibration points are shown, but never written. */
import { unlessRefused } from '../../line/faults.ts';
import type { Modbus } from '../../line/modbus-device.ts';
import type { SettingGroup } from '../capabilities.ts';
import { address, choice, float, readOnly, unsigned } from '../codecs.ts';
import { numbered } from '../driver.ts';
import { type Field, registerBlock, settingsIn } from '../settings.ts';

const REGISTERS = 28;
const CURRENTS = 14;
const RANGE = 22;

/** Tables 9 and 11 put the address in the high byte of register 0. */
const FIELDS: Field[] = [
  [0, 'address', address(1, 1, 247)],
  [0.5, 'display_period', unsigned(1, 1), 's'],
  [1, 'averaged_points', unsigned(1, 1)],
  [1.5, 'converter_setup', { size: 5, decode: (bytes) => bytes.toString('hex') }],
  [4, 'identifier', unsigned(2)],
  [5, 'display', choice(2, ['m', 'dm', 'cm', 'mm', 'current', 'converter-code'])],
  ...numbered(8).flatMap((point): Field[] => [
    [5 + point, `calibration_${point}.code`, readOnly(unsigned(2))],
    [CURRENTS + point - 1, `calibration_${point}.current`, readOnly(unsigned(2)), 'µA'],
  ]),
  [RANGE, 'hmax', float('low-first', 0.001)],
  [24, 'low_setpoint', float('low-first')],
  [26, 'high_setpoint', float('low-first')],
];

export function piuSettings(modbus: Modbus): SettingGroup[] {
  const write = (start: number, data: Buffer) =>
    data.length === 2 ? modbus.writeRegister(start, data.readUInt16BE()) : modbus.writeRegisters(start, data);
  return [
    {
      prefix: '',
      read: async () => settingsIn(registerBlock(await modbus.readHolding(0, REGISTERS), 0, write), FIELDS),
    },
  ];
}

/** It holds its own address, a range, and rising calibration currents, and has no input registers. */
export async function isPiu(modbus: Modbus, at: number): Promise<boolean> {
  const registers = await modbus.readHolding(0, REGISTERS);
  const [first, second] = [registers.word(CURRENTS), registers.word(CURRENTS + 1)];
  const isCalibrated = first >= 3000 && second > first && second <= 21_000;
  return (
    registers.high(0) === at &&
    registers.float(RANGE, 'low-first') > 0 &&
    isCalibrated &&
    !(await unlessRefused(modbus.readInput(0, 1)))
  );
}
