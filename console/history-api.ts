import type { ServerResponse } from 'node:http';
import { pipeline } from 'node:stream/promises';
import type { Config } from '../collector/config/schema.ts';
import { suggest } from '../collector/config/suggest.ts';
import { UsageError } from '../collector/errors.ts';
import { render } from '../collector/export/formats.ts';
import { historySheet, SUBJECTS } from '../collector/export/history-sheets.ts';
import { FORMATS } from '../collector/export/sheet.ts';
import { dataFolder } from '../collector/storage/data-folder.ts';
import { HistoryReader } from '../collector/storage/history/reader.ts';
import { Zone } from '../collector/zone.ts';

const PARAMETERS = ['what', 'tank', 'device', 'quantity', 'from', 'to', 'step', 'format', 'locale'];
const CONTENT_TYPES = {
  jsonl: 'application/jsonl; charset=utf-8',
  csv: 'text/csv; charset=utf-8',
  xlsx: 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet',
};
/** A client that stops reading must not keep its place for ever. */
const STALLED_AFTER = 60_000;

/** `GET /api/history`, which takes the options of `export`. Throws a `UsageError` before anything is sent. */
export async function streamHistory(
  { dataDir, site }: Config,
  query: URLSearchParams,
  response: ServerResponse,
): Promise<void> {
  for (const name of query.keys()) oneOf('parameter', name, PARAMETERS);
  const [what, from, to, step] = ['what', 'from', 'to', 'step'].map((name) => query.get(name) ?? undefined);
  const format = oneOf('format', query.get('format') ?? 'jsonl', FORMATS);
  const locale = oneOf('locale', query.get('locale') ?? site.language, ['en', 'ru']);
  const selection = { tank: query.getAll('tank'), device: query.getAll('device'), quantity: query.getAll('quantity') };
  const question = { ...selection, what: what === undefined ? what : oneOf('what', what, SUBJECTS), from, to, step };
  const zone = new Zone(site.timezone);
  const history = new HistoryReader(dataFolder.history(dataDir));
  try {
    const sheet = historySheet(history, question, zone);
    response.setTimeout(STALLED_AFTER, () => response.destroy());
    response.writeHead(200, {
      'content-type': CONTENT_TYPES[format],
      'content-disposition': `attachment; filename="tankwatch.${format}"`,
    });
    await pipeline(render(sheet, { format, zone, locale }), response);
  } finally {
    history.close();
  }
}

function oneOf<const Option extends string>(name: string, given: string, options: readonly Option[]): Option {
  const option = options.find((one) => one === given);
  if (option) return option;
  throw new UsageError(`${name}: "${given}" is not known${suggest(given, options)}`);
}
