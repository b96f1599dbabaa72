/** Changes to the blocks. Each belongs in a transaction, and may be repeated. */
import { groupBy } from '../../platform/group-by.ts';
import { DAY, HOUR, MINUTE } from '../../time/duration.ts';
import type { Addition } from './additions.ts';
import { RAW } from './blocks/block-format.ts';
import type { BlockTable } from './blocks/block-table.ts';
import { FamilyHour } from './family-hour.ts';
import { fullest, hoursOf, minutesOf, minutesToKeep } from './rollups.ts';
import { within, withSamples } from './samples.ts';
import { type Period, type Rollup, startOf } from './series.ts';

/** Yields after each day of each family, when its blocks agree with each other. */
export function* seal(blocks: BlockTable, additions: Addition[]): Generator<void> {
  for (const ofOneDay of groupBy(additions, ({ family, time }) => `${family}/${startOf(time, DAY)}`).values()) {
    const [{ time = 0, family = 0 } = {}] = ofOneDay;
    const key = { step: HOUR, time: startOf(time, DAY), family };
    const hours = blocks.rollups(key);
    for (const addition of ofOneDay) {
      for (const [series, list] of addition.hours) hours.set(series, fullest(hours.get(series), list));
      const { samples, holdings } = new FamilyHour(blocks, addition, { addition });
      for (const holding of holdings) hours.set(holding.series, hoursOf(holding, hours.get(holding.series) ?? []));
      if (addition.samples.size > 0) blocks.putSamples(addition.time, family, samples);
      const minutes = new Map(holdings.map((holding) => [holding.series, minutesToKeep(holding)]));
      blocks.putRollups({ step: MINUTE, time: addition.time, family }, minutes);
    }
    blocks.putRollups(key, hours);
    yield;
  }
}

/** Leaves the minutes of an hour's samples in their place. */
export function reduceToMinutes(blocks: BlockTable, time: number, family: number): void {
  const { holdings } = new FamilyHour(blocks, { time, family });
  blocks.putRollups({ step: MINUTE, time, family }, new Map(holdings.map((one) => [one.series, minutesOf(one)])));
  blocks.remove({ step: RAW, time, family });
}

/** Removes what an hour has within the period, and its hourly roll-ups, which the next `seal` of that hour makes again. */
export function erase(blocks: BlockTable, time: number, family: number, { from, to }: Period): void {
  const { samples, minutes } = new FamilyHour(blocks, { time, family });
  for (const [series, track] of samples)
    samples.set(
      series,
      withSamples(within(track, { from: time, to: from }), within(track, { from: to, to: time + HOUR })),
    );
  blocks.putSamples(time, family, samples);
  const day = { step: HOUR, time: startOf(time, DAY), family };
  const keeping = (all: Map<number, Rollup[]>, isKept: (rollup: Rollup) => boolean) =>
    new Map([...all].map(([series, list]) => [series, list.filter(isKept)]));
  const isOutside = (minute: Rollup) => minute.lastTime < from || minute.time >= to;
  blocks.putRollups({ step: MINUTE, time, family }, keeping(minutes, isOutside));
  blocks.putRollups(
    day,
    keeping(blocks.rollups(day), (hour) => hour.time !== time),
  );
}
