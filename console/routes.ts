import { z } from 'zod';
import { alarmRoutes } from './api/alarm-routes.ts';
import { curveRoute } from './api/curve-routes.ts';
import { healthRoutes } from './api/health-routes.ts';
import { historyRoutes } from './api/history-routes.ts';
import { ledgerRoutes } from './api/ledger-routes.ts';
import { liveRoutes } from './api/live-routes.ts';
import { describeApi } from './api/openapi.ts';
import { operationRoutes } from './api/operation-routes.ts';
import { readingRoutes } from './api/reading-routes.ts';
import { reportRoutes } from './api/report-routes.ts';
import { type Route, route } from './api/route.ts';
import { sessionRoutes } from './api/session-routes.ts';
import { shiftRoutes } from './api/shift-routes.ts';
import { tankRoutes } from './api/tank-routes.ts';
import { trendRoutes } from './api/trend-routes.ts';
import { pageRoutes } from './page-files.ts';

/** Made afresh for each server, as some keep count of what is running. */
export function allRoutes(): Route[] {
  const api: Route[] = [
    ...sessionRoutes,
    ...liveRoutes(),
    ...tankRoutes(),
    curveRoute,
    ...trendRoutes(),
    ...readingRoutes,
    ...ledgerRoutes(),
    ...operationRoutes,
    ...shiftRoutes(),
    ...alarmRoutes,
    ...historyRoutes(),
    ...reportRoutes(),
    ...healthRoutes,
    route({
      method: 'GET',
      path: '/api/openapi.json',
      summary: 'This description of the API',
      needs: 'viewer',
      reply: z.looseObject({ openapi: z.string() }),
      answer: () => describeApi(api),
    }),
  ];
  return [...api, ...pageRoutes];
}
