import { z } from 'zod';
import type { AlarmConfig } from '../alarms/settings.ts';
import { alarmSchema, groupSchema } from '../alarms/settings.ts';
import { field } from '../input/fields.ts';
import { siteSchema } from '../input/site-settings.ts';
import type { MayBeUnusable } from '../input/unusable.ts';
import { type HeartbeatConfig, heartbeatSchema, type RecipientConfig, recipientSchema } from '../notify/settings.ts';
import { type BusConfig, busSchema } from '../polling/settings.ts';
import { type PublishConfig, publishSchema } from '../publish/settings.ts';
import { type Mailing, mailingSchema } from '../reports/mail/settings.ts';
import { historySchema, type InfluxConfig, influxSchema, journalSchema } from '../storage/settings.ts';
import { ENTERED, type TankConfig, tankSchema } from '../tanks/settings.ts';
import { httpSchema } from './http-schema.ts';

const { section } = field;

/** The Redis client throws on an address that is not. */
function isDecodable(url: string): boolean {
  try {
    return decodeURIComponent(url) !== '';
  } catch {
    return false;
  }
}

export const DEFAULT_REDIS_PREFIX = 'bull';

export const redisSchema = section({
  url: field.url('redis', 'rediss').refine(isDecodable, 'write a % in a password as %25'),
  prefix: field.id().default(DEFAULT_REDIS_PREFIX),
  tls: section({ ca: field.text().optional(), cert: field.text().optional(), key: field.text().optional() })
    .refine(({ cert, key }) => !cert === !key, 'takes cert and key together')
    .optional(),
}).refine(({ url, tls }) => !tls || /^rediss:/i.test(url), { path: ['tls'], error: 'needs an address with rediss://' });

export const dataDirSchema = field.text().default('./data');

export const configSchema = section({
  site: siteSchema.prefault({}),
  dataDir: dataDirSchema,
  http: httpSchema.prefault({}),
  redis: redisSchema.optional(),
  influx: influxSchema.optional(),
  journal: journalSchema.prefault({}),
  history: historySchema.prefault({}),
  health: section({ every: field.duration(100).prefault('10s'), minFreeDisk: field.size().prefault('500MB') }).prefault(
    {},
  ),
  buses: z.array(busSchema).min(1, 'a site needs at least one bus'),
  tanks: z.array(tankSchema).default([]),
  groups: z.array(groupSchema).default([]),
  alarms: z.array(alarmSchema).default([]),
  recipients: z.array(recipientSchema).default([]),
  reports: z.array(mailingSchema).default([]),
  heartbeat: heartbeatSchema.optional(),
  publish: publishSchema.optional(),
});

const withSource = (tank: unknown) =>
  tank instanceof Object && !Array.isArray(tank) ? { source: ENTERED, ...tank } : tank;

/** A file of tanks alone. */
export const buslessSchema = section({
  ...configSchema.shape,
  buses: z.array(busSchema).default([]),
  tanks: z.array(z.preprocess(withSource, tankSchema)).default([]),
});

/** Plain data, with times in milliseconds, sizes in bytes and paths absolute. */
export interface Config extends z.output<typeof configSchema> {
  /** Those that are written out, then those that `limits` stand for. */
  alarms: AlarmConfig[];
  http: z.output<typeof httpSchema> & MayBeUnusable;
  redis?: RedisConfig;
  influx?: InfluxConfig;
  buses: BusConfig[];
  tanks: (TankConfig & { table?: MayBeUnusable })[];
  recipients: RecipientConfig[];
  reports: Mailing[];
  heartbeat?: HeartbeatConfig;
  publish?: PublishConfig;
}
export type RedisConfig = z.output<typeof redisSchema> & MayBeUnusable;
