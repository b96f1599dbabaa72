import { groupBy } from '../platform/group-by.ts';
import { groupNamedBy, groupOf } from '../tanks/product-groups.ts';
import type { TankConfig } from '../tanks/settings.ts';
import { tableNotice } from '../tanks/table-expiry.ts';
import { figuresOf, offeredByGauge } from '../tanks/tank-inputs.ts';
import { inEnglish, phrase } from '../words/phrase.ts';
import type { Problem } from './problems.ts';
import type { Config } from './schema.ts';
import { datedTablesOf } from './tank-tables.ts';

/** What puts a tank's volume or mass in doubt. One cause is one line, at the first tank that has it. */
export function adviseOnVolumes(config: Config, now = Date.now()): Problem[] {
  const found = config.tanks.flatMap((tank, index) =>
    doubtsAbout(tank, config, now).map(([key, message]) => ({ id: tank.id, path: ['tanks', index, key], message })),
  );
  return [...groupBy(found, ({ message }) => message)].map(([message, alike]) => ({
    path: alike[0]?.path ?? [],
    message: alike.length > 1 ? `${message} (${alike.length} tanks)` : message,
  }));
}

function doubtsAbout(tank: TankConfig, config: Config, now: number): [key: string, message: string][] {
  const { product, productGroup, roof, vapour, tables } = tank;
  const doubts: [string, string][] = [];
  const notice = tableNotice(datedTablesOf(tank, config.site.timezone) ?? [], now);
  if (notice) doubts.push([tables ? 'tables' : 'table', inEnglish(notice.what)]);
  const figures = figuresOf(tank, offeredByGauge(config, tank));
  if (product && !productGroup && !groupNamedBy(product) && figures.includes('density_15'))
    doubts.push(['product', `${inEnglish(phrase('product_unrecognised', product))} as productGroup`]);
  if (roof && !figures.includes('density'))
    doubts.push(['roof', 'what a roof displaces needs a density, so the volume is uncertain until one is entered']);
  if (vapour && groupOf(tank) !== 'lpg')
    doubts.push(['vapour', 'only LPG has its vapour weighed; set productGroup to lpg, if that is what it holds']);
  return doubts;
}
