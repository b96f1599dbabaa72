import { Ledger } from '../ledger/ledger.ts';
import type { Measure } from '../records/accounts.ts';
import { FIGURE_UNITS } from '../records/figures.ts';
import type { Period } from '../storage/history/series.ts';
import { MINUTE } from '../time/duration.ts';
import { type Phrase, phrase } from '../words/phrase.ts';
import { Documents } from './documents.ts';
import { gapsIn } from './gaps.ts';
import { type NotedRow, noteOf } from './notes.ts';
import { EVERYTHING } from './selection.ts';
import type { StockHistory } from './stock-history.ts';
import { type Moved, sumOf, TankAccount } from './tank-account.ts';
import { rounded, totalsOf } from './totals.ts';

const MEASURED = ['opening', 'receipts', 'dispatches', 'closing', 'unexplained'];
const BY_THE_BOOK = ['book_receipts', 'book_dispatches', 'book_closing', 'book_difference'];
const FIRST_COLUMNS = ['tank', 'product', 'measure', 'unit', ...MEASURED, 'gap_minutes'];
export const BALANCE_COLUMNS = [...FIRST_COLUMNS, 'note'];
/** A file has these last, for the programs that count its columns. */
export const ADDED_COLUMNS = ['adjustments', ...BY_THE_BOOK, 'adjustment', 'adjusted_at'];

const MOST_GAPS_NAMED = 3;

/** For a person to read: without the columns that have nothing to say. */
export function shownColumns(rows: NotedRow[]): string[] {
  const has = (column: string) => rows.some((row) => row[column] !== undefined);
  return [
    ...FIRST_COLUMNS,
    ...(has('adjustment') ? ['adjustments'] : []),
    ...(BY_THE_BOOK.some(has) ? BY_THE_BOOK : []),
    'note',
  ];
}

/** The same in the order of the sum. */
export function inReadingOrder(columns: string[]): string[] {
  const order = ['opening', 'receipts', 'dispatches', 'adjustments', 'closing', 'unexplained', ...BY_THE_BOOK];
  return ['tank', 'product', 'measure', 'unit', ...order, 'gap_minutes', 'note'].filter((one) => columns.includes(one));
}

/**
 * For each tank, product and measure: opening + receipts − dispatches + adjustments + unexplained = closing. The totals
 * by product follow, and then the adjustments one by one.
 */
export function balanceReport(
  book: StockHistory,
  period: Period,
  ledger = new Ledger(),
  selection = EVERYTHING,
): NotedRow[] {
  const tanks = book.tanksIn(period).filter(selection.hasTank);
  const [opening, closing] = [book.at(period.from, tanks), book.at(period.to, tanks, ['moving'])];
  const sales = ledger.ofAll('sales');
  const accounts = tanks.map((tank) => {
    const account = new TankAccount(book, tank, period, opening(tank), closing(tank));
    const neighbours = (around: Period) => book.history.movements(around, tank);
    return { account, documents: new Documents(account, { tickets: ledger.of('ticket', tank), sales, neighbours }) };
  });
  // A product's book stock is the sum over all its tanks, with documents or without.
  const documented = new Set(
    accounts.flatMap(({ account, documents }) => account.products.filter((product) => documents.hasAny(product))),
  );
  const rows = accounts.flatMap(({ account, documents }) => {
    const gaps = gapsIn(book, account.tank, period);
    return account.products.flatMap((product) =>
      account.measures.map((measure) =>
        rowOf(book, { account, product, measure, gaps, documents: documented.has(product) ? documents : undefined }),
      ),
    );
  });
  return [
    ...rows,
    ...totalsOf(rows, [...MEASURED, 'adjustments', ...BY_THE_BOOK]),
    ...accounts.flatMap(({ account }) => adjustmentRows(book, account)),
  ].filter(({ product }) => selection.hasProduct(product));
}

interface Line {
  account: TankAccount;
  product: string;
  measure: Measure;
  gaps: Period[];
  documents?: Documents;
}

