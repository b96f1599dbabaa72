import { IANAZone } from 'luxon';
import { z } from 'zod';
import { DRIVERS } from '../drivers/registry.ts';
import { parseDuration } from '../duration.ts';
import { alarmSchema, groupSchema } from './alarm-schema.ts';
import { field } from './fields.ts';
import { httpSchema } from './http-schema.ts';
import { heartbeatSchema, recipientSchema } from './recipient-schema.ts';
import { tankSchema } from './tank-schema.ts';

const { section } = field;

const timezoneSchema = field.scalar(
  (text) => (IANAZone.isValidZone(text) ? text : undefined),
  (text) => `expected a time zone such as Europe/Moscow, found "${text}"`,
);

const deviceBasics = {
  id: field.id(),
  driver: field.keyOf(DRIVERS),
  address: field.integer(0, 255),
  protocol: field.choice(['modbus', 'kontakt-1']).default('modbus'),
  every: field.duration().prefault('5s'),
  settingsEvery: field.duration(1000).prefault('1h'),
  timezone: timezoneSchema.default(''),
};

/** The keys that a device may have depend on its driver, and on the protocol that it speaks. */
export function deviceSchemaFor(input: unknown) {
  const given = z
    .object({ driver: deviceBasics.driver, protocol: deviceBasics.protocol.catch('modbus') })
    .safeParse(input).data;
  if (!given) return z.object(deviceBasics);
  const { addresses, settings } = DRIVERS[given.driver];
  const protocol = addresses[given.protocol] ? given.protocol : 'modbus';
  return section({
    ...settings(field, protocol),
    ...deviceBasics,
    address: field.integer(...(addresses[protocol] ?? addresses.modbus)),
    protocol: field.keyOf(addresses).default('modbus'),
  });
}

export const deviceSchema = z.unknown().transform((input, context) => {
  const result = deviceSchemaFor(input).safeParse(input, { reportInput: true });
  if (!result.success) {
    context.issues.push(...(result.error.issues as z.core.$ZodRawIssue[]));
    return z.NEVER;
  }
  const { id, driver, address, protocol, every, settingsEvery, timezone, ...settings } = result.data;
  return { id, driver, address, protocol, every, settingsEvery, timezone, settings: settings as unknown };
});

const lineKeys = {
  id: field.id(),
  serial: section({
    path: field.text(),
    baud: field.integer(300, 921_600).default(9600),
    parity: field.choice(['none', 'even', 'odd']).default('none'),
    stopBits: field
      .choice(['1', '2'])
      .transform((bits) => (bits === '1' ? 1 : 2))
      .default(1),
  }).optional(),
  tcp: section({
    host: field.text(),
    port: field.integer(1, 65_535).default(502),
    framing: field.choice(['modbus-tcp', 'rtu']).default('modbus-tcp'),
    baud: field.integer(300, 921_600).optional(),
  }).optional(),
  timeout: field.duration(10, 30_000).prefault('1s'),
  silence: field.duration(0, 10_000).default(0),
  connectDelay: field.duration(0, 30_000).default(0),
  echo: field
    .choice(['auto', 'true', 'false'])
    .transform((echo) => (echo === 'auto' ? echo : echo === 'true'))
    .default('auto'),
  trace: field.flag().default(false),
};

/** A bus without its devices. */
export const lineSchema = section(lineKeys);

const busSchema = section({
  ...lineKeys,
  remote: field.flag().optional(),
  devices: z.array(deviceSchema).min(1, 'a bus needs at least one device'),
}).transform((bus) => ({
  ...bus,
  protocol: bus.devices[0]?.protocol ?? 'modbus',
}));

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

const shiftSchema = field.scalar(
  (text) => {
    const [hour, minute] = /^([01]?\d|2[0-3]):[0-5]\d$/.test(text) ? text.split(':').map(Number) : [];
    return hour === undefined ? undefined : { hour, minute };
  },
  (text) => `expected the time at which a shift starts, such as 08:00, found "${text}"`,
);

const influxSchema = section({
  url: field.url('http', 'https'),
  database: field.id().optional(),
  username: field.text().optional(),
  password: field.text().optional(),
  org: field.text().optional(),
  bucket: field.text().optional(),
  token: field.text().optional(),
  retention: section({ raw: kept('forever'), minute: kept('forever'), hour: kept('forever') }).prefault({}),
}).refine((influx) => !influx.database !== !influx.bucket, 'give either database (InfluxDB 1.x) or bucket (2.x and 3)');

/** The Redis client throws on an address that is not. */
function isDecodable(url: string): boolean {
  try {
    return decodeURIComponent(url) !== '';
  } catch {
    return false;
  }
}

export const redisSchema = section({
  url: field.url('redis', 'rediss').refine(isDecodable, 'write a % in a password as %25'),
  prefix: field.id().default('bull'),
  tls: section({ ca: field.text().optional(), cert: field.text().optional(), key: field.text().optional() })
    .refine(({ cert, key }) => !cert === !key, 'takes cert and key together')
    .optional(),
}).refine(({ url, tls }) => !tls || /^rediss:/i.test(url), { path: ['tls'], error: 'needs an address with rediss://' });

export const dataDirSchema = field.text().default('./data');

export const configSchema = section({
  site: section({
    name: field.text().optional(),
    timezone: timezoneSchema
      .optional()
      .transform((zone) => zone ?? Intl.DateTimeFormat().resolvedOptions().timeZone ?? 'UTC'),
    language: field.choice(['en', 'ru']).default('en'),
    shifts: field.distinct(shiftSchema).prefault(['08:00', '20:00']),
  }).prefault({}),
  dataDir: dataDirSchema,
  http: httpSchema.prefault({}),
  redis: redisSchema.optional(),
  influx: influxSchema.optional(),
  journal: section({ maxSize: field.size().prefault('1GB') }).prefault({}),
  history: section({
    raw: kept('30d'),
    minute: kept('400d'),
    hour: kept('forever'),
    maxSize: field.size().prefault('20GB'),
  }).prefault({}),
  health: section({ every: field.duration(100).prefault('10s'), minFreeDisk: field.size().prefault('500MB') }).prefault(
    {},
  ),
  buses: z.array(busSchema).min(1, 'a site needs at least one bus'),
  tanks: z.array(tankSchema).default([]),
  groups: z.array(groupSchema).default([]),
  alarms: z.array(alarmSchema).default([]),
  recipients: z.array(recipientSchema).default([]),
  heartbeat: heartbeatSchema.optional(),
});

/** Plain data, with times in milliseconds, sizes in bytes and paths absolute. */
export interface Config extends z.output<typeof configSchema> {
  /** Those that are written out, then those that `limits` stand for. */
  alarms: AlarmConfig[];
}
export type BusConfig = Config['buses'][number];
export type DeviceConfig = BusConfig['devices'][number];
export type AlarmConfig = z.output<typeof alarmSchema> & { limit?: string };
export type RecipientConfig = Config['recipients'][number];
export type InfluxConfig = NonNullable<Config['influx']>;
export type RedisConfig = NonNullable<Config['redis']>;
