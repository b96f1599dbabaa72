import type { Contents } from '../ledger/entries.ts';
import { movementOf, nearestMovement, TICKET_REACH } from '../ledger/tickets.ts';
import { MEASURES, type Measured, measuredIn } from '../records/accounts.ts';
import { FIGURE_UNITS } from '../records/figures.ts';
import type { TankMovement } from '../records/tank-records.ts';
import { ENTERED } from '../tanks/settings.ts';
import { UsageError } from '../words/errors.ts';
import { phrase } from '../words/phrase.ts';
import type { Checking, FormReader, Typed } from './situation.ts';
import { choiceIn, numberIn, tankIn, textIn } from './typed.ts';

/** A gauge and a meter in good order agree several times better. */
const UNLIKELY_SHARE = 0.02;
const MOST_M3 = 1e6;

export const readTicket: FormReader<'ticket'> = async (typed, checking) => {
  const tank = tankIn(typed, checking);
  const direction = choiceIn(typed, 'direction', ['receipt', 'dispatch']);
  const [stated, number] = [statedIn(typed), textIn(typed, 'number')];
  const { when, ledger } = checking;
  if (number && ledger.of('ticket', tank.id).some((other) => other.number === number))
    checking.doubt(phrase('ticket_number_used', number, tank.id));
  const ticket = { tank: tank.id, direction, stated, number, during: when };
  if (tank.source === ENTERED) return ticket;

  const movements = await checking.movements(tank, { from: when - TICKET_REACH, to: when + TICKET_REACH });
  const isMovingAt = async (time: number) =>
    (await checking.figuresAt(tank, time)).moving === (direction === 'receipt' ? 1 : -1);
  // One that is under way has no amount to compare with yet.
  if (movements.every(({ end }) => end < when) && (await isMovingAt(when)) && (await isMovingAt(checking.now)))
    return { ...ticket, after: Math.max(0, ...movements.map(({ end }) => end)) };
  const movement = nearestMovement(movements, direction, when, TICKET_REACH);
  if (movement) return setAgainst(movement, movements, ticket, checking);
  checking.doubt(phrase('ticket_without_movement', direction));
  return ticket;
};

function statedIn(typed: Typed): Measured {
  const stated = {
    volume: numberIn(typed, 'volume', [0.001, MOST_M3, 'm3']),
    volume_15: numberIn(typed, 'standardVolume', [0.001, MOST_M3, 'm3']),
    mass: numberIn(typed, 'mass', [1, 1000 * MOST_M3, 'kg']),
  };
  if (MEASURES.every((measure) => !stated[measure])) throw new UsageError(phrase('ticket_without_amount'));
  return stated;
}

function setAgainst(movement: TankMovement, all: TankMovement[], ticket: Contents<'ticket'>, checking: Checking) {
  const measured = measuredIn(movement);
  const others = checking.ledger.of('ticket', ticket.tank).filter((other) => movementOf(other, all) === movement);
  for (const measure of MEASURES) {
    const [own, gauged] = [ticket.stated[measure], measured[measure]];
    if (!own || !gauged) continue;
    const total = others.reduce((sum, { stated }) => sum + (stated[measure] ?? 0), own);
    if (Math.abs(total / gauged - 1) > UNLIKELY_SHARE)
      checking.doubt(phrase('ticket_unlike', total, gauged, phrase('unit', FIGURE_UNITS[measure]), others.length));
  }
  return { ...ticket, during: Math.round((movement.start + movement.end) / 2), measured };
}
