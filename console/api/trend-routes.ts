import { z } from 'zod';
import type { Config } from '../../collector/config/schema.ts';
import { periodOf } from '../../collector/export/history-sheets.ts';
import { findById } from '../../collector/input/suggest.ts';
import { FIGURE_UNITS } from '../../collector/records/figures.ts';
import { inputKey } from '../../collector/records/readings.ts';
import { MOST_MARKS } from '../../collector/reports/trend-marks.ts';
import { dataFolder } from '../../collector/storage/data-folder.ts';
import { patienceOf } from '../../collector/tanks/patience.ts';
import { gaugeOf } from '../../collector/tanks/tank-inputs.ts';
import { DAY } from '../../collector/time/duration.ts';
import { iso, isoIfAny } from '../../collector/time/iso-time.ts';
import { Zone } from '../../collector/time/zone.ts';
import { UsageError } from '../../collector/words/errors.ts';
import { phrase } from '../../collector/words/phrase.ts';
import { atMost } from '../refusal.ts';
import { changeOf } from './alarm-views.ts';
import { askHistory } from './history-queries.ts';
import { ReadingIndex } from './reading-index.ts';
import { route, typedTime } from './route.ts';
import { marksView, trendView } from './trend-views.ts';

const LONGEST_TREND = 3660 * DAY;
/** Room for every figure of one tank, or two figures of a dozen. */
const MOST_SERIES = 24;

const marksQuery = z.object({
  tank: z.array(z.string()).optional().describe('At least one tank or reading is needed'),
  reading: z.array(z.string()).optional().describe('A device, channel and quantity, such as s1/7/gas_1'),
  from: typedTime('The start, by default an hour ago'),
  to: typedTime('The end'),
});

const trendQuery = marksQuery.extend({
  quantity: z
    .array(z.enum(Object.keys(FIGURE_UNITS)))
    .optional()
    .describe('The figures of each tank, by default the level'),
});

export function trendRoutes() {
  const [drawing, marking] = [atMost(8, 'trends'), atMost(8, 'trends')];
  return [
    route({
      method: 'GET',
      path: '/api/trend',
      summary: `Tanks' figures and instruments' readings, rolled up to suit the period; at most ${MOST_SERIES} series`,
      needs: 'viewer',
      query: trendQuery,
      reply: trendView,
      async answer({ site: { config }, query }) {
        const { tanks, quantities, readings, period } = choiceIn(query, config);
        const figures = tanks.flatMap((tank) =>
          quantities.map((quantity) => ({ tank: tank.id, quantity, patience: patienceOf(config, tank) })),
        );
        const subjects = [...figures, ...readings.map(({ input, patience }) => ({ ...input, patience }))];
        const trend = await drawing(() =>
          askHistory('trend', dataFolder.history(config.dataDir), { subjects, ...period }, config.site.timezone),
        );
        const limits = new Map(readings.map((one) => [inputKey(one.input), one.limits]));
        const series = trend.series.map((one) => ({ ...one, limits: limits.get(one.reading ?? '') }));
        return { from: iso(period.from), to: iso(period.to), ...trend, series };
      },
    }),
    route({
      method: 'GET',
      path: '/api/trend/marks',
      summary: `The alarms and movements that overlap a trend, oldest first; the latest ${MOST_MARKS} of each`,
      needs: 'viewer',
      query: marksQuery,
      reply: marksView,
      async answer({ site: { config }, query }) {
        const { tanks, readings, period } = choiceIn(query, config);
        // A dead gauge or line is what explains a gap.
        const owners = [
          ...tanks.map((tank) => ({
            id: tank.id,
            alarms: ReadingIndex.of(config).alarmsAbove(gaugeOf(config, tank)?.id),
          })),
          ...readings.map(({ input, alarms }) => ({ id: inputKey(input), alarms })),
        ];
        const question = {
          equipment: { buses: config.buses, tanks },
          alarms: owners.flatMap(({ alarms }) => alarms),
          ...period,
        };
        const { alarms, movements, more } = await marking(() =>
          askHistory('trendMarks', dataFolder.history(config.dataDir), question, config.site.timezone),
        );
        return {
          alarms: alarms.map((raising) => ({
            ...changeOf(raising),
            clearedAt: isoIfAny(raising.clearedAt),
            concerns: owners
              .filter(({ id, alarms }) => id === raising.tank || alarms.includes(raising.alarm))
              .map(({ id }) => id),
          })),
          movements: movements.map((one) => ({ ...one, start: iso(one.start), end: iso(one.end) })),
          more,
        };
      },
    }),
  ];
}

function choiceIn(query: z.output<typeof trendQuery>, config: Config) {
  const { tank = [], quantity = ['level'], reading = [], from = '1h', to = 'now' } = query;
  const [ids, quantities, keys] = [[...new Set(tank)], [...new Set(quantity)], [...new Set(reading)]];
  if (ids.length === 0 && (query.quantity || keys.length === 0))
    throw new UsageError(phrase('request_field_missing', 'tank'));
  const count = ids.length * quantities.length + keys.length;
  if (count > MOST_SERIES) throw new UsageError(phrase('trend_too_many', count, MOST_SERIES));
  const period = periodOf({ from, to }, new Zone(config.site.timezone));
  if (period.to - period.from > LONGEST_TREND) throw new UsageError(phrase('trend_too_long'));
  return {
    tanks: ids.map((id) => findById(config.tanks, id, 'tank')),
    quantities,
    readings: keys.map((key) => ReadingIndex.of(config).named(key)),
    period,
  };
}
