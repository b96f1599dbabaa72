import { z } from 'zod';
import { READINGS_A_PAGE, readingsOf } from './reading-list.ts';
import { route } from './route.ts';
import { readingsView } from './trend-views.ts';

export const readingRoutes = [
  route({
    method: 'GET',
    path: '/api/readings',
    summary: `The latest of the readings that belong to no tank, such as gas, pressure and relays, ${READINGS_A_PAGE} at a time`,
    needs: 'viewer',
    query: z.object({
      search: z.string().max(200).optional().describe('Words of its device, quantity, tank or alarm, in any language'),
      only: z.enum(['troubled']).optional().describe('Those that are not good, or have an alarm that is not normal'),
      skip: z
        .string()
        .regex(/^\d{1,9}$/, 'expected a whole number')
        .optional(),
    }),
    reply: readingsView,
    answer: ({ site, query }) => readingsOf(site, { ...query, skip: Number(query.skip ?? 0) }, Date.now()),
  }),
];
