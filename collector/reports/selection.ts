import type { GroupConfig } from '../alarms/settings.ts';
import { findById, hintFor } from '../input/suggest.ts';
import type { HistoryReader } from '../storage/history/reader.ts';
import type { Equipment } from '../tanks/tank-inputs.ts';
import { UsageError } from '../words/errors.ts';
import { phrase } from '../words/phrase.ts';
import { namesOf } from '../words/tank-names.ts';

/** As typed. Tanks and groups add up, and a product narrows them. */
export interface Filters {
  tank?: string[];
  group?: string[];
  product?: string;
}

export interface Selection {
  hasTank(tank: string): boolean;
  hasProduct(product: unknown): boolean;
}

export const EVERYTHING: Selection = { hasTank: () => true, hasProduct: () => true };

type Site = Equipment & { groups: GroupConfig[] };

/** A name that the site never had is refused, as an empty report would pass for a quiet day. */
export function selectionOf({ tank = [], group = [], product }: Filters, site: Site, history: HistoryReader) {
  const all = [...site.tanks, ...history.series('tank').map(({ owner: id, product }) => ({ id, product }))];
  const products = [...new Set(all.flatMap((one) => one.product || []))];
  if (product !== undefined && !products.includes(product))
    throw new UsageError(phrase('name_unknown', 'product', product, hintFor(product, products)));
  const known = [...new Set(all.map(({ id }) => id))].map((id) => ({ id }));
  const groups = group.map((id) => findById(site.groups, id, 'group'));
  const tanks = new Set([...tank.map((id) => findById(known, id, 'tank').id), ...groups.flatMap((one) => one.tanks)]);
  return {
    hasTank: (id: string) => tanks.size === 0 || tanks.has(id),
    hasProduct: (held: unknown) => product === undefined || held === product,
    /** What was asked for, as people call it. */
    selected: [
      ...tank.map(namesOf(site.tanks)),
      ...groups.map(({ id, name = id }) => name),
      ...(product ? [product] : []),
    ],
    products,
  };
}
