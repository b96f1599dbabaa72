import { randomUUID } from 'node:crypto';
import type { ServerResponse } from 'node:http';
import { Readable } from 'node:stream';
import { z } from 'zod';
import { namingOf } from '../../collector/alarms/telling.ts';
import type { Config } from '../../collector/config/schema.ts';
import { styleOf, type Wish } from '../../collector/export/formats.ts';
import { historyTopic, type Question } from '../../collector/export/history-sheets.ts';
import { STATISTICS, SUBJECTS } from '../../collector/export/sheet.ts';
import { CHANGES, PRIORITIES } from '../../collector/records/alarm-changes.ts';
import { dataFolder } from '../../collector/storage/data-folder.ts';
import { Zone } from '../../collector/time/zone.ts';
import { namesOf } from '../../collector/words/tank-names.ts';
import { atMost } from '../refusal.ts';
import { DOWNLOAD, download, flag } from './download.ts';
import { askHistory, historyThread } from './history-queries.ts';
import { route, typedTime } from './route.ts';

export function historyRoutes() {
  const exporting = atMost(4, 'exports');
  const names = z.array(z.string()).optional();
  return [
    route({
      method: 'GET',
      path: '/api/history',
      summary: 'What is stored, with the options of `tankwatch export`',
      needs: 'viewer',
      query: z.object({
        what: z.enum(SUBJECTS).optional(),
        tank: names,
        device: names,
        quantity: names,
        from: typedTime('The start'),
        to: typedTime('The end'),
        step: z.string().optional().describe('raw, or whole minutes such as 1m, 1h or 1d'),
        wide: flag.describe('true for one column a series, which holds only its good values'),
        statistic: z.enum(STATISTICS).optional().describe('What a wide column holds for a step; by default the mean'),
        keepUncertain: flag.describe('true to leave uncertain values in the wide columns too'),
        priority: z.enum(PRIORITIES).optional().describe('Of alarms'),
        change: z.enum(CHANGES).optional().describe('Of alarms'),
        text: z.string().max(200).optional().describe('Words to find in alarms, as worded for `locale`'),
        ...DOWNLOAD.query,
      }),
      writes: DOWNLOAD.writes,
      answer: ({ site: { config }, query, response }) => exporting(() => exportHistory(config, query, response)),
    }),
  ];
}

/** Each chunk is asked for only when the client has taken the one before. */
async function exportHistory(
  { dataDir, site, tanks, alarms }: Config,
  query: Question & Wish,
  response: ServerResponse,
): Promise<void> {
  const [id, style, zone] = [randomUUID(), styleOf(query, { site, tanks, alarms }), new Zone(site.timezone)];
  const file = new Readable({
    read() {
      askHistory('nextChunk', id).then(
        (chunk) => this.push(chunk ?? null),
        (error) => this.destroy(error),
      );
    },
  });
  try {
    const seeker = { language: style.locale, naming: namingOf({ tanks, alarms }) };
    await askHistory('beginExport', id, dataFolder.history(dataDir), query, style, site.timezone, seeker);
    await download(file, historyTopic(query, zone, namesOf(tanks)), { ...style, zone }, response);
  } finally {
    // Queued even behind a stalled disk, as the export may yet begin.
    historyThread.call('endExport', id).catch(() => {});
  }
}
