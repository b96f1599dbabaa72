import type { HistoryReader } from '../storage/history/reader.ts';
import { meanOf, type Period, type Rollup } from '../storage/history/series.ts';
import { HOUR, MINUTE } from '../time/duration.ts';
import type { Zone } from '../time/zone.ts';
import type { Row } from './sheet.ts';

/** Steps are whole: the first begins at or before `from`, and the last is the one that `to` falls in. */
export function* rollupPages(
  history: HistoryReader,
  series: Map<number, Row>,
  { from, to }: Period,
  step: number,
  zone: Zone,
): Generator<Row[]> {
  const hasWholeHours = [from, Math.min(to, Date.now())].every(
    (time) => zone.offsetAt(time || Date.now()) % HOUR === 0,
  );
  const tier = step % HOUR === 0 && hasWholeHours ? HOUR : MINUTE;
  const open = new Map<number, Rollup>();
  let start = Number.NaN;
  const close = () =>
    [...open.values()].map((rollup): Row => {
      const { min, max, last, count, uncertain } = rollup;
      return { time: start, min, mean: meanOf(rollup), max, last, count, uncertain, ...series.get(rollup.series) };
    });
  for (const page of history.rollups(tier, [...series.keys()], {
    from: zone.floor(from, step),
    to: to + step + HOUR,
  })) {
    const rows: Row[] = [];
    for (const rollup of page) {
      const time = step === tier ? rollup.time : zone.floor(rollup.time, step);
      // The stored roll-ups are read past `to`, by a step that the clocks may have made an hour longer.
      if (time >= to) continue;
      if (time !== start) {
        rows.push(...close());
        open.clear();
        start = time;
      }
      open.set(rollup.series, merged(open.get(rollup.series), rollup));
    }
    yield rows;
  }
  yield close();
}

function merged(earlier: Rollup | undefined, later: Rollup): Rollup {
  if (!earlier) return later;
  const [min, max] = [Math.min(earlier.min, later.min), Math.max(earlier.max, later.max)];
  return {
    ...later,
    min,
    max,
    sum: earlier.sum + later.sum,
    count: earlier.count + later.count,
    uncertain: earlier.uncertain + later.uncertain,
  };
}
