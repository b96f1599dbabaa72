/** A transfer's ticket: the tank as it was gauged before and after, and what was measured against the waybills. */
import { type TicketEntry, whenOf } from '../ledger/entries.ts';
import type { Ledger } from '../ledger/ledger.ts';
import { movementOf, TICKET_REACH } from '../ledger/tickets.ts';
import { groupBy } from '../platform/group-by.ts';
import { BOOK_MEASURES, MEASURES, type Measure } from '../records/accounts.ts';
import { FIGURE_UNITS } from '../records/figures.ts';
import type { Period } from '../storage/history/series.ts';
import { HOUR, MINUTE } from '../time/duration.ts';
import { UsageError } from '../words/errors.ts';
import { type Phrase, phrase } from '../words/phrase.ts';
import { type NotedRow, noteOf } from './notes.ts';
import { currentValue, type Stock, type StockHistory } from './stock-history.ts';
import { type Moved, sumOf, TankAccount } from './tank-account.ts';
import { rounded } from './totals.ts';

export const TICKET_TIMES = ['start', 'end', 'opened_at', 'closed_at'];
export const TICKET_COLUMNS = [
  ...['tank', 'product', 'kind', ...TICKET_TIMES, 'quantity', 'unit', 'opening', 'closing', 'change'],
  ...['measured', 'stated', 'difference', 'difference_percent', 'waybills', 'note'],
];

const GAUGED = ['level', 'water_level', 'temperature', 'density', 'density_15', ...BOOK_MEASURES] as const;
/** How long before and after a movement the level may have been at rest. */
const SETTLING = [0, MINUTE, 5 * MINUTE];
/** Of the measured volume. Two gaugings that give it this closely need no remark. */
const AGREEMENT = 0.0001;

export interface Ticket {
  period: Period;
  rows: NotedRow[];
  waybills: NotedRow[];
}

/** One direction in one tank. It has no movements if the gauge saw none. */
interface Transfer {
  tank: string;
  kind?: Moved['kind'];
  period: Period;
  movements: Moved[];
  waybills: TicketEntry[];
}

/** Of each tank's movements that overlap a period, whole; or of its one that is nearest to an instant. */
export function ticketReport(book: StockHistory, ledger: Ledger, tanks: string[], when: Period | number): Ticket {
  if (tanks.length === 0) throw new UsageError(phrase('ticket_needs_tank'));
  const transfers = tanks.flatMap((tank) => transfersOf(book, ledger.of('ticket', tank), tank, when));
  const ends = transfers.flatMap(({ period }) => [period.from, period.to]);
  return {
    period: { from: Math.min(...ends), to: Math.max(...ends) },
    rows: transfers.flatMap((transfer) => rowsOf(book, transfer)),
    waybills: transfers.flatMap(({ tank, kind, waybills }) =>
      waybills.map((one) => ({ tank, kind, number: one.number, time: whenOf(one), who: one.who, ...one.stated })),
    ),
  };
}

function transfersOf(book: StockHistory, entries: readonly TicketEntry[], tank: string, when: Period | number) {
  const period = typeof when === 'number' ? { from: when, to: when } : when;
  const around = { from: period.from - TICKET_REACH, to: Math.min(period.to + TICKET_REACH, Date.now()) };
  const stockAt = (time: number) => book.at(time, [tank], ['moving'])(tank);
  const { movements: near } = new TankAccount(book, tank, around, stockAt(around.from), stockAt(around.to));
  // An open movement's start is only known to be early enough.
  const hadBegun = ({ isOpen }: Moved) => !isOpen || Boolean(stockAt(period.to).held.get('moving')?.value);
  const own =
    typeof when === 'number'
      ? nearest(near, when)
      : near.filter((one) => one.start < period.to && one.end > period.from && hadBegun(one));
  const matched = groupBy([...entries], (entry) => movementOf(entry, near));
  const unmatched = (matched.get(undefined) ?? []).filter(({ during }) => during >= period.from && during < period.to);
  const kinds = new Set([...own.map(({ kind }) => kind), ...unmatched.map(({ direction }) => direction)]);
  return (kinds.size > 0 ? [...kinds] : [undefined]).map((kind): Transfer => {
    const movements = own.filter((one) => one.kind === kind);
    const waybills = [
      ...movements.flatMap((movement) => matched.get(movement) ?? []),
      ...unmatched.filter(({ direction }) => direction === kind),
    ];
    const covered = { from: movements[0]?.start ?? period.from, to: movements.at(-1)?.end ?? period.to };
    return { tank, kind, period: covered, movements, waybills };
  });
}

function nearest(movements: Moved[], time: number): Moved[] {
  const distance = ({ start, end }: Moved) => Math.max(0, start - time, time - end);
  return movements.toSorted((one, other) => distance(one) - distance(other)).slice(0, 1);
}

