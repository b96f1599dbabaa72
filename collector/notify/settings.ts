import { z } from 'zod';
import type { AlarmSettings, GroupConfig } from '../alarms/settings.ts';
import { field } from '../input/fields.ts';
import { hoursSchema } from '../input/hours.ts';
import type { SiteConfig } from '../input/site-settings.ts';
import type { MayBeUnusable } from '../input/unusable.ts';
import { proxyAt } from '../platform/network/proxy.ts';
import { DIRECT } from '../platform/network/routes.ts';
import { PRIORITIES } from '../records/alarm-changes.ts';
import { MINUTE } from '../time/duration.ts';
import type { Reach } from './reach.ts';
import { makesJson, PLACEHOLDER, templatesIn } from './sms-template.ts';

const { section } = field;

export const WEEKDAYS = ['mon', 'tue', 'wed', 'thu', 'fri', 'sat', 'sun'] as const;

const headerSchema = z.record(
  z.string().regex(/^[\w-]+$/),
  z.string().regex(/^[\x20-\x7e]*$/, 'a header may hold only printable ASCII'),
  { error: (issue) => (issue.code === 'invalid_key' ? 'not a valid header name' : undefined) },
);

/** The text is left out of the message, as it may hold a password. */
const proxySchema = field.scalar(
  (text) => (text === DIRECT || proxyAt(text) ? text : undefined),
  () => `expected an address such as http://proxy:3128 or socks5://proxy:1080, or "${DIRECT}"`,
);

const webhookSchema = section({
  url: field.url('http', 'https'),
  ca: field.text().optional(),
  headers: headerSchema.default({}),
  secret: field
    .text()
    .min(16, 'expected at least 16 characters')
    .refine((text) => !text.startsWith('whsec_') || /^whsec_[\w+/]+=*$/.test(text), 'expected Base64 after whsec_')
    .optional(),
});

export const mailbox = () =>
  field.scalar(
    (text) => (/^[^\s@<>,;:"()\p{Cc}]+@[^\s@<>,;:"()\p{Cc}]+$/u.test(text) ? text : undefined),
    (text) => `expected one address such as duty@example.com, found "${text}"`,
  );

const emailSchema = section({
  host: field.text(),
  port: field.integer(1, 65_535).optional(),
  security: field.choice(['starttls', 'tls', 'none']).default('starttls'),
  ca: field.text().optional(),
  username: field.text().optional(),
  password: field.text().optional(),
  ehlo: field
    .scalar(
      (text) => (/^([a-z\d-]+(\.[a-z\d-]+)*|\[[\w.:]+\])$/i.test(text) ? text : undefined),
      (text) => `expected a host's name in Latin letters, such as tankwatch.example.com, found "${text}"`,
    )
    .optional(),
  from: mailbox(),
  to: field.oneOrMore(mailbox()),
}).refine(({ username, password }) => !username === !password, 'takes username and password together');

const telegramSchema = section({
  // The text is left out of the message, as it is a secret.
  token: field.text().regex(/^\d+:[\w-]+$/, "expected a bot's token: digits, a colon and its secret part"),
  chat: field.scalar(
    (text) => (/^(-?\d+|@\w+)$/.test(text) ? text : undefined),
    (text) => `expected a chat's number or a channel's @name, found "${text}"`,
  ),
  topic: field.integer(1, 2 ** 31 - 1).optional(),
  api: field.url('http', 'https').default('https://api.telegram.org'),
  ca: field.text().optional(),
});

const phoneSchema = field.scalar(
  (text) => (/^\+?\d{5,15}$/.test(text) ? text : undefined),
  (text) => `expected a number without spaces or dashes, such as +79001234567, found "${text}"`,
);

const fieldsSchema = z.record(z.string(), field.text());

const smsSchema = section({
  url: field.url('http', 'https').refine((url) => !url.match(PLACEHOLDER), 'put {to} and {text} under query'),
  ca: field.text().optional(),
  headers: headerSchema.default({}),
  to: field.oneOrMore(phoneSchema),
  query: fieldsSchema.optional(),
  form: fieldsSchema.optional(),
  json: field.text().optional(),
  success: field.text().regex(/\S/, 'expected text that only a successful reply has, or "any"'),
  parts: field.integer(1, 10).prefault('4'),
})
  .refine(({ form, json }) => !form || !json, 'takes either form or json')
  .refine(
    (sms) => ['{to}', '{text}'].every((name) => templatesIn(sms).some((template) => template.includes(name))),
    'needs {to} and {text} in its query, form or json',
  )
  .refine(({ json, to }) => !json || [to].flat().every((number) => makesJson(json, number)), {
    path: ['json'],
    error: 'expected JSON, with each placeholder within double quotes',
  });

const CHANNELS = ['webhook', 'email', 'telegram', 'sms'] as const;

export const recipientSchema = section({
  id: field.id(),
  webhook: webhookSchema.optional(),
  email: emailSchema.optional(),
  telegram: telegramSchema.optional(),
  sms: smsSchema.optional(),
  proxy: proxySchema.optional(),
  fallback: field.text().optional(),
  standby: field.flag().optional(),
  minPriority: field.choice(PRIORITIES).optional(),
  tanks: field.oneOrMore(field.text()).optional(),
  hours: field.oneOrMore(hoursSchema).optional(),
  days: field.oneOrMore(field.choice(WEEKDAYS)).optional(),
  escalateAfter: field.duration(1000).optional(),
  remindEvery: field.duration(1000).optional(),
  digestEvery: field.duration(1000, 10 * MINUTE).optional(),
  actions: field.flag().optional(),
}).refine(
  (recipient) => CHANNELS.filter((channel) => recipient[channel]).length === 1,
  'needs exactly one of webhook, email, telegram and sms',
);

export const heartbeatSchema = section({
  url: field.url('http', 'https'),
  every: field.duration(1000).prefault('1m'),
  proxy: proxySchema.optional(),
});

export const reachOf = (recipient: RecipientConfig): Reach =>
  CHANNELS.map((channel) => recipient[channel]).find(Boolean) ?? {};

/** Puts it into the settings of the recipient's channel, which are all that a sender is given. */
export function withReach(recipient: RecipientConfig, reach: Reach): RecipientConfig {
  const channel = CHANNELS.find((one) => recipient[one]);
  return channel ? { ...recipient, [channel]: { ...recipient[channel], ...reach } } : recipient;
}

/** What routing needs of the site. */
export interface RoutingSettings extends AlarmSettings {
  site: SiteConfig;
  groups: GroupConfig[];
  recipients: RecipientConfig[];
}

export type RecipientConfig = z.output<typeof recipientSchema> & MayBeUnusable;
export type WebhookConfig = z.output<typeof webhookSchema> & Reach;
export type EmailConfig = z.output<typeof emailSchema> & Reach;
export type TelegramConfig = z.output<typeof telegramSchema> & Reach;
export type SmsConfig = z.output<typeof smsSchema> & Reach;
export type HeartbeatConfig = z.output<typeof heartbeatSchema> & MayBeUnusable;
