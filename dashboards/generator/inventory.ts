import { frame, productAndTanks } from './frame.ts';
import { graph, list, stacked, withoutTime } from './panels.ts';
import { CHOSEN_TANKS, chosen, figureTrend, rows, scaled } from './queries.ts';

/** The number of tanks stands beside each sum, as a tank without a valid value is not in it. */
const stock = (quantity: string) =>
  rows(`SELECT ${scaled(quantity, 'sum("value")')} AS "${quantity}", count("value") AS "tanks counted"
        FROM (SELECT last("value") AS "value" FROM "tank" WHERE "quantity" = '${quantity}' AND ${CHOSEN_TANKS} AND time > now() - 2m GROUP BY "tank", "product")
        GROUP BY "product"`);

const stackedTrend = (title: string, unit: 'm3' | 'tonnes', quantity: string) =>
  graph(title, unit, figureTrend({ quantity, where: CHOSEN_TANKS, statistic: 'last' }))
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
    alarms: chosen('tank'),
  })
    .withPanel(list('Volume now', stock('volume'), { volume: 'm3' }).withTransformation(withoutTime).span(8).height(8))
    .withPanel(list('Mass now', stock('mass'), { mass: 'tonnes' }).withTransformation(withoutTime).span(8).height(8))
    .withPanel(list('Room now', stock('room'), { room: 'm3' }).withTransformation(withoutTime).span(8).height(8))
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
        .withTransformation(withoutTime)
        .span(10),
    )
    .withPanel(
      list(
        'The latest 500 movements',
        rows(
          `SELECT "tank", "product", "kind", "volume", "volume_15" AS "at 15 °C", "mass" / 1000 AS "mass", "spans_gap" AS "spans a gap" ${MOVEMENTS} ORDER BY time DESC LIMIT 500`,
        ),
        MOVED_UNITS,
      ).span(14),
    );
