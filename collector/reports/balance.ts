import type { Row } from '../export/sheet.ts';
import { FIGURE_UNITS } from '../records/figures.ts';
import type { TankMovement } from '../records/tank-records.ts';
import type { Period } from '../storage/history/series.ts';
import { phrase } from '../words/phrase.ts';
import { gapsIn } from './gaps.ts';
import { type NotedRow, noteOf } from './notes.ts';
import { rounded, type StockHistory, type TankStock, withTotals } from './stock.ts';

const AMOUNTS = ['opening', 'receipts', 'dispatches', 'closing', 'unexplained'];
export const BALANCE_COLUMNS = ['tank', 'product', 'measure', 'unit', ...AMOUNTS, 'gap_minutes', 'note'];

/** Each measure, and what a movement calls it. */
const MOVED = { volume: 'volume', volume_15: 'standardVolume', mass: 'mass' } as const;
type Measure = keyof typeof MOVED;
const MOST_GAPS_NAMED = 3;

/** For each tank and measure: opening + receipts − dispatches + unexplained = closing. */
export function balanceReport(book: StockHistory, period: Period): NotedRow[] {
  const quantities = [...Object.keys(MOVED), 'moving'];
  const [opening, closing] = [book.at(period.from, quantities), book.at(period.to, quantities)];
  const movements = book.history.movements(period);
  const rows = book.config.tanks.flatMap(({ id: tank, product }) => {
    const [first, last] = [opening.get(tank) ?? new Map(), closing.get(tank) ?? new Map()] as [TankStock, TankStock];
    const ofTank = movements.filter((movement) => movement.tank === tank);
    const gaps = gapsIn(book, tank, period);
    const notes = [
      ...gaps
        .slice(0, MOST_GAPS_NAMED)
        .map(({ from, to }) => phrase('note_gap', book.zone.plain(from), book.zone.plain(to))),
      ...(gaps.length > MOST_GAPS_NAMED ? [phrase('note_more_gaps', gaps.length - MOST_GAPS_NAMED)] : []),
      ...(last.get('moving')?.value &&
      !book.history
        .movements({ from: period.to - 10 * 60_000, to: period.to })
        .some((movement) => movement.tank === tank)
        ? [phrase('note_unfinished_movement')]
        : []),
    ];
    const gapMinutes = Math.round(gaps.reduce((sum, { from, to }) => sum + to - from, 0) / 60_000);
    const measures = (Object.keys(MOVED) as Measure[]).filter((measure) => last.has(measure));
    return (measures.length > 0 ? measures : (['volume'] as const)).map((measure): NotedRow => {
      const [open, close] = [first.get(measure), last.get(measure)];
      const doubts = (end: 'opening' | 'closing', held: typeof open, time: number) =>
        book.doubts(tank, held ? [held] : [], time).map((doubt) => phrase(`note_on_${end}`, doubt));
      const amounts = amountsOf(
        ofTank,
        measure,
        period,
        open?.value,
        close?.value,
        (time) => book.at(time, [measure]).get(tank)?.get(measure)?.value,
      );
      return {
        tank,
        product: close?.product || product,
        measure,
        unit: FIGURE_UNITS[measure],
        ...amounts,
        gap_minutes: gapMinutes,
        ...noteOf([...doubts('opening', open, period.from), ...doubts('closing', close, period.to), ...notes]),
      };
    });
  });
  return withTotals(rows, AMOUNTS);
}

function amountsOf(
  movements: TankMovement[],
  measure: Measure,
  { from, to }: Period,
  opening: number | undefined,
  closing: number | undefined,
  stockAt: (time: number) => number | undefined,
): Row {
  // Of a movement that crosses an end of the period, only the part inside counts. NaN marks what is not known.
  const inside = ({ kind, start, end, [MOVED[measure]]: whole }: TankMovement) => {
    if (start >= from && end <= to && whole !== undefined) return whole;
    const [before = Number.NaN, after = Number.NaN] = [
      start < from ? opening : stockAt(start),
      end > to ? closing : stockAt(end),
    ];
    return kind === 'receipt' ? after - before : before - after;
  };
  const total = (kind: TankMovement['kind']) =>
    movements.reduce((sum, movement) => sum + (movement.kind === kind ? inside(movement) : 0), 0);
  const [receipts, dispatches] = [total('receipt'), total('dispatch')];
  const unexplained = (closing ?? Number.NaN) - (opening ?? Number.NaN) - receipts + dispatches;
  const amounts = { opening, receipts, dispatches, closing, unexplained };
  return Object.fromEntries(
    Object.entries(amounts).map(([name, value]) => [name, Number.isNaN(value) ? undefined : rounded(value)]),
  );
}
