/** What a change to a sensor's settings needs, and what follows from it (section 6.5.2.3). */
import { UsageError } from '../../words/errors.ts';
import type { Change, Setting } from '../capabilities.ts';
import { amended } from '../settings.ts';
import type { Equipment } from './equipment.ts';
import { UNBOUND } from './pointers.ts';
import { isDensitometer, isThermometer, sensorName, takesSources } from './sensor-types.ts';

const SOURCES: Record<string, { accepts(type: number): boolean; kinds: string; constant: string }> = {
  temperature_source: { accepts: isThermometer, kinds: 'a DTM1 or DTM2', constant: 'product_temperature' },
  density_source: { accepts: isDensitometer, kinds: 'a DUU6, DUU6-1 or DP1', constant: 'standard_density' },
};
const OF_THE_LINK = ['link_speed', 'averaging', 'poll_period'];

export function withSensorChecks(settings: Setting[], type: number, equipment: Equipment): Setting[] {
  function checksOn(name: string, text: string): Partial<Change> {
    const source = SOURCES[name];
    if (name === 'link_speed') return { consequences: ['the sensor gives nothing unless it works at the same speed'] };
    if (OF_THE_LINK.includes(name)) return {};
    const consequences = ["the sensor's values may shift, and the relays and alarms that rest on them may switch"];
    if (!source) return { consequences };
    const constant = settings.find((one) => one.name === source.constant);
    if (text === UNBOUND) {
      const typedIn = `the typed-in ${source.constant} of ${constant?.value} ${constant?.unit} is used, and what rests on it is uncertain`;
      return { consequences: takesSources(type) ? [...consequences, typedIn] : [] };
    }
    if (!takesSources(type)) throw new UsageError(`a ${sensorName(type, 0)} takes no source`);
    return {
      consequences,
      async review(job) {
        const sensor = await equipment.require(text, job);
        if (sensor && source.accepts(sensor.type)) return [];
        throw new UsageError(
          `${text} must belong to ${source.kinds}, not to a ${sensorName(sensor?.type ?? 0, sensor?.variant ?? 0)}`,
        );
      },
    };
  }
  return settings.map((setting) => amended(setting, (_, text) => checksOn(setting.name, text)));
}
