import { seriesOf } from '../../readings.ts';
import type { Driver } from '../driver.ts';
import { decode, FIRMWARES, quantitiesOf, type UvpSettings, VOLUME_SCALES } from './register-maps.ts';

export const uvp02: Driver<UvpSettings> = {
  title: 'UVP-02',
  highestAddress: 247,
  fences: [
    { table: 'input', start: 0, count: 1 },
    { table: 'input', start: 0, count: 3 },
  ],
  settings: (field) => ({
    firmware: field.keyOf(FIRMWARES),
    volumeUnit: field.keyOf(VOLUME_SCALES).optional(),
    protocol: field.choice(['modbus']).optional(),
  }),
  channels: () => [1],
  quantities: quantitiesOf,
  plan: ({ firmware }) => [FIRMWARES[firmware].count],
  connect(settings, { modbus }) {
    const run = async () => decode(await modbus.readInput(0, FIRMWARES[settings.firmware].count), settings);
    return { reads: () => [{ name: 'gauge', expects: [seriesOf(1, 'level')], run }] };
  },
};
