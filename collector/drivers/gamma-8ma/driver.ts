import { points } from '../../records/readings.ts';
import { type Driver, numbered } from '../driver.ts';
import { decodeArchiveFile } from './archive-format.ts';
import { GammaInstrument, type GammaOptions } from './instrument.ts';
import { MODULE_REGISTERS } from './modules.ts';
import { BLOCK, SENSOR_QUANTITIES } from './sensor.ts';

/** Table 15. */
const DEVICE_CODE = 5;
const FIRMWARE_CHECKSUM = 0x8c6d;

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
    channels: field.distinct(field.integer(1, 4)).default(numbered(4)),
    fillGaps: field.flag().default(false),
  }),
  channels: ({ channels }) => [...new Set([1, ...channels])],
  quantities: () => [...SENSOR_QUANTITIES, ...points('relay', 8), ...points('contact', 8), ...points('output', 4)],
  plan: ({ channels }) => [
    ...channels.flatMap(() => [BLOCK.start, BLOCK.count, 1]),
    1,
    MODULE_REGISTERS,
    MODULE_REGISTERS,
    1,
  ],
  connect: (options, context) => new GammaInstrument(options, context),
  files: { archive: decodeArchiveFile },

  async recognise({ modbus }) {
    const identity = await modbus.readInput(0, 5);
    return identity.word(0) === DEVICE_CODE && identity.word(4) === FIRMWARE_CHECKSUM ? {} : undefined;
  },
};
