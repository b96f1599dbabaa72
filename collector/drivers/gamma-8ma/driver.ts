import { points } from '../../readings.ts';
import { type Driver, numbered } from '../driver.ts';
import { GammaInstrument, MODULE_REGISTERS } from './instrument.ts';
import { BLOCK, SENSOR_QUANTITIES } from './sensor.ts';

export const gamma8ma: Driver<{ channels: number[] }> = {
  title: 'GAMMA-8MA',
  highestAddress: 237,
  needs: { silentCharacters: 4, stopBits: 2 },
  fences: [
    { table: 'input', start: 0, count: 1 },
    { table: 'input', start: 0, count: 3 },
  ],
  settings: (field) => ({ channels: field.distinct(field.integer(1, 4)).default(numbered(4)) }),
  channels: ({ channels }) => [...new Set([1, ...channels])],
  quantities: () => [...SENSOR_QUANTITIES, ...points('relay', 8), ...points('contact', 8), ...points('output', 4)],
  plan: ({ channels }) => [
    ...channels.flatMap(() => [BLOCK.start, BLOCK.count, 1]),
    1,
    MODULE_REGISTERS,
    MODULE_REGISTERS,
    1,
  ],
  connect: ({ channels }, context) => new GammaInstrument(channels, context),
};
