import { points } from '../../records/readings.ts';
import type { Driver } from '../driver.ts';
import { decodeArchiveFile } from './archive-format.ts';
import { CONTROLLER_REGISTERS, isGamma } from './controller.ts';
import { GammaInstrument, type GammaOptions } from './instrument.ts';
import { MODULE_REGISTERS } from './modules.ts';
import { SENSOR_CHANNELS } from './parameters.ts';
import { BLOCK, SENSOR_QUANTITIES } from './sensor.ts';
import { HEADER_REGISTERS } from './sensors.ts';

export const gamma8ma: Driver<GammaOptions> = {
  title: 'GAMMA-8MA',
  addresses: { modbus: [1, 237] },
  needs: { silentCharacters: 4, stopBits: 2 },
  dialect: () => ({
    fences: [
      { table: 'input', start: 0, count: 1 },
      { table: 'input', start: 0, count: 4 },
    ],
  }),
  settings: (field) => ({
    channels: field.distinct(field.integer(1, 4)).optional(),
    fillGaps: field.flag().default(false),
  }),
  channels: ({ channels = SENSOR_CHANNELS }) => [...new Set([1, ...channels])],
  quantities: () => [
    ...SENSOR_QUANTITIES,
    ...points('relay', 8),
    ...points('contact', 8),
    ...points('output', 4),
    ...points('relay_source', 8),
    ...points('regulator', 12),
  ],
  plan: ({ channels = SENSOR_CHANNELS }) => [
    CONTROLLER_REGISTERS,
    ...channels.flatMap(() => [HEADER_REGISTERS, BLOCK.count, 1]),
    1,
    MODULE_REGISTERS,
    MODULE_REGISTERS,
    1,
  ],
  connect: (options, context) => new GammaInstrument(options, context),
  files: { archive: decodeArchiveFile },

  async recognise({ modbus }) {
    return isGamma(await modbus.readInput(0, 5)) ? {} : undefined;
  },
};
