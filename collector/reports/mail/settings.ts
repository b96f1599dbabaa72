import type { z } from 'zod';
import { SPREADSHEETS } from '../../export/sheet.ts';
import { field } from '../../input/fields.ts';
import type { MayBeUnusable } from '../../input/unusable.ts';
import { mailbox } from '../../notify/settings.ts';
import { HOUR } from '../../time/duration.ts';
import { LANGUAGES } from '../../words/words.ts';
import { SPANS } from '../periods.ts';

export const mailingSchema = field
  .section({
    id: field.id(),
    every: field.choice(SPANS),
    /** The recipient whose mail settings it goes through. */
    via: field.text(),
    to: field.oneOrMore(mailbox()).optional(),
    report: field.choice(['balance', 'stock', 'leaks', 'alarms']).default('balance'),
    tanks: field.oneOrMore(field.text()).optional(),
    product: field.text().optional(),
    format: field.choice(SPREADSHEETS).default('xlsx'),
    language: field.choice(LANGUAGES).optional(),
    after: field.duration(0, 12 * HOUR).prefault('10m'),
  })
  .refine(({ report, product }) => report !== 'alarms' || !product, {
    path: ['product'],
    error: 'the alarm load is selected by tanks, not by product',
  });

export type Mailing = z.output<typeof mailingSchema> & MayBeUnusable;
