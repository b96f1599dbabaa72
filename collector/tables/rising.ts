/** Tells the rows that make a rising curve from those that break it. */
import type { TableRow } from './doubts.ts';

/** The most rows that can stay, of rows in order of level. The fewest are then suspect, and not all that follow a typo. */
export function longestRising<Row extends TableRow>(rows: Row[]): Row[] {
  // Patience sorting, from the top down: `starts[n]` is the largest row that starts a rising run of n + 1.
  const starts: Row[] = [];
  const next = new Map<Row, Row | undefined>();
  for (const row of rows.toReversed()) {
    let [low, high] = [0, starts.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if ((starts[middle] as Row).volume >= row.volume) low = middle + 1;
      else high = middle;
    }
    next.set(row, starts[low - 1]);
    starts[low] = row;
  }
  const kept: Row[] = [];
  for (let row = starts.at(-1); row; row = next.get(row)) kept.push(row);
  return kept.length === rows.length ? kept : withLikelierRows(kept, rows);
}

/** Where either of two rows could stay, the one nearer to the line of the others does. */
function withLikelierRows<Row extends TableRow>(kept: Row[], rows: Row[]): Row[] {
  let at = -1;
  for (const rival of rows) {
    if (rival === kept[at + 1]) {
      at++;
      continue;
    }
    const [below, row, above] = [kept[at - 1], kept[at], kept[at + 1]];
    const [from, to] = below ? [below, above ?? kept[at - 2]] : [above, kept[at + 2]];
    const fits = rival.volume >= (below?.volume ?? 0) && rival.volume <= (above?.volume ?? Number.POSITIVE_INFINITY);
    if (!row || !from || !to || !fits) continue;
    const area = (to.volume - from.volume) / (to.level - from.level);
    const offLine = ({ level, volume }: Row) => Math.abs(volume - from.volume - area * (level - from.level));
    if (offLine(rival) < 0.999 * offLine(row)) kept[at] = rival;
  }
  return kept;
}
