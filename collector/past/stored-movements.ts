/** Settles which of a tank's stored movements give way to those that have been worked out again. */
import { isDeepStrictEqual } from 'node:util';
import type { TankMovement } from '../records/tank-records.ts';
import type { Period } from '../storage/history/series.ts';
import { MINUTE } from '../time/duration.ts';

/** The live core goes by another clock, and has a longer memory of the noise, so its times differ a little. */
export const SAME_TIME = MINUTE;
const SAME_VOLUME = 0.01;

export interface Evidence {
  /** The period that was asked for. */
  period: Period;
  /** Where the figures were worked out anew. */
  renewed: Period[];
  /** The starts and ends of stored movements at which a level is still to be had. */
  witnessed: Set<number>;
  /** A movement that ends later may yet be booked by the live core. */
  finalUntil: number;
}

export interface MovementChanges {
  removed: TankMovement[];
  added: TankMovement[];
  /** One was left for the live core to book. */
  isUnfinished: boolean;
}

/** The stored and the new accounts of one event. Each list is in order of time. */
interface Rivals {
  stored: TankMovement[];
  fresh: TankMovement[];
}

export const isDuring = ({ start, end }: TankMovement, { from, to }: Period) => start < to && end >= from;

/** A movement is never cut: one that crosses an end of the period is replaced whole, or kept whole. */
export function reconcile(stored: TankMovement[], fresh: TankMovement[], evidence: Evidence): MovementChanges {
  const { period, renewed, witnessed, finalUntil } = evidence;
  const changes: MovementChanges = { removed: [], added: [], isUnfinished: false };
  const endOf = (movements: TankMovement[]) => movements.at(-1)?.end ?? Number.NEGATIVE_INFINITY;
  for (const rivals of rivalsAmong(stored, fresh)) {
    const touches = (part: Period) => [...rivals.stored, ...rivals.fresh].some((one) => isDuring(one, part));
    if (!touches(period)) continue;
    if (!rivals.stored.every(({ start, end }) => witnessed.has(start) && witnessed.has(end))) {
      // Its readings are gone, but the net of movements that are booked one by one must not count beside them.
      changes.removed.push(...rivals.stored.filter((one) => rivals.stored.some((other) => isNetOf(one, other))));
    } else if (endOf(rivals.fresh) > Math.max(finalUntil, endOf(rivals.stored) + SAME_TIME)) {
      changes.isUnfinished = true;
    } else if (renewed.some(touches) ? !isDeepStrictEqual(...amountsIn(rivals)) : !agree(rivals)) {
      changes.removed.push(...rivals.stored);
      changes.added.push(...rivals.fresh);
    }
  }
  return changes;
}

/** A receipt may turn straight into a dispatch, so two of opposite kinds that overlap are still two events. */
function rivalsAmong(stored: TankMovement[], fresh: TankMovement[]): Rivals[] {
  const isStored = new Set(stored);
  const groupOf = new Map<TankMovement, TankMovement[]>();
  let running: TankMovement[] = [];
  for (const movement of [...stored, ...fresh].sort(byStart)) {
    running = running.filter(({ end }) => end > movement.start);
    const met = running.filter(({ kind, spansGap }) => kind === movement.kind || spansGap || movement.spansGap);
    const group = [...new Set(met.flatMap((one) => groupOf.get(one) ?? [])), movement];
    for (const member of group) groupOf.set(member, group);
    running.push(movement);
  }
  return [...new Set(groupOf.values())].map((group) => ({
    stored: group.filter((one) => isStored.has(one)).sort(byStart),
    fresh: group.filter((one) => !isStored.has(one)).sort(byStart),
  }));
}

const byStart = (one: TankMovement, other: TankMovement) => one.start - other.start;

const isNetOf = (net: TankMovement, part: TankMovement) =>
  net !== part && net.spansGap && net.start - SAME_TIME <= part.start && part.end <= net.end + SAME_TIME;

function amountsIn({ stored, fresh }: Rivals): [unknown, unknown] {
  const amounts = ({ kind, start, end, product, volume, standardVolume, mass, spansGap }: TankMovement) => {
    return [kind, start, end, product, volume, standardVolume, mass, spansGap];
  };
  return [stored.map(amounts), fresh.map(amounts)];
}

/**
 * Where no figure has changed, a movement stays as it was booked, under the site file of its day. It gives way only if it
 * is not the same event: a run that was killed has stored the readings, and not yet their movements.
 */
function agree({ stored, fresh }: Rivals): boolean {
  const isSame = (one: TankMovement, other?: TankMovement) =>
    one.kind === other?.kind &&
    (Math.max(Math.abs(one.start - other.start), Math.abs(one.end - other.end)) <= SAME_TIME ||
      Math.abs(one.volume - other.volume) <= SAME_VOLUME * one.volume);
  return stored.length === fresh.length && stored.every((one, at) => isSame(one, fresh[at]));
}
