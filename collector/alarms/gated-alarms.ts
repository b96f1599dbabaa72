import type { Gate } from '../config/alarm-schema.ts';
import type { Config } from '../config/schema.ts';
import type { Reading } from '../readings.ts';
import { SteadyTime } from '../steady-time.ts';
import type { Conditions } from './events.ts';
import { type GateKeeper, ThresholdAlarms } from './threshold-alarms.ts';
import { gatedWatches, inputKey, nameOf, type Watch } from './watch-list.ts';

export function satisfies({ above, below, is, isNot }: Gate, value: number): boolean {
  if (is !== undefined) return value === is;
  if (isNot !== undefined) return value !== isNot;
  return value > (above ?? Number.POSITIVE_INFINITY) || value < (below ?? Number.NEGATIVE_INFINITY);
}

/** The alarms on a reading that apply only `while` another says so. The two may be on different buses, and meet in the hub. */
export class GatedAlarms {
  private readonly inputs = new Map<string, { watch: Watch; alarms: ThresholdAlarms; steadyTime: SteadyTime }>();

  constructor(config: Config, conditions: Conditions, holds: GateKeeper) {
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
