import { InputMap } from '../records/input-map.ts';
import { type Input, inputKey, type Reading, uncertain } from '../records/readings.ts';
import type { Tank } from '../tanks/tank.ts';
import { readingFor } from '../tanks/tank-inputs.ts';
import { MINUTE } from '../time/duration.ts';
import { phrase } from '../words/phrase.ts';
import { inputsOf } from './tank-series.ts';

/** These go with the level, so an old one would be wrong. */
const FOLLOW_THE_LEVEL = ['volume', 'mass'];
/** What was last read this long before the level was lost belongs to a sensor that had gone already. */
const GONE_AFTER = 10 * MINUTE;

/**
 * An archive may keep the level alone. Taken as it is, the tank would lose its mass, and its water would turn into
 * product and back, as two movements. So what the archive lacks is carried over from before the gap, as uncertain.
 */
export class CarryOver {
  private readonly latest = new InputMap<{ usable?: Reading; isBad: boolean; liveAt: number }>();
  private readonly othersByLevel = new InputMap<Input[]>();

  constructor(tanks: Tank[]) {
    for (const tank of tanks) {
      const level = readingFor(tank, 'level');
      const others = inputsOf(tank).filter(({ quantity }) => !FOLLOW_THE_LEVEL.includes(quantity));
      if (level) this.othersByLevel.set(level, [...(this.othersByLevel.get(level) ?? []), ...others]);
    }
  }

  /** Takes the readings of one instant, and returns those to add to them. */
  fill(readings: Reading[]): Reading[] {
    for (const reading of readings) this.note(reading);
    if (!readings.some(({ source }) => source)) return [];
    const carried = new Map<string, Reading>();
    for (const level of readings.filter(({ source }) => source)) {
      const { time, device, channel } = level;
      const lostAt = this.latest.get(level)?.liveAt ?? 0;
      for (const input of this.othersByLevel.get(level) ?? []) {
        const { usable, isBad } = this.latest.get(input) ?? {};
        if (!usable || usable.time === time || usable.time < lostAt - GONE_AFTER) continue;
        // What another channel gave last is used as it is, and marked once it is old.
        if (isBad || (input.device === device && input.channel === channel))
          carried.set(inputKey(input), { ...usable, time, ...uncertain(phrase('stale')) });
      }
    }
    return [...carried.values()];
  }

  private note(reading: Reading): void {
    let known = this.latest.get(reading);
    if (!known) {
      known = { usable: undefined, isBad: false, liveAt: 0 };
      this.latest.set(reading, known);
    }
    known.isBad = reading.value === null;
    if (known.isBad) return;
    known.usable = reading;
    if (!reading.source) known.liveAt = reading.time;
  }
}
