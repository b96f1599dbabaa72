import { isException, unlessRefused } from '../../line/faults.ts';
import { type Phrase, phrase } from '../../words/phrase.ts';
import { type Driver, numbered } from '../driver.ts';
import { GAS_RANGES, LEVEL_REGISTERS, LIVE_QUANTITIES } from './cells.ts';
import { decodeEventFile } from './event-log.ts';
import { MOST_CHANNELS, StrunaInstrument, type StrunaSettings } from './instrument.ts';
import { PROFILES } from './profiles.ts';
import { MOST_SECTIONS, sectionQuantities } from './sections.ts';

/** Table 7.13. The distribution unit (БР) joins the sensors to the system. */
const EXCEPTIONS: Record<number, Phrase> = {
  0x84: phrase('struna_no_unit_link'),
  0x91: phrase('struna_not_initialised'),
  0x92: phrase('struna_no_sensor_link'),
  0x93: phrase('struna_no_device_link'),
  0x96: phrase('struna_no_unit_link_for_type'),
  0x9a: phrase('struna_configuration_write'),
  0x9b: phrase('struna_configuration_read'),
  0x9c: phrase('struna_channel_off'),
};

export const strunaPlus: Driver<StrunaSettings> = {
  title: 'STRUNA+',
  addresses: { modbus: [1, 255] },
  needs: { timeout: 500 },
  dialect: () => ({
    // The selected channel, and the first section of control outputs. An exception serves as well as a value.
    fences: [
      { table: 'holding', start: 0, count: 1 },
      { table: 'input', start: 0x190, count: 1 },
    ],
    exceptions: EXCEPTIONS,
  }),
  settings: (field) => ({
    channels: field.distinct(field.integer(1, MOST_CHANNELS)).optional(),
    specification: field.choice(['1.0', '1.1']).optional(),
    profileEvery: field.duration().prefault('1m'),
    discoverEvery: field.duration().prefault('10m'),
    outputs: field.distinct(field.integer(1, MOST_SECTIONS)).default([]),
    inputs: field.distinct(field.integer(1, MOST_SECTIONS)).default([]),
    gasRanges: field.flag().default(false),
    eventLogEvery: field.duration(1000).optional(),
  }),
  channels: (settings) => [
    ...new Set([
      ...(sectionQuantities(settings).length > 0 ? [1] : []),
      ...(settings.channels ?? numbered(MOST_CHANNELS)),
    ]),
  ],
  quantities: (settings) => [
    ...LIVE_QUANTITIES,
    ...(settings.gasRanges ? GAS_RANGES : []),
    ...PROFILES.flatMap((profile) => profile.quantities),
    ...sectionQuantities(settings),
  ],
  choreEvery: ({ profileEvery }, quantity) =>
    PROFILES.some(({ quantities }) => quantities.includes(quantity)) ? profileEvery : undefined,
  plan: ({ channels = [1], specification, outputs, inputs }) => [
    ...channels.flatMap(() => (specification === '1.0' ? [2, 3, LEVEL_REGISTERS, 3] : [LEVEL_REGISTERS])),
    ...[...outputs, ...inputs].map(() => 1),
  ],
  connect: (settings, context) => new StrunaInstrument(settings, context),
  files: { eventLog: decodeEventFile },

  async recognise({ modbus }) {
    const selected = await modbus.readHolding(0, 1);
    if (![0, 0x30].includes(selected.high(0)) || selected.low(0) >= MOST_CHANNELS) return undefined;
    try {
      const header = await modbus.readInput(0, 3);
      const isHeader = header.high(0) <= 2 && header.low(0) === selected.low(0) && header.high(2) > 0;
      // Example 10: it refuses more than 42 registers.
      return isHeader && !(await unlessRefused(modbus.readInput(3, 45), 3)) ? {} : undefined;
    } catch (error) {
      if (isException(error) && EXCEPTIONS[error.exception ?? 0]) return {};
      throw error;
    }
  },
};
