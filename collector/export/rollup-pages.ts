import type { HistoryReader } from '../storage/history/reader.ts';
import { addTo } from '../storage/history/rollups.ts';
import type { Period, Rollup } from '../storage/history/series.ts';
import { HOUR, MINUTE } from '../time/duration.ts';
import type { Zone } from '../time/zone.ts';

/** One step, with the roll-up of each label that has one. */
export interface Step<Label> {
  time: number;
  rollups: Map<Label, Rollup>;
}

/**
 * Steps are whole: the first begins at or before `from`, and the last is the one that `to` falls in. Series that share a
 * label are rolled up together.
 */
export function* rollupPages<Label>(
  history: HistoryReader,
  labels: Map<number, Label>,
  { from, to }: Period,
  step: number,
  zone: Zone,
): Generator<Step<Label>[]> {
  const hasWholeHours = [from, Math.min(to, Date.now())].every(
    (time) => zone.offsetAt(time || Date.now()) % HOUR === 0,
  );
  const tier = step % HOUR === 0 && hasWholeHours ? HOUR : MINUTE;
  // The stored roll-ups are read past `to`, by a step that the clocks may have made an hour longer.
  const period = { from: zone.floor(from, step), to: to + step + HOUR };
  let open: Step<Label> | undefined;
  for (const page of history.rollups(tier, [...labels.keys()], period)) {
    const closed: Step<Label>[] = [];
    for (const rollup of page) {
      const time = step === tier ? rollup.time : zone.floor(rollup.time, step);
      if (time >= to) continue;
      if (time !== open?.time) {
        if (open) closed.push(open);
        open = { time, rollups: new Map() };
      }
      const label = labels.get(rollup.series) as Label;
      const earlier = open.rollups.get(label);
      if (earlier) addTo(earlier, rollup);
      else open.rollups.set(label, rollup);
    }
    yield closed;
  }
  if (open) yield [open];
}
