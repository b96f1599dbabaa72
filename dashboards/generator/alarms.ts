import { GraphThresholdsStyleConfigBuilder, GraphThresholdsStyleMode } from '@grafana/grafana-foundation-sdk/common';
import { FLOOD } from '../../collector/records/alarm-changes.ts';
import { buses, frame, manyOf, tagVariable } from './frame.ts';
import { bars, descending, list, standingAlarms, threshold, withoutTime } from './panels.ts';
import { chosen, rows, series } from './queries.ts';

const CHOSEN = `${chosen('tank')} AND ${chosen('bus')}`;
/** Those that asked for attention, as in `tankwatch report --alarms`. */
const ANNOUNCED = `FROM "alarm_state" WHERE "status" = 'unacknowledged' AND ${CHOSEN} AND $timeFilter`;

const load = series(
  'load',
  'alarms',
  `SELECT max("count") FROM (SELECT count("id") ${ANNOUNCED} GROUP BY time(10m) fill(none)) WHERE $timeFilter GROUP BY time($__interval) fill(null)`,
);

export const alarms = () =>
  frame({
    uid: 'alarms',
    title: 'Alarms',
    from: '24h',
    variables: [manyOf(tagVariable('tank', 'tank')), buses()],
    alarms: CHOSEN,
  })
    .withPanel(standingAlarms(CHOSEN))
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
        rows(`SELECT top("count", "alarm", 10) AS "count" FROM (SELECT count("id") ${ANNOUNCED} GROUP BY "alarm")`),
      )
        .withTransformation(withoutTime)
        .sortBy(descending('count'))
        .span(8),
    )
    .withPanel(
      list(
        'The latest 500 changes',
        rows(
          `SELECT "alarm", "change", "priority", "text", "who", "comment" FROM "alarm_state" WHERE ${CHOSEN} AND $timeFilter ORDER BY time DESC LIMIT 500`,
        ),
      )
        .span(24)
        .height(14),
    );
