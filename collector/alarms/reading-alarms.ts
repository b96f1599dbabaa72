import { InputMap } from '../records/input-map.ts';
import type { Reading } from '../records/readings.ts';
import { SteadyTime } from '../time/steady-time.ts';
import type { Conditions } from './conditions.ts';
import { type GateTest, ThresholdAlarms } from './threshold-alarms.ts';
import { nameOf, type WatchedInput } from './watch-list.ts';

/**
 * Alarms on plain readings, outside a worker. Those that apply only `while` another reading says so are always judged
 * here, as the two may be on different buses.
 */
export class ReadingAlarms {
  private readonly inputs = new InputMap<{ watch: WatchedInput; alarms: ThresholdAlarms; steadyTime: SteadyTime }>();

  constructor(watches: WatchedInput[], conditions: Conditions, holds: GateTest) {
    for (const watch of watches.filter(({ alarms }) => alarms.length > 0)) {
      const alarms = new ThresholdAlarms(watch.alarms, (alarm) => nameOf(watch, alarm), conditions, holds);
      this.inputs.set(watch, { watch, alarms, steadyTime: new SteadyTime() });
    }
  }

  observe(reading: Reading, run: string): void {
    const input = this.inputs.get(reading);
    if (!input) return;
    const { bus, device, time, steady } = reading;
    const now = input.steadyTime.advance({ time, steady, run });
    input.alarms.observe(reading, now, { tank: input.watch.tank?.id, bus, device });
  }
}
