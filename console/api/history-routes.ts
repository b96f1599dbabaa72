import { randomUUID } from 'node:crypto';
import type { ServerResponse } from 'node:http';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { z } from 'zod';
import type { Config } from '../../collector/config/schema.ts';
import type { Question } from '../../collector/export/history-sheets.ts';
import { FORMATS, type Format, STATISTICS, SUBJECTS } from '../../collector/export/sheet.ts';
import { dataFolder } from '../../collector/storage/data-folder.ts';
import { MINUTE } from '../../collector/time/duration.ts';
import { LANGUAGES, type Language } from '../../collector/words/words.ts';
import { atMost } from '../refusal.ts';
import { askHistory, historyThread } from './history-queries.ts';
import { route, typedTime } from './route.ts';

const CONTENT_TYPES = {
  jsonl: 'application/jsonl; charset=utf-8',
  csv: 'text/csv; charset=utf-8',
  xlsx: 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet',
  parquet: 'application/vnd.apache.parquet',
};
/** A client that stops reading must not keep its place for ever. */
const STALLED_AFTER = MINUTE;

export const DOWNLOAD = {
  writes: Object.values(CONTENT_TYPES),
  query: {
    format: z.enum(FORMATS).optional(),
    locale: z.enum(LANGUAGES).optional().describe('Whose Excel a CSV file is for'),
  },
};

type Wish = { format?: Format; locale?: Language };

export function historyRoutes() {
  const exporting = atMost(4, 'exports');
  const names = z.array(z.string()).optional();
  const flag = z.stringbool({ truthy: ['true', '1', ''], falsy: ['false', '0'] }).optional();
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
        ...DOWNLOAD.query,
      }),
      writes: DOWNLOAD.writes,
      answer: ({ site: { config }, query, response }) => exporting(() => exportHistory(config, query, response)),
    }),
  ];
}

export const styleOf = ({ format = 'jsonl', locale }: Wish, { language }: Config['site']) => ({
  format,
  locale: locale ?? language,
});

export async function download(file: Readable, format: Format, response: ServerResponse): Promise<void> {
  response.setTimeout(STALLED_AFTER, () => response.destroy());
  response.writeHead(200, {
    'content-type': CONTENT_TYPES[format],
    'content-disposition': `attachment; filename="tankwatch.${format}"`,
  });
  await pipeline(file, response);
}

/** Each chunk is asked for only when the client has taken the one before. */
async function exportHistory(
  { dataDir, site }: Config,
  query: Question & Wish,
  response: ServerResponse,
): Promise<void> {
  const [id, style] = [randomUUID(), styleOf(query, site)];
  const file = new Readable({
    read() {
      askHistory('nextChunk', id).then(
        (chunk) => this.push(chunk ?? null),
        (error) => this.destroy(error),
      );
    },
  });
  try {
    await askHistory('beginExport', id, dataFolder.history(dataDir), query, style, site.timezone);
    await download(file, style.format, response);
  } finally {
    // Queued even behind a stalled disk, as the export may yet begin.
    historyThread.call('endExport', id).catch(() => {});
  }
}