/**
 * A movement is booked from levels at rest, which lie a little outside its ends. Of the gaugings there, these are the
 * closest in time that give its volume, or else those that come nearest to it.
 */
function gaugingsOf(book: StockHistory, { tank, kind, period, movements }: Transfer): [Stock, Stock] {
  const stockAt = (time: number) => book.at(time, [tank], [...GAUGED])(tank);
  const booked = sumOf(movements, ({ whole }) => whole.volume ?? Number.NaN);
  const ends: [Stock, Stock] = [stockAt(period.from), stockAt(period.to)];
  if (!booked) return ends;
  const isOnlyHourly = period.to - (ends[1].time ?? 0) > book.listings.patience(tank, period.to);
  const openings = SETTLING.map((span) => stockAt(period.from - span));
  const closings = [...SETTLING, ...(isOnlyHourly ? [HOUR] : [])].map((span) => stockAt(period.to + span));
  const misfit = (pair: Stock[]) => {
    const [before = Number.NaN, after = Number.NaN] = pair.map(({ held }) => held.get('volume')?.value);
    return Math.max(AGREEMENT, Math.abs(((kind === 'receipt' ? 1 : -1) * (after - before)) / booked - 1));
  };
  const pairs = openings.flatMap((opening) => closings.map((closing): [Stock, Stock] => [opening, closing]));
  return pairs.reduce((best, pair) => (misfit(pair) < misfit(best) ? pair : best));
}

function rowsOf(book: StockHistory, transfer: Transfer): NotedRow[] {
  const { tank, kind, period, movements, waybills } = transfer;
  if (period.from === period.to && !kind) return [{ tank, ...noteOf([phrase('ticket_no_movement_near', tank)]) }];
  const [before, after] = gaugingsOf(book, transfer);
  const account = new TankAccount(book, tank, period, before, after);
  const shared = {
    tank,
    product: movements[0]?.product || after.product || undefined,
    kind,
    start: period.from,
    end: period.to,
    opened_at: before.time,
    closed_at: after.time,
    waybills: waybills.flatMap(({ number }) => number ?? []).join(', ') || undefined,
  };
  return GAUGED.flatMap((quantity): NotedRow[] => {
    const held = [currentValue(before, quantity), currentValue(after, quantity)];
    const [opening = Number.NaN, closing = Number.NaN] = held.map((one) => one?.value);
    const measure = MEASURES.find((one) => one === quantity);
    const { remarks = [], ...amounts } = measure ? comparison(account, transfer, measure, closing - opening) : {};
    const cells = { opening, closing, change: closing - opening, ...amounts };
    if (quantity !== 'volume' && Object.values(cells).every(Number.isNaN)) return [];
    const doubts = (['opening', 'closing'] as const).flatMap((end, index) => {
      const values = held.slice(index, index + 1).filter((one) => one !== undefined);
      return book.doubts(tank, values, index ? period.to : period.from).map((doubt) => phrase(`note_on_${end}`, doubt));
    });
    const numbers = Object.fromEntries(Object.entries(cells).map(([column, value]) => [column, rounded(value)]));
    return [{ ...shared, quantity, unit: FIGURE_UNITS[quantity], ...numbers, ...noteOf([...doubts, ...remarks]) }];
  });
}

/** A waybill counts only in a measure that it states: the ticket must show what the paper says. */
function comparison(account: TankAccount, { kind, movements, waybills }: Transfer, measure: Measure, change: number) {
  const { products, adjustments } = account;
  const known = <Item>(items: Item[], amountOf: (item: Item) => number) =>
    items.length > 0 ? sumOf(items, amountOf) : Number.NaN;
  const measured = known(movements, (one) => sumOf(products, (product) => account.partOf(one, product, measure)));
  const stated = known(waybills, (one) => one.stated[measure] ?? Number.NaN);
  const isOpen = movements.some((one) => one.isOpen);
  const difference = isOpen ? Number.NaN : measured - stated;
  const isApart = Math.abs((kind === 'receipt' ? change : -change) - measured) > AGREEMENT * measured;
  const hasGap = account.book.history.movements(account.period, account.tank).some(({ spansGap }) => spansGap);
  const remarks: (Phrase | false)[] = [
    movements.length === 0 && phrase('ticket_nothing_moved'),
    isOpen && phrase('note_unfinished_movement'),
    hasGap && phrase('note_spans_gap'),
    products.some((product) => account.isEstimated(product, measure)) && phrase('note_estimated'),
    ...adjustments.map(({ time, what }) => isApart && phrase('note_adjusted', account.book.zone.plain(time), what)),
    isApart && adjustments.length === 0 && phrase('ticket_measured_at_rest'),
  ];
  return {
    measured,
    stated,
    difference,
    difference_percent: (100 * difference) / stated,
    remarks: remarks.filter((remark) => remark !== false),
  };
}
