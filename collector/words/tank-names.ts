/** A phrase travels with the ids of tanks, and gets their names where a person reads it. */

import type { Code, Phrase } from './phrase.ts';

/** Gives the name of a tank, or its id if it has none or is no longer in the site file. */
export type NameOf = (id: string) => string;

export function namesOf(tanks: readonly { id: string; name?: string }[]): NameOf {
  const names = new Map(tanks.map(({ id, name }) => [id, name]));
  return (id) => names.get(id) ?? id;
}

type Places = Partial<Record<Code, number | number[]>>;

/** Which values of a code are the id of a tank, or a list of them. */
export const TANK_VALUE: Places = {
  dip_gauge_works: 0,
  dip_without_gauge: 0,
  entry_not_used: 0,
  limit_not_set: 0,
  names: 0,
  note_see_tanks: 0,
  plan_in_the_way: 0,
  plan_lacks_figure: 0,
  plan_name: 3,
  plan_passes_limit: 0,
  plan_too_much: 0,
  plan_too_small: 0,
  plan_two_products: [0, 2],
  plan_unchecked: 0,
  plan_under_repair: 0,
  plan_wrong_side: 0,
  product_not_drained: 0,
  product_same: 0,
  sale_above_capacity: 0,
  sales_amid_earlier: 1,
  sediment_not_used: 0,
  side_moved: 0,
  sides_compared: 2,
  state_while_moving: 0,
  tank: 0,
  ticket_no_movement_near: 0,
  ticket_number_used: 1,
  total_incomplete: 1,
  total_uncertain: 0,
};

export const withTankNames = (told: Phrase, nameOf: NameOf) => renamed(told, TANK_VALUE, nameOf);

/** Puts names in place of the ids that stand at these places, in a phrase and in all that it holds. */
export function renamed({ code, values }: Phrase, places: Places, nameOf: NameOf): Phrase {
  const named = (value: unknown, isId: boolean): unknown => {
    if (Array.isArray(value)) return value.map((item) => named(item, isId));
    if (typeof value === 'string') return isId ? nameOf(value) : value;
    return value && typeof value === 'object' && 'code' in value ? renamed(value as Phrase, places, nameOf) : value;
  };
  return { code, values: values.map((value, index) => named(value, [places[code]].flat().includes(index))) };
}
