import type { z } from 'zod';
import { field } from '../input/fields.ts';
import type { MayBeUnusable } from '../input/unusable.ts';
import { parseDuration } from '../time/duration.ts';

const { section } = field;

const FOREVER = Number.MAX_SAFE_INTEGER;
const kept = (fallback: string) =>
  field
    .scalar(
      (text) => {
        const time = text === 'forever' ? FOREVER : (parseDuration(text) ?? 0);
        return time >= 3_600_000 ? time : undefined;
      },
      (text) => `expected "forever", or an hour or more, such as 90d, found "${text}"`,
    )
    .prefault(fallback);

export const influxSchema = section({
  url: field.url('http', 'https'),
  database: field.id().optional(),
  username: field.text().optional(),
  password: field.text().optional(),
  org: field.text().optional(),
  bucket: field.text().optional(),
  token: field.text().optional(),
  retention: section({ raw: kept('forever'), minute: kept('forever'), hour: kept('forever') }).prefault({}),
}).refine((influx) => !influx.database !== !influx.bucket, 'give either database (InfluxDB 1.x) or bucket (2.x and 3)');

export const journalSchema = section({ maxSize: field.size().prefault('1GB') });

export const historySchema = section({
  raw: kept('30d'),
  minute: kept('400d'),
  hour: kept('forever'),
  maxSize: field.size().prefault('20GB'),
});

export interface InfluxConfig extends z.output<typeof influxSchema>, MayBeUnusable {
  /** `site.id`, which becomes a tag of every point. */
  site?: string;
}
export type HistoryConfig = z.output<typeof historySchema>;
