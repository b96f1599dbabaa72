import { isDeepStrictEqual } from 'node:util';
import type { Listing } from '../records/accounts.ts';
import type { TankFact } from '../records/tank-records.ts';
import { patienceOf } from './patience.ts';
import type { Equipment } from './tank-inputs.ts';

/** By tank: its product, or else nothing, and its patience. */
export type Listed = [tank: string, product: string, patience: number][];

export const listedIn = (equipment: Equipment): Listed =>
  equipment.tanks.map((tank) => [tank.id, tank.product ?? '', patienceOf(equipment, tank)]);

/** Records how the site file's tanks have changed, so that a report need not ask a later one. */
export function listingFacts(before: Listed, after: Listed, time: number): TankFact<Listing>[] {
  const earlier = new Map(before.map((listed) => [listed[0], listed]));
  const kept = new Set(after.map(([tank]) => tank));
  const factOf = (tank: string, details: Listing): TankFact<Listing> => ({
    fact: 'listing',
    id: `listing/${tank}/${time}`,
    time,
    tank,
    details,
  });
  return [
    ...after
      .filter((listed) => !isDeepStrictEqual(listed, earlier.get(listed[0])))
      .map(([tank, product, patience]) => factOf(tank, { product: product || undefined, patience })),
    ...before.filter(([tank]) => !kept.has(tank)).map(([tank]) => factOf(tank, { isRemoved: true })),
  ];
}