function rowOf(book: StockHistory, line: Line): NotedRow {
  const { account, product, measure, gaps } = line;
  const amounts = Object.entries(amountsOf(line)).map(([column, amount]) => [column, rounded(amount)]);
  return {
    tank: account.tank,
    product: product || undefined,
    measure,
    unit: FIGURE_UNITS[measure],
    ...Object.fromEntries(amounts),
    // A gap is the tank's, and must not count again for each of its products.
    gap_minutes: Math.round(
      sumOf(gaps, ({ from, to }) => (account.productAt(from) === product ? to - from : 0)) / MINUTE,
    ),
    ...noteOf([...doubtsOf(book, line), ...remarksOn(book, line)]),
  };
}

function amountsOf({ account, product, measure, documents }: Line): Record<string, number> {
  const opening = account.stockOf(account.opening, product, measure);
  const isMeasured = account.closing.held.has('volume') || account.adjustments.some(({ before }) => before.volume);
  if (!account.hasData || !isMeasured) return { opening };
  const moved = (kind: Moved['kind']) =>
    sumOf(account.movements, (one) => (one.kind === kind ? account.partOf(one, product, measure) : 0));
  const [receipts, dispatches] = [moved('receipt'), moved('dispatch')];
  const adjustments = sumOf(account.adjustments, (one) => account.changeBy(one, product, measure));
  const closing = account.stockOf(account.closing, product, measure);
  const unexplained = closing - (opening + receipts - dispatches + adjustments);
  const measured = { opening, receipts, dispatches, closing, unexplained, adjustments };
  if (!documents) return measured;
  const book_receipts = documents.total('receipt', product, measure);
  const book_dispatches = documents.total('dispatch', product, measure);
  const book_closing = opening + book_receipts - book_dispatches + adjustments;
  return { ...measured, book_receipts, book_dispatches, book_closing, book_difference: closing - book_closing };
}

function doubtsOf(book: StockHistory, { account, product, measure, gaps }: Line): Phrase[] {
  const { tank, period } = account;
  const onEnd = (end: 'opening' | 'closing', time: number) => {
    const stock = account[end];
    if (stock.product !== product && stock.time !== undefined) return [];
    const held = stock.held.get(measure);
    return book.doubts(tank, held ? [held] : [], time).map((doubt) => phrase(`note_on_${end}`, doubt));
  };
  return [
    ...onEnd('opening', period.from),
    ...onEnd('closing', period.to),
    ...gaps
      .slice(0, MOST_GAPS_NAMED)
      .map(({ from, to }) => phrase('note_gap', book.zone.plain(from), book.zone.plain(to))),
    ...(gaps.length > MOST_GAPS_NAMED ? [phrase('note_more_gaps', gaps.length - MOST_GAPS_NAMED)] : []),
  ];
}

function remarksOn(book: StockHistory, { account, product, measure, documents }: Line): Phrase[] {
  const removed = book.listings.removedAt(account.tank, account.period.to);
  const undocumented = documents?.undocumented(product) ?? 0;
  return [
    account.movements.some((one) => one.isOpen && one.product === product) && phrase('note_unfinished_movement'),
    account.isEstimated(product, measure) && phrase('note_estimated'),
    undocumented > 0 && phrase('note_undocumented', undocumented),
    removed !== undefined && phrase('note_removed', book.zone.plain(removed)),
  ].filter((remark) => remark !== false);
}

/** Their `measure` is one of their own, and they fill no column of the balance but `adjustments`. */
function adjustmentRows(book: StockHistory, account: TankAccount): NotedRow[] {
  return account.adjustments.flatMap((adjustment) => {
    const { kind, time, what, formerProduct = '', product: own = '' } = adjustment;
    return (kind === 'product' ? [formerProduct, own] : [own]).flatMap((product) => {
      const rows = account.measures.map((measure) => ({
        tank: account.tank,
        product: product || undefined,
        measure: `${measure}_adjustment`,
        unit: FIGURE_UNITS[measure],
        adjustments: rounded(account.changeBy(adjustment, product, measure)),
        adjustment: kind,
        adjusted_at: time,
        ...noteOf([phrase('note_adjusted', book.zone.plain(time), what)]),
      }));
      const changed = rows.filter(({ adjustments }) => adjustments !== 0);
      return changed.length > 0 ? changed : rows.slice(-1);
    });
  });
}
