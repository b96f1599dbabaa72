import { IANAZone } from 'luxon';
import type { z } from 'zod';
import { LANGUAGES } from '../words/words.ts';
import { field } from './fields.ts';

export const timezoneSchema = field.scalar(
  (text) => (IANAZone.isValidZone(text) ? text : undefined),
  (text) => `expected a time zone such as Europe/Moscow, found "${text}"`,
);

const shiftSchema = field.scalar(
  (text) => {
    const [hour, minute] = /^([01]?\d|2[0-3]):[0-5]\d$/.test(text) ? text.split(':').map(Number) : [];
    return hour === undefined ? undefined : { hour, minute };
  },
  (text) => `expected the time at which a shift starts, such as 08:00, found "${text}"`,
);

export const siteSchema = field.section({
  /** Tells this site from the others that share a server with it. */
  id: field.id().optional(),
  name: field.text().optional(),
  timezone: timezoneSchema
    .optional()
    .transform((zone) => zone ?? Intl.DateTimeFormat().resolvedOptions().timeZone ?? 'UTC'),
  language: field.choice(LANGUAGES).default('en'),
  shifts: field.distinct(shiftSchema).prefault(['08:00', '20:00']),
});

export type SiteConfig = z.output<typeof siteSchema>;
