import { frame, productAndTanks } from './frame.ts';
import { figure, gauges, graph, list, standingAlarms, troubleCount } from './panels.ts';
import { CHOSEN_TANKS, chosen, figureTrend, latestAlarmStates, latestFigures, rows, series } from './queries.ts';

const LEVELS = `"quantity" = 'level' AND ${CHOSEN_TANKS}`;
const TANK_LINK = { title: 'Tank detail', url: `/d/tankwatch-tank-detail?var-tank=\${__value.raw:percentencode}` };

const alarmCount = (where: string) => rows(`SELECT count("status") FROM ${latestAlarmStates()} WHERE ${where}`);

/** The alarm panels ignore the variables, so that a filter cannot hide a lost line. */
export const farmOverview = () =>
  frame({
    uid: 'farm-overview',
    title: 'Farm overview',
    from: '6h',
    variables: productAndTanks(),
    alarms: chosen('tank'),
  })
    .withPanel(
      troubleCount('Unacknowledged alarms', alarmCount(`"status" = 'unacknowledged' OR "status" = 'returned'`)),
    )
    .withPanel(troubleCount('Active alarms', alarmCount(`"state" = 'active'`)))
    .withPanel(
      troubleCount(
        'Tanks whose latest level is not good',
        rows(`SELECT count("quality") FROM (SELECT last("quality") AS "quality" FROM "tank" WHERE ${LEVELS} AND time > now() - 7d GROUP BY "tank")
              WHERE "quality" != 'good'`),
      ),
    )
    .withPanel(
      figure('Newest level', 'age', rows(`SELECT last("quality") FROM "tank" WHERE ${LEVELS}`))
        .reduceOptions({ build: () => ({ calcs: ['last'], fields: 'Time' }) })
        .description('If this is old, so is everything else here'),
    )
    .withPanel(
      gauges(
        'Fill of the tanks with a valid volume in the last 2 minutes',
        series(
          'fill',
          '$tag_tank',
          `SELECT last("value") FROM "tank" WHERE "quantity" = 'percent_full' AND ${CHOSEN_TANKS} AND time > now() - 2m GROUP BY "tank"`,
        ),
      ),
    )
    .withPanel(
      graph('Level', 'mm', figureTrend({ quantity: 'level', where: CHOSEN_TANKS }))
        .height(10)
        .decimals(0),
    )
    .withPanel(
      list('Latest levels', latestFigures(LEVELS, 'tank'), { Time: 'age', value: 'mm' }).overrideByName('tank', [
        { id: 'links', value: [TANK_LINK] },
      ]),
    )
    .withPanel(standingAlarms());
