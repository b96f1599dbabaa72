/** The shapes of trends and of readings. */

import { z } from 'zod';
import { amountView, changeView, coded, instant, movementView } from './views.ts';

const text = z.string();
const column = z.array(z.number().nullable());
const limits = z.array(z.object({ alarm: text, side: z.enum(['above', 'below']), value: z.number() }));

export const trendView = z.object({
  from: instant,
  to: instant,
  step: z.number().describe('In milliseconds; 0 for raw samples'),
  gap: z.number().describe('The longest `gap` of the series that were asked for'),
  series: z
    .array(
      z.object({
        tank: text.optional(),
        reading: text.optional().describe('A meter whose unit has changed has a series for each unit'),
        quantity: text,
        unit: text,
        limits: limits.optional().describe("A reading's, as they are today. A tank's are in /api/site"),
        gap: z.number().describe("At today's rate of polls, points more milliseconds apart have a null between them"),
        time: z.array(z.number()).describe('Milliseconds since 1970'),
        min: column,
        mean: column,
        max: column,
        uncertain: z.array(z.boolean()),
      }),
    )
    .describe('In the order asked for. One that was never stored is left out'),
});

export const marksView = z.object({
  alarms: z
    .array(
      changeView.extend({
        clearedAt: instant.optional(),
        concerns: z.array(text).describe('Those of the tanks and readings asked for that it is on, or that it blinds'),
      }),
    )
    .describe('The change that raised each'),
  movements: z.array(
    movementView.partial({ volume: true, spansGap: true }).extend({
      isOpen: z.literal(true).optional().describe('It has no amounts yet, and `end` is when it was last seen'),
    }),
  ),
  more: z.boolean().describe('Whether older ones were left out'),
});

const readingView = amountView.extend({
  reading: text.describe('Its device, channel and quantity, such as s1/7/gas_1'),
  device: text,
  channel: z.number(),
  quantity: text,
  unit: text,
  time: instant.optional().describe('Absent if an alarm waits for it, and it has not been read'),
  stale: z.boolean().describe('Whether a newer one is overdue. It is then not good'),
  meaning: coded('value').describe("What the instrument's manual says of a code"),
  tank: text.optional().describe('The tank whose gauge gives it'),
  limits,
  alarms: z.array(text).describe('Those on it, and on all that it passes through'),
});

export const readingsView = z.object({
  time: instant,
  readings: z.array(readingView),
  skipped: z.number(),
  pageSize: z.number(),
  total: z.number().describe('How many fit the question'),
  unread: z.array(text).describe('The devices that have given nothing since the start'),
});

export type TrendView = z.infer<typeof trendView>;
export type MarksView = z.infer<typeof marksView>;
export type ReadingView = z.infer<typeof readingView>;
export type ReadingsView = z.infer<typeof readingsView>;
