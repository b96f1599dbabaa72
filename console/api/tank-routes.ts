import { z } from 'zod';
import { periodOf } from '../../collector/export/history-sheets.ts';
import { findById } from '../../collector/input/suggest.ts';
import { dataFolder } from '../../collector/storage/data-folder.ts';
import { iso } from '../../collector/time/iso-time.ts';
import { Zone } from '../../collector/time/zone.ts';
import { askHistory } from './history-queries.ts';
import { route, typedTime } from './route.ts';
import { amountOf } from './site-views.ts';
import { figureView, movementView, profileView } from './views.ts';

export function tankRoutes() {
  return [
    route({
      method: 'GET',
      path: '/api/tanks',
      summary: 'The latest figures of every tank, one a row',
      needs: 'viewer',
      reply: z.array(figureView),
      answer: ({ site }) =>
        [...site.status().figures.values()].flat().map((figure) => {
          const { time, tank, product, quantity, unit, basis, stale } = figure;
          return { time: iso(time), tank, product, quantity, ...amountOf(figure), unit, basis, stale };
        }),
    }),
    route({
      method: 'GET',
      path: '/api/profile',
      summary: "A tank's point temperatures in °C, by height in mm",
      needs: 'viewer',
      query: z.object({ tank: z.string() }),
      reply: profileView,
      answer: ({ site, query }) =>
        site.temperatureProfile(findById(site.tanks, query.tank, 'tank')).map(({ height, temperature }) => ({
          height,
          temperature: { ...amountOf(temperature), basis: temperature.basis },
        })),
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
      async answer({ site: { config }, query: { tank, from = '30d', to } }) {
        const period = periodOf({ from, to }, new Zone(config.site.timezone));
        const { id } = findById(config.tanks, tank, 'tank');
        const movements = await askHistory('movements', dataFolder.history(config.dataDir), period, id);
        return movements.map((movement) => ({ ...movement, start: iso(movement.start), end: iso(movement.end) }));
      },
    }),
  ];
}
