/** Sends a file. */
import type { ServerResponse } from 'node:http';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { z } from 'zod';
import type { Style } from '../../collector/export/formats.ts';
import { CONTENT_TYPES, FORMATS } from '../../collector/export/sheet.ts';
import { fileNameOf, type Topic } from '../../collector/export/topic.ts';
import { MINUTE } from '../../collector/time/duration.ts';
import { LANGUAGES } from '../../collector/words/words.ts';

/** A client that stops reading must not keep its place for ever. */
const STALLED_AFTER = MINUTE;

export const flag = z.stringbool({ truthy: ['true', '1', ''], falsy: ['false', '0'] }).optional();

export const DOWNLOAD = {
  writes: Object.values(CONTENT_TYPES),
  query: {
    format: z.enum(FORMATS).optional(),
    locale: z.enum(LANGUAGES).optional().describe("Whose Excel a CSV file is for, and the language of a file's name"),
    readable: flag.describe('true for headings with units, names and words in that language, as CSV or XLSX'),
  },
};

export async function download(file: Readable, topic: Topic, style: Style, response: ServerResponse): Promise<void> {
  response.setTimeout(STALLED_AFTER, () => response.destroy());
  response.writeHead(200, {
    'content-type': CONTENT_TYPES[style.format],
    'content-disposition': dispositionOf(topic, style),
  });
  await pipeline(file, response);
}

/** RFC 6266, section 4.3: a client that knows `filename*` takes it, and any other takes the name in ASCII before it. */
function dispositionOf(topic: Topic, { format, locale, zone }: Style): string {
  const selected = topic.selected.filter((name) => /^[\w .-]+$/.test(name));
  const plain = fileNameOf({ ...topic, selected }, format, 'en', zone);
  // RFC 8187 allows none of these four, which `encodeURIComponent` leaves.
  const encoded = encodeURIComponent(fileNameOf(topic, format, locale, zone)).replace(
    /['()*]/g,
    (character) => `%${character.charCodeAt(0).toString(16).toUpperCase()}`,
  );
  return `attachment; filename="${plain}"; filename*=UTF-8''${encoded}`;
}
