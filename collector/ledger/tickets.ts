import { MEASURES } from '../records/accounts.ts';
import { FIGURE_UNITS } from '../records/figures.ts';
import type { Movement } from '../records/tank-records.ts';
import { DAY, MINUTE } from '../time/duration.ts';
import { type Phrase, phrase } from '../words/phrase.ts';
import type { TicketEntry } from './entries.ts';

type Timed = Pick<Movement, 'kind' | 'start' | 'end'>;

/** A movement's ends may shift by this much when it is booked, or worked out again. */
const ENDS_SHIFT = 15 * MINUTE;
/** The furthest that a ticket's time may be from its movement. */
export const TICKET_REACH = DAY;

export function nearestMovement<One extends Timed>(
  movements: One[],
  kind: Movement['kind'],
  time: number,
  reach: number,
) {
  const distance = ({ start, end }: Timed) => Math.max(0, start - time, time - end);
  const near = movements.filter((movement) => movement.kind === kind && distance(movement) <= reach);
  return near.sort((one, other) => distance(one) - distance(other))[0];
}

export function movementOf<One extends Timed>({ direction, during, after }: TicketEntry, movements: One[]) {
  if (after === undefined) return nearestMovement(movements, direction, during, ENDS_SHIFT);
  // A movement is shown as under way until the level has settled, which may be hours after its end.
  const begun = movements.filter(({ start, end }) => start <= during && end > after);
  return nearestMovement(begun, direction, during, TICKET_REACH);
}

export function describeTicket({ direction, number, stated, measured }: TicketEntry): Phrase {
  const amounts = MEASURES.flatMap((measure) => {
    const [amount, unit] = [stated[measure], phrase('unit', FIGURE_UNITS[measure])];
    const gauged = measured?.[measure];
    const shown = gauged && measure === 'mass' ? Math.round(gauged) : gauged;
    return amount ? phrase('ticket_amount', amount, unit, measure === 'volume_15', shown) : [];
  });
  return phrase('entered_ticket', direction, number, phrase('joined', ', ', amounts));
}
