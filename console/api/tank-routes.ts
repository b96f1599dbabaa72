import { z } from 'zod';
import { periodOf } from '../../collector/export/history-sheets.ts';
import { findById } from '../../collector/input/suggest.ts';
import { FIGURE_UNITS } from '../../collector/records/figures.ts';
import { trendOf } from '../../collector/reports/trend.ts';
import { dataFolder } from '../../collector/storage/data-folder.ts';
import { appendEntered } from '../../collector/storage/entered-file.ts';
import { describeEntered, parseEntered } from '../../collector/tanks/entered.ts';
import { patienceOf } from '../../collector/tanks/patience.ts';
import { INPUT_QUANTITIES } from '../../collector/tanks/tank-inputs.ts';
import { DAY } from '../../collector/time/duration.ts';
import { iso } from '../../collector/time/iso-time.ts';
import { Zone } from '../../collector/time/zone.ts';
import { UsageError } from '../../collector/words/errors.ts';
import { atMost } from '../refusal.ts';
import { withHistory } from './history-routes.ts';
import { oneOf, route, typedTime } from './route.ts';
import { amountView, instant, movementView, profileView, trendView } from './views.ts';

const LONGEST_TREND = 3660 * DAY;
const typedNumber = z.union([z.number(), z.string().trim().max(20)]).transform(String);

export function tankRoutes() {
  const reading = atMost(8, 'trends');
  return [
    route({
      method: 'GET',
      path: '/api/tanks',
      summary: 'The latest figures of every tank, one a row',
      needs: 'viewer',
      reply: z.array(amountView.extend({ time: instant, tank: z.string(), quantity: z.string(), unit: z.string() })),
      answer: ({ site }) => site.status().figures.map((figure) => ({ ...figure, time: iso(figure.time) })),
    }),
    route({
      method: 'GET',
      path: '/api/trend',
      summary: "A tank's figures for a chart, rolled up to suit the period",
      needs: 'viewer',
      query: z.object({
        tank: z.string(),
        quantity: z.array(oneOf(Object.keys(FIGURE_UNITS))),
        from: typedTime('The start, by default an hour ago'),
        to: typedTime('The end'),
      }),
      reply: trendView,
      async answer({ site: { config }, query: { tank, quantity, from = '1h', to = 'now' } }) {
        const zone = new Zone(config.site.timezone);
        const period = periodOf({ from, to }, zone);
        if (period.to - period.from > LONGEST_TREND) throw new UsageError('a trend spans at most ten years');
        const patience = patienceOf(config, findById(config.tanks, tank, 'tank'));
        const question = { tank, quantities: [...new Set(quantity)], patience, ...period };
        const trend = await reading(() => withHistory(config, (history) => trendOf(history, question, zone)));
        return { from: iso(period.from), to: iso(period.to), ...trend };
      },
    }),
    route({
      method: 'GET',
      path: '/api/profile',
      summary: "A tank's point temperatures in °C, by height in mm",
      needs: 'viewer',
      query: z.object({ tank: z.string() }),
      reply: profileView,
      answer: ({ site, query }) => site.temperatureProfile(findById(site.tanks, query.tank, 'tank')),
    }),
    route({
      method: 'GET',
      path: '/api/movements',
      summary: "A tank's finished receipts and dispatches, oldest first, in m³ and kg",
      needs: 'viewer',
      query: z.object({
        tank: z.string(),
        from: typedTime('The start, by default 30 days ago'),
        to: typedTime('The end'),
      }),
      reply: z.array(movementView),
      answer: ({ site: { config }, query: { tank, from = '30d', to } }) =>
        withHistory(config, async (history) =>
          history
            .movements(periodOf({ from, to }, new Zone(config.site.timezone)), findById(config.tanks, tank, 'tank').id)
            .map((movement) => ({ ...movement, start: iso(movement.start), end: iso(movement.end) })),
        ),
    }),
    route({
      method: 'POST',
      path: '/api/entered',
      summary: 'Enter a value for a tank, such as a laboratory density',
      needs: 'operator',
      body: z.strictObject({
        tank: z.string().max(64),
        input: oneOf(Object.keys(INPUT_QUANTITIES)),
        value: typedNumber,
        at: typedNumber.optional().describe('For a density, the temperature at which it holds'),
      }),
      reply: z.object({ text: z.string() }),
      answer({ site: { config }, caller, body }) {
        const entered = parseEntered(config.tanks, { ...body, who: caller?.name ?? '' }, Date.now());
        appendEntered(dataFolder.entered(config.dataDir), entered);
        return { text: describeEntered(entered) };
      },
    }),
  ];
}
