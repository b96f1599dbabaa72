/** The movements of a period, each with what its waybills say. */
import type { TicketEntry } from '../ledger/entries.ts';
import { movementOf, TICKET_REACH } from '../ledger/tickets.ts';
import { groupBy } from '../platform/group-by.ts';
import { MEASURES, type Measured, measuredIn } from '../records/accounts.ts';
import type { TankMovement } from '../records/tank-records.ts';
import type { HistoryReader } from '../storage/history/reader.ts';
import type { Period } from '../storage/history/series.ts';

export const PAPERWORK = ['with', 'without'] as const;

export interface TransferQuestion extends Period {
  tank?: string;
  direction?: TankMovement['kind'];
  product?: string;
  waybill?: (typeof PAPERWORK)[number];
}

export interface Transfer {
  movement: TankMovement;
  tickets: TicketEntry[];
  /** The sum of the tickets, in each measure that all of them state. */
  stated: Measured;
  /** Measured less stated. */
  difference: Measured;
}

/** The latest `most` of those that overlap the period, oldest first, and the period's tickets that have no movement. */
export function transfersIn(
  history: HistoryReader,
  tickets: readonly TicketEntry[],
  { from, to, tank, direction, product, waybill }: TransferQuestion,
  most: number,
): { transfers: Transfer[]; total: number; unmatched: TicketEntry[] } {
  // A ticket near an end of the period may be for a movement outside it.
  const around = history.movements({ from: from - TICKET_REACH, to: to + TICKET_REACH }, tank);
  const byTank = groupBy(around, (movement) => movement.tank);
  const matched = groupBy([...tickets], (ticket) => movementOf(ticket, byTank.get(ticket.tank) ?? []));
  const fits = <Value>(wanted: Value | undefined, value: Value) => wanted === undefined || wanted === value;
  const wanted = around.filter(
    (movement) =>
      movement.end > from &&
      movement.start < to &&
      fits(direction, movement.kind) &&
      fits(product, movement.product) &&
      fits(waybill, matched.has(movement) ? 'with' : 'without'),
  );
  return {
    transfers: wanted.slice(-most).map((movement) => compared(movement, matched.get(movement) ?? [])),
    total: wanted.length,
    unmatched: (matched.get(undefined) ?? [])
      .filter((one) => one.during >= from && one.during < to && fits(tank, one.tank) && fits(direction, one.direction))
      .slice(-most),
  };
}

function compared(movement: TankMovement, tickets: TicketEntry[]): Transfer {
  const [measured, stated, difference]: [Measured, Measured, Measured] = [measuredIn(movement), {}, {}];
  for (const measure of MEASURES) {
    const sum = tickets.reduce((total, ticket) => total + (ticket.stated[measure] ?? Number.NaN), 0);
    if (!sum) continue;
    stated[measure] = sum;
    if (measured[measure] !== undefined) difference[measure] = measured[measure] - sum;
  }
  return { movement, tickets, stated, difference };
}
