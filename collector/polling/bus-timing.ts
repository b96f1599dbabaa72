import { DRIVERS } from '../drivers/registry.ts';
import type { Timing } from '../line/wire.ts';
import type { BusConfig } from './settings.ts';

/** The longest character: start, eight data bits, parity and stop. */
const BITS_BEHIND_A_CONVERTER = 11;
const ASSUMED_CONVERTER_BAUD = 9600;
/** Modbus over Serial Line 1.02, section 2.5.1.1: above 19200 baud the gap stops shrinking. */
const SHORTEST_GAP = 1.75;
/** For Kontakt-1, the longest that the UVP-02 manual allows (section Е 1.3). */
export const ASSUMED_TURNAROUND = { modbus: 10, 'kontakt-1': 100 };
/** A read's request, and its reply without the data. */
const FRAME_OVERHEAD = 8 + 5;

export function timingOf({ serial, tcp, protocol, devices, timeout, silence, connectDelay }: BusConfig): Timing {
  const bits = serial
    ? 9 + serial.stopBits + Number(serial.parity !== 'none' || protocol === 'kontakt-1')
    : BITS_BEHIND_A_CONVERTER;
  const baud =
    serial?.baud ?? tcp?.baud ?? (tcp?.framing === 'rtu' ? ASSUMED_CONVERTER_BAUD : Number.POSITIVE_INFINITY);
  const character = (1000 * bits) / baud;
  const characters = Math.max(3.5, ...devices.map(({ driver }) => DRIVERS[driver].needs?.silentCharacters ?? 0));
  // A Modbus TCP gateway keeps the silences on its own line.
  const required = tcp?.framing === 'modbus-tcp' ? 0 : Math.max(SHORTEST_GAP, characters * character);
  return { character, gap: Math.max(required, silence), timeout, connectDelay };
}

/** The line time that one live poll of each device takes, and the share of the line that they ask for together. */
export function plannedLoad(bus: BusConfig) {
  const { character, gap } = timingOf(bus);
  const exchangeMs = (registers: number) =>
    (FRAME_OVERHEAD + 2 * registers) * character + 2 * gap + ASSUMED_TURNAROUND[bus.protocol];
  const devices = bus.devices.map((device) => {
    const exchanges = DRIVERS[device.driver].plan(device.settings);
    return {
      device,
      exchanges: exchanges.length,
      pollMs: exchanges.reduce((sum, count) => sum + exchangeMs(count), 0),
    };
  });
  return { devices, load: devices.reduce((sum, { device, pollMs }) => sum + pollMs / device.every, 0) };
}
