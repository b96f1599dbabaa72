import { z } from 'zod';
import { namingOf } from '../../collector/alarms/telling.ts';
import { periodOf } from '../../collector/export/history-sheets.ts';
import { ACTIONS, type Action, CHANGES, PRIORITIES } from '../../collector/records/alarm-changes.ts';
import { dataFolder } from '../../collector/storage/data-folder.ts';
import { parseDuration } from '../../collector/time/duration.ts';
import { Zone } from '../../collector/time/zone.ts';
import { allAlarms, changeOf } from './alarm-views.ts';
import { askHistory } from './history-queries.ts';
import { languageFor } from './inputs.ts';
import { route, typedTime } from './route.ts';
import { alarmView, changePageView, changeView } from './views.ts';

const CHANGES_A_PAGE = 200;

export const alarmRoutes = [
  route({
    method: 'GET',
    path: '/api/alarms',
    summary: 'Every alarm that is configured or has been judged, the normal ones too, most pressing first',
    needs: 'viewer',
    query: z.object({
      tank: z.string().optional().describe('Its own alarms, and those that list it in `tanks` and are not normal'),
    }),
    reply: z.array(alarmView),
    answer: ({ site, query: { tank } }) =>
      allAlarms(site.config, site.status()).filter(
        (alarm) => !tank || alarm.tank === tank || (alarm.status !== 'normal' && alarm.tanks?.includes(tank)),
      ),
  }),
  route({
    method: 'POST',
    path: '/api/alarms/actions',
    summary:
      'Act on alarms. The reply lists the changes, which are on disk by then; an alarm that needs none is left alone',
    needs: 'operator',
    body: z.strictObject({
      action: z.enum(Object.keys(ACTIONS) as Action['action'][]),
      alarms: z.array(z.string().max(300)).min(1).max(5000),
      comment: z.string().trim().max(500).optional().describe('Needed to shelve, or to remove from service'),
      for: z.string().max(20).optional().describe('How long to shelve, such as 30m; at most 7d'),
    }),
    reply: z.array(changeView),
    async answer({ site, caller, body: { action, alarms, comment, for: duration = '' } }) {
      const who = caller?.name ?? '';
      const changes = await site.act({
        action,
        alarms,
        who,
        comment: comment || undefined,
        duration: parseDuration(duration),
      });
      return changes.map(changeOf);
    },
  }),
  route({
    method: 'GET',
    path: '/api/alarms/history',
    summary: `Stored changes, newest first, ${CHANGES_A_PAGE} at a time`,
    needs: 'viewer',
    query: z.object({
      from: typedTime('The start'),
      to: typedTime('The end'),
      tank: z.string().optional(),
      alarm: z.string().optional(),
      priority: z.enum(PRIORITIES).optional(),
      change: z.enum(CHANGES).optional(),
      text: z
        .string()
        .max(200)
        .optional()
        .describe('Words to find, as worded for Accept-Language. A reply may be short or empty, and still have `more`'),
      before: z
        .string()
        .regex(/^\d{1,16}-\d{1,16}$/, 'expected the "more" of an earlier reply')
        .optional(),
    }),
    reply: changePageView,
    async answer({ site: { config }, query: { from, to, text, before: cursor, ...wanted }, request }) {
      const [time, row = 0] = cursor?.split('-').map(Number) ?? [];
      const before = time === undefined ? undefined : { time, row };
      const filter = { ...periodOf({ from, to }, new Zone(config.site.timezone)), ...wanted, before };
      const sought = text
        ? { text, language: languageFor(request.headers['accept-language']), naming: namingOf(config) }
        : undefined;
      const file = dataFolder.history(config.dataDir);
      const { changes, last } = await askHistory('findChanges', file, filter, CHANGES_A_PAGE, sought);
      return { changes: changes.map(changeOf), more: last && `${last.time}-${last.row}` };
    },
  }),
];
