import { Broadcast } from './broadcast.ts';
import { route } from './route.ts';
import { siteOf, stateOf } from './site-views.ts';
import { siteView, stateView } from './views.ts';

export function liveRoutes() {
  const broadcast = new Broadcast();
  return [
    route({
      method: 'GET',
      path: '/api/site',
      summary: 'The tanks and the limits in force',
      needs: 'viewer',
      reply: siteView,
      answer: ({ site }) => siteOf(site),
    }),
    route({
      method: 'GET',
      path: '/api/state',
      summary: 'The figures, totals and alarms of this moment',
      needs: 'viewer',
      reply: stateView,
      answer: ({ site }) => stateOf(site),
    }),
    route({
      method: 'GET',
      path: '/api/events',
      summary:
        'Server-sent events: "state" first, as /api/state; "update" at least once a second, the same but with only ' +
        'the tanks that have changed; and "alarm" for each change, as in /api/alarms/history',
      needs: 'viewer',
      writes: ['text/event-stream'],
      answer: ({ site, authenticator, request, response }) =>
        broadcast.add(
          site,
          response,
          async () => (await authenticator.identify(request, site.config.http)) !== undefined,
        ),
    }),
  ];
}
