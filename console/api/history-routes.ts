import type { ServerResponse } from 'node:http';
import { pipeline } from 'node:stream/promises';
import { z } from 'zod';
import type { Config } from '../../collector/config/schema.ts';
import { render } from '../../collector/export/formats.ts';
import { historySheet } from '../../collector/export/history-sheets.ts';
import { FORMATS, type Format, type Sheet, SUBJECTS } from '../../collector/export/sheet.ts';
import { dataFolder } from '../../collector/storage/data-folder.ts';
import { HistoryReader } from '../../collector/storage/history/reader.ts';
import { MINUTE } from '../../collector/time/duration.ts';
import { Zone } from '../../collector/time/zone.ts';
import { atMost } from '../refusal.ts';
import { oneOf, route, typedTime } from './route.ts';

const CONTENT_TYPES = {
  jsonl: 'application/jsonl; charset=utf-8',
  csv: 'text/csv; charset=utf-8',
  xlsx: 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet',
};
/** A client that stops reading must not keep its place for ever. */
const STALLED_AFTER = MINUTE;

export const DOWNLOAD = {
  writes: Object.values(CONTENT_TYPES),
  query: {
    format: oneOf(FORMATS).optional(),
    locale: oneOf(['en', 'ru']).optional().describe('Whose Excel a CSV file is for'),
  },
};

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
        what: oneOf(SUBJECTS).optional(),
        tank: names,
        device: names,
        quantity: names,
        from: typedTime('The start'),
        to: typedTime('The end'),
        step: z.string().optional().describe('raw, or whole minutes such as 1m, 1h or 1d'),
        ...DOWNLOAD.query,
      }),
      writes: DOWNLOAD.writes,
      answer: ({ site: { config }, query, response }) =>
        exporting(() =>
          withHistory(config, (history) =>
            download(historySheet(history, query, new Zone(config.site.timezone)), query, config.site, response),
          ),
        ),
    }),
  ];
}

export async function withHistory<Result>(
  { dataDir }: Config,
  work: (history: HistoryReader) => Promise<Result>,
): Promise<Result> {
  const history = new HistoryReader(dataFolder.history(dataDir));
  try {
    return await work(history);
  } finally {
    history.close();
  }
}

export async function download(
  sheet: Sheet,
  { format = 'jsonl', locale }: { format?: Format; locale?: 'en' | 'ru' },
  { timezone, language }: Config['site'],
  response: ServerResponse,
): Promise<void> {
  response.setTimeout(STALLED_AFTER, () => response.destroy());
  response.writeHead(200, {
    'content-type': CONTENT_TYPES[format],
    'content-disposition': `attachment; filename="tankwatch.${format}"`,
  });
  await pipeline(render(sheet, { format, zone: new Zone(timezone), locale: locale ?? language }), response);
}
