import type { Reading } from '../records/readings.ts';
import { inputKey } from '../records/readings.ts';
import { SteadyTime } from '../time/steady-time.ts';
import type { Conditions } from './conditions.ts';
import type { AlarmSettings, Gate } from './settings.ts';
import { type GateTest, ThresholdAlarms } from './threshold-alarms.ts';
import { gatedWatches, nameOf, type WatchedInput } from './watch-list.ts';

export function satisfies({ above, below, is, isNot }: Gate, value: number): boolean {
  if (is !== undefined) return value === is;
  if (isNot !== undefined) return value !== isNot;
  return value > (above ?? Number.POSITIVE_INFINITY) || value < (below ?? Number.NEGATIVE_INFINITY);
}

/** The alarms on a reading that apply only `while` another says so. The two may be on different buses, and meet in the hub. */
export class GatedAlarms {
  private readonly inputs = new Map<string, { watch: WatchedInput; alarms: ThresholdAlarms; steadyTime: SteadyTime }>();

  constructor(config: AlarmSettings, conditions: Conditions, holds: GateTest) {
    for (const watch of gatedWatches(config)) {
      const alarms = new ThresholdAlarms(watch.alarms, (say, alarm) => nameOf(watch, say, alarm), conditions, holds);
      this.inputs.set(inputKey(watch), { watch, alarms, steadyTime: new SteadyTime() });
    }
  }

  get isEmpty(): boolean {
    return this.inputs.size === 0;
  }

  observe(reading: Reading, run: string): void {
    const input = this.inputs.get(inputKey(reading));
    if (!input) return;
    const { bus, device } = reading;
    const now = input.steadyTime.advance({ ...reading, run });
    input.alarms.observe(reading, now, { tank: input.watch.tank?.id, bus, device });
  }
}
