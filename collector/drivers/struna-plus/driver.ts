import { type Driver, numbered } from '../driver.ts';
import { LIVE_QUANTITIES } from './cells.ts';
import { LEVEL_REGISTERS, MOST_CHANNELS, StrunaInstrument, type StrunaSettings } from './instrument.ts';
import { PROFILES } from './profiles.ts';

export const strunaPlus: Driver<StrunaSettings> = {
  title: 'STRUNA+',
  highestAddress: 255,
  needs: { timeout: 500 },
  // The selected channel, and the first section of control outputs. An exception serves as well as a value.
  fences: [
    { table: 'holding', start: 0, count: 1 },
    { table: 'input', start: 0x190, count: 1 },
  ],
  // Table 7.13. The distribution unit (БР) joins the sensors to the system.
  exceptions: {
    132: 'no link with the distribution unit',
    145: 'sensor not initialised',
    146: 'no link with the sensor',
    147: 'no link with the device',
    150: 'no link with the distribution unit while finding the channel type',
    154: 'configuration write error',
    155: 'configuration read error',
    156: 'channel switched off',
  },
  settings: (field) => ({
    channels: field.distinct(field.integer(1, MOST_CHANNELS)).optional(),
    specification: field.choice(['1.0', '1.1']).optional(),
    profileEvery: field.duration().prefault('1m'),
    discoverEvery: field.duration().prefault('10m'),
  }),
  channels: (settings) => settings.channels ?? numbered(MOST_CHANNELS),
  quantities: () => [...LIVE_QUANTITIES, ...PROFILES.flatMap((profile) => profile.quantities)],
  plan: ({ channels = [1], specification }) =>
    channels.flatMap(() => (specification === '1.0' ? [2, 3, LEVEL_REGISTERS] : [LEVEL_REGISTERS])),
  connect: (settings, context) => new StrunaInstrument(settings, context),
};
