import { GraphThresholdsStyleConfigBuilder, GraphThresholdsStyleMode } from '@grafana/grafana-foundation-sdk/common';
import { FLOOD } from '../../collector/records/alarm-changes.ts';
import { buses, frame, manyOf, tagVariable } from './frame.ts';
import { bars, columns, descending, list, threshold } from './panels.ts';
import { CONCERNS_TANK, standingAlarms } from './present.ts';
import { byInterval, chosen, rows, SITES, series, TANKS } from './queries.ts';

const CHOSEN = `${TANKS} AND ${chosen('bus')}`;
/** Those that asked for attention, as in `tankwatch report --alarms`. */
const ANNOUNCED = `FROM "alarm_state" WHERE "status" = 'unacknowledged' AND ${CHOSEN} AND $timeFilter`;

const load = series(
  'load',
  '$tag_site alarms',
  `SELECT max("count") FROM (SELECT count("id") ${ANNOUNCED} GROUP BY time(10m), "site" fill(none)) WHERE $timeFilter ${byInterval()}`,
);

export const alarms = () =>
  frame({
    uid: 'alarms',
    title: 'Alarms',
    from: '24h',
    variables: [manyOf(tagVariable('tank', SITES)), buses()],
    alarms: CHOSEN,
  })
    .withPanel(standingAlarms(`${CONCERNS_TANK} AND ${chosen('bus')}`))
    .withPanel(
      bars('Alarms in 10 minutes', [load])
        .description('A bar that is wider than 10 minutes shows its worst 10. Above the line is a flood')
        .interval('10m')
        .thresholds(threshold(FLOOD.moreThan))
        .thresholdsStyle(new GraphThresholdsStyleConfigBuilder().mode(GraphThresholdsStyleMode.Dashed))
        .axisSoftMax(FLOOD.moreThan + 2)
        .span(16)
        .height(10),
    )
    .withPanel(
      list(
        'The ten most frequent',
        rows(
          `SELECT top("count", "site", "alarm", 10) AS "count" FROM (SELECT count("id") ${ANNOUNCED} GROUP BY "site", "alarm")`,
        ),
      )
        .withTransformation(columns('site', 'alarm', 'count'))
        .sortBy(descending('count'))
        .span(8),
    )
    .withPanel(
      list(
        'The latest 500 changes',
        rows(
          `SELECT "site", "alarm", "change", "priority", "text", "who", "comment" FROM "alarm_state" WHERE ${CHOSEN} AND $timeFilter ORDER BY time DESC LIMIT 500`,
        ),
      )
        .span(24)
        .height(14),
    );
