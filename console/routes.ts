import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Config } from '../collector/config/schema.ts';
import { causeOf, UsageError } from '../collector/errors.ts';
import { healthReport } from './healthz.ts';
import { streamHistory } from './history-api.ts';
import { METRICS_CONTENT_TYPE, renderMetrics } from './metrics.ts';
import type { SiteStatus } from './site-status.ts';

/** A page on another site can point its own name at 127.0.0.1, but cannot make the browser send one of these. */
const LOOPBACK_HOST = /^(localhost|127(\.\d{1,3}){3}|\[::1\])(:\d+)?$/i;
const MOST_EXPORTS_AT_ONCE = 4;

/** `currentStatus` gives nothing until the hub has started. */
export function routesFor(config: Config, currentStatus: () => SiteStatus | undefined) {
  let exporting = 0;

  async function answer({ method, url = '', headers }: IncomingMessage, response: ServerResponse): Promise<void> {
    if (!LOOPBACK_HOST.test(headers.host ?? 'localhost'))
      return sendText(response, 403, 'The Host header must name a loopback address.');
    if (headers['sec-fetch-site'] === 'cross-site' && headers['sec-fetch-mode'] !== 'navigate')
      return sendText(response, 403, 'Other sites may not ask.');
    if (method !== 'GET' && method !== 'HEAD') return sendText(response, 405, 'Only GET is supported.');
    const status = currentStatus();
    if (!status) return sendText(response, 503, 'Starting.');
    const { pathname, searchParams } = new URL(url, 'http://localhost');
    switch (pathname) {
      case '/metrics':
        return send(response, 200, METRICS_CONTENT_TYPE, await renderMetrics(status));
      case '/healthz': {
        const report = healthReport(status);
        return sendJson(response, report.status === 'down' ? 503 : 200, report);
      }
      case '/api/tanks':
        return sendJson(
          response,
          200,
          status.figures.map((figure) => ({ ...figure, time: new Date(figure.time).toISOString() })),
        );
      case '/api/history':
        if (exporting >= MOST_EXPORTS_AT_ONCE)
          return sendText(response, 429, `At most ${MOST_EXPORTS_AT_ONCE} exports run at once.`);
        exporting += 1;
        return streamHistory(config, searchParams, response).finally(() => {
          exporting -= 1;
        });
      default:
        return sendText(response, 404, 'Tankwatch serves /healthz, /metrics, /api/tanks and /api/history.');
    }
  }

  return (request: IncomingMessage, response: ServerResponse) => {
    response.setHeader('cache-control', 'no-store').setHeader('x-content-type-options', 'nosniff');
    // Once a body has begun, cutting it off is the only way to say that it is not whole.
    answer(request, response).catch((error) =>
      response.headersSent
        ? response.destroy()
        : sendText(response, error instanceof UsageError ? 400 : 500, causeOf(error)),
    );
  };
}

function send(response: ServerResponse, status: number, contentType: string, body: string): void {
  response.writeHead(status, { 'content-type': contentType }).end(body);
}

const sendText = (response: ServerResponse, status: number, text: string) =>
  send(response, status, 'text/plain; charset=utf-8', `${text}\n`);
const sendJson = (response: ServerResponse, status: number, body: unknown) =>
  send(response, status, 'application/json', `${JSON.stringify(body, null, 2)}\n`);
