import { healthReport } from '../healthz.ts';
import { METRICS_CONTENT_TYPE, renderMetrics } from '../metrics.ts';
import { route } from './route.ts';
import { healthView } from './views.ts';

export const healthRoutes = [
  route({
    method: 'GET',
    path: '/healthz',
    summary: 'Each bus, device and store, with HTTP 503 while down. Who may not view gets the status alone',
    needs: 'anyone',
    reply: healthView,
    answer({ site, caller, response }) {
      const report = healthReport(site.status());
      if (report.status === 'down') response.statusCode = 503;
      return caller ? report : { status: report.status };
    },
  }),
  route({
    method: 'GET',
    path: '/metrics',
    summary: 'The same for Prometheus',
    needs: 'viewer',
    writes: ['text/plain'],
    async answer({ site, response }) {
      const metrics = await renderMetrics(site.status(), site.tanks);
      response.setHeader('content-type', METRICS_CONTENT_TYPE).end(metrics);
    },
  }),
];
