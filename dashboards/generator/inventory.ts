import { frame, productAndTanks } from './frame.ts';
import { columns, list, stacked, trendGraph } from './panels.ts';
import { stock } from './present.ts';
import { CHOSEN_TANKS, rows, TANKS } from './queries.ts';
import { figureTrend } from './tiers.ts';

const stackedTrend = (title: string, unit: 'm3' | 'tonnes', quantity: string) =>
  trendGraph(title, unit, figureTrend({ quantity, where: CHOSEN_TANKS, statistic: 'last' }))
    .description('A tank without a valid value leaves the stack, so the top line is not always the whole stock')
    .stacking(stacked())
    .fillOpacity(40);

const MOVEMENTS = `FROM "movement" WHERE ${CHOSEN_TANKS} AND $timeFilter`;
const MOVED_UNITS = { volume: 'm3', 'at 15 °C': 'm3', mass: 'tonnes' } as const;

export const inventory = () =>
  frame({
    uid: 'inventory',
    title: 'Inventory and movements',
    from: '7d',
    variables: productAndTanks(),
    alarms: TANKS,
    trends: CHOSEN_TANKS,
  })
    .withPanel(stock('Stock now', CHOSEN_TANKS, 'product'))
    .withPanel(stackedTrend('Volume', 'm3', 'volume'))
    .withPanel(stackedTrend('Mass', 'tonnes', 'mass'))
    .withPanel(
      list(
        'Received and dispatched',
        rows(
          `SELECT count("volume") AS "movements", sum("volume") AS "volume", sum("mass") / 1000 AS "mass", count("mass") AS "with a mass" ${MOVEMENTS} GROUP BY "product", "kind"`,
        ),
        MOVED_UNITS,
      )
        .description('Finished movements that began in the period')
        .withTransformation(columns('product', 'kind'))
        .span(10),
    )
    .withPanel(
      list(
        'The latest 500 movements',
        rows(
          `SELECT "site", "tank", "product", "kind", "volume", "volume_15" AS "at 15 °C", "mass" / 1000 AS "mass", "spans_gap" AS "spans a gap" ${MOVEMENTS} ORDER BY time DESC LIMIT 500`,
        ),
        MOVED_UNITS,
      ).span(14),
    );
