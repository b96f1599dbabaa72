import type { SalesEntry, TankSales, TicketEntry } from '../ledger/entries.ts';
import { distinctSales, type Sale, salesFiles } from '../ledger/sales.ts';
import { movementOf, TICKET_REACH } from '../ledger/tickets.ts';
import { groupBy } from '../platform/group-by.ts';
import { isFurtherMass, MEASURES, type Measure, type Measured } from '../records/accounts.ts';
import type { TankMovement } from '../records/tank-records.ts';
import type { Period } from '../storage/history/series.ts';
import { DAY } from '../time/duration.ts';
import { type Moved, sumOf, type TankAccount } from './tank-account.ts';

export interface Paperwork {
  tickets: readonly TicketEntry[];
  sales: readonly SalesEntry[];
  /** The tank's movements just outside the period, which a ticket near its ends may be for. */
  neighbours(period: Period): TankMovement[];
}

/** Files of sales that follow each other within this time leave no stretch between them that is not accounted for. */
const LONGEST_LULL = DAY;

/** What a tank's tickets and sales say went in and out of it in a period. */
export class Documents {
  private readonly tickets: Map<Moved, TicketEntry[]>;
  /** Those for which the gauge saw no movement. */
  private readonly unmatched: TicketEntry[];
  private readonly sales: Sale[];
  private readonly withoutSales: Period[];

  constructor(
    private readonly account: TankAccount,
    { tickets, sales, neighbours }: Paperwork,
  ) {
    const { tank, period, movements } = account;
    const { from, to } = period;
    const isWithin = (time: number) => time >= from && time < to;
    const outside = (tickets.length > 0 ? neighbours({ from: from - TICKET_REACH, to: to + TICKET_REACH }) : []).filter(
      ({ start, end }) => end <= from || start >= to,
    );
    const candidates = [...movements, ...outside];
    const matched = groupBy([...tickets], (ticket) => movementOf(ticket, candidates));
    this.tickets = new Map(movements.map((movement) => [movement, matched.get(movement) ?? []]));
    this.unmatched = (matched.get(undefined) ?? []).filter(({ during }) => isWithin(during));
    const files = salesFiles(sales, tank, from - LONGEST_LULL, to + LONGEST_LULL);
    this.sales = distinctSales(files).filter(({ time }) => isWithin(time));
    this.withoutSales = stretchesWithout(files, period);
  }

  hasAny(product: string): boolean {
    const isOfProduct = (time: number) => this.account.productAt(time) === product;
    return (
      [...this.tickets].some(([movement, tickets]) => movement.product === product && tickets.length > 0) ||
      this.unmatched.some(({ during }) => isOfProduct(during)) ||
      this.sales.some(({ time }) => isOfProduct(time))
    );
  }

  /** How many movements count as they were measured, for want of any document. */
  undocumented(product: string): number {
    const isBare = (movement: Moved) =>
      this.tickets.get(movement)?.length === 0 &&
      this.stretchesFor(movement).some(({ from, to }) => movement.start < to && movement.end > from);
    return this.account.movements.filter((movement) => movement.product === product && isBare(movement)).length;
  }

  total(kind: Moved['kind'], product: string, measure: Measure): number {
    const { account } = this;
    const at = (time: number, stated: Measured) =>
      account.productAt(time) === product
        ? inMeasure(stated, measure, (one) => account.conversion.perM3(one, product, time))
        : 0;
    const sold = ({ time, amount, measure: own }: Sale) => at(time, { [own]: own === 'mass' ? amount : amount / 1000 });
    const movements = account.movements.filter((movement) => movement.kind === kind);
    return (
      sumOf(movements, (movement) => this.amountOf(movement, product, measure)) +
      sumOf(this.unmatched, ({ direction, during, stated }) => (direction === kind ? at(during, stated) : 0)) +
      (kind === 'dispatch' ? sumOf(this.sales, sold) : 0)
    );
  }

  private amountOf(movement: Moved, product: string, measure: Measure): number {
    const { account } = this;
    const tickets = this.tickets.get(movement) ?? [];
    // A ticket is for the whole of a movement, and how much of that has come is not known until it ends.
    if (tickets.length === 0 || movement.isOpen)
      return sumOf(this.stretchesFor(movement), (stretch) => account.partOf(movement, product, measure, stretch));
    const { whole, end } = movement;
    const { volume = Number.NaN } = whole;
    const inStock = (one: Measure) => account.conversion.perM3(one, product, end);
    const perM3 = (one: Measure): number =>
      isFurtherMass(one)
        ? (perM3('mass') * inStock(one)) / inStock('mass')
        : (whole[one] ?? Number.NaN) / volume || inStock(one);
    const share = account.partOf(movement, product, 'volume') / volume;
    return share && share * sumOf(tickets, ({ stated }) => inMeasure(stated, measure, perM3));
  }

  /** Where sales are known, they stand for every dispatch that has no ticket. */
  private stretchesFor(movement: Moved): Period[] {
    return movement.kind === 'dispatch' ? this.withoutSales : [this.account.period];
  }
}

/** What a document does not state is worked out from the measure that depends least on temperature. */
function inMeasure(stated: Measured, measure: Measure, perM3: (measure: Measure) => number): number {
  // What a document weighs has come or gone in all, whichever phase it is in now.
  if (measure === 'total_mass') return inMeasure(stated, 'mass', perM3);
  const given = MEASURES.findLast((one) => stated[one] !== undefined) ?? measure;
  return stated[measure] ?? ((stated[given] ?? Number.NaN) / perM3(given)) * perM3(measure);
}

function stretchesWithout(files: TankSales[], { from, to }: Period): Period[] {
  const stretches: Period[] = [];
  let covered = Number.NEGATIVE_INFINITY;
  for (const file of files.toSorted((one, other) => one.from - other.from)) {
    if (file.from - covered > LONGEST_LULL) stretches.push({ from: covered, to: file.from });
    covered = Math.max(covered, file.to);
  }
  return [...stretches, { from: covered, to }]
    .map((stretch) => ({ from: Math.max(from, stretch.from), to: Math.min(to, stretch.to) }))
    .filter((stretch) => stretch.from < stretch.to);
}
