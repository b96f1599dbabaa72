/** The shapes that the API sends. The page imports their types, and the OpenAPI description their schemas. */

import { z } from 'zod';
import { TARGET_UNITS } from '../../collector/ledger/operation-entries.ts';
import { CHANGES, PRIORITIES, STATUSES } from '../../collector/records/alarm-changes.ts';
import { DUTY_SOURCES, TANK_STATES } from '../../collector/records/duty.ts';
import { LEAK_VERDICTS } from '../../collector/records/leak-tests.ts';
import { QUALITIES } from '../../collector/storage/history/series.ts';
import type { Code } from '../../collector/words/phrase.ts';
import { LANGUAGES } from '../../collector/words/words.ts';
import { ROLES } from '../access/users.ts';

export const instant = z.string().meta({ format: 'date-time' });

const text = z.string();
const language = z.enum(LANGUAGES);
const place = {
  tank: text.optional(),
  tanks: z.array(text).optional().describe('Every tank that depends on the part that it is about'),
  bus: text.optional(),
  device: text.optional(),
};
const codeView = z.object({
  code: text as z.ZodType<Code, Code>,
  values: z.array(z.unknown()).describe('Any may be a code with its own values'),
});
export const coded = (field: string) =>
  codeView.optional().describe(`The same as \`${field}\`, as a code. Absent where only the text was kept`);

export const sessionView = z.object({
  caller: z.object({ name: text, role: z.enum(ROLES), isUser: z.boolean() }).nullable(),
  language,
});

export const amountView = z.object({
  value: z.number().nullable().describe('Null exactly when the quality is bad'),
  quality: z.enum(QUALITIES),
  reason: text.optional(),
  cause: coded('reason'),
});

const basis = text.optional().describe('What it rests on, where there is a choice');

export const figureView = amountView.extend({
  time: instant,
  tank: text,
  product: text.optional(),
  quantity: text,
  unit: text,
  basis,
  stale: z.literal(true).optional(),
});

const tankInfoView = z.object({
  id: text,
  name: text.optional().describe('What people call it, if not by its id'),
  product: text.optional(),
  shape: z.enum(['table', 'vertical', 'horizontal', 'sphere', 'box']).optional(),
  height: z.number().optional().describe('The top of its table or geometry, in mm'),
  gauge: text.optional(),
  limits: z.array(
    z.object({
      alarm: text,
      name: text,
      quantity: text,
      side: z.enum(['above', 'below']),
      value: z.number(),
      moved: z
        .object({ from: z.number(), who: text, time: instant })
        .optional()
        .describe("If an operator has moved it from the site file's value"),
    }),
  ),
  entered: z.array(text).describe('The inputs that people enter'),
  lastEntered: z
    .array(z.object({ input: text, value: z.number(), at: z.number().optional(), who: text, time: instant }))
    .describe('The latest of each. `at` is the temperature of a density'),
});

export const siteView = z.object({
  name: text.optional(),
  timezone: text,
  revision: text,
  stores: z.array(text).describe('Those in use'),
  tanks: z.array(tankInfoView),
  groups: z.array(z.object({ id: text, name: text.optional(), tanks: z.array(text) })),
  alarms: z
    .array(z.object({ id: text, tank: text.optional(), meaning: codeView }))
    .describe('What each alarm that the site file writes out is about'),
});

export const dutyView = z.object({
  state: z.enum(TANK_STATES),
  why: z.enum(DUTY_SOURCES).describe('What has set it'),
  since: instant,
  who: text.optional(),
  expects: z.enum(['receipt', 'dispatch']).optional().describe('The direction in which a plan has it move'),
});

const leakView = z.object({
  state: z.enum(LEAK_VERDICTS),
  rate: z.number().optional().describe('The loss that was measured, L/h; a gain is negative'),
  ruledOut: z.number().optional().describe('For a tight tank: a faster loss than this is ruled out, L/h'),
  hours: z.number().optional().describe('The hours of quiet that the verdict rests on'),
  time: instant.optional().describe('When it was last proved'),
  reason: text.optional().describe('Why the tank is untested'),
  cause: coded('reason'),
});

const progressView = z.object({
  direction: z.enum(['receipt', 'dispatch']),
  other: text.optional().describe('The other tank of a transfer'),
  target: z.object({ quantity: z.enum(Object.keys(TARGET_UNITS)), value: z.number() }),
  left: z.number().optional().describe("In the target's unit, and negative past it"),
  done: z.number().optional().describe('The share of the way that has been gone; 1 at the target'),
  expectedEnd: instant.optional(),
  isUncertain: z.literal(true).optional(),
});

const tankView = z.object({
  id: text,
  time: instant.optional().describe('Absent until its level has been read'),
  stale: z.boolean().describe('Whether newer figures are overdue'),
  watched: z.boolean().describe('Whether each of its limits is being judged from a good, fresh input'),
  reason: text.optional().describe('Why it is not watched'),
  cause: coded('reason'),
  figures: z.record(text, amountView.extend({ basis: z.literal('entered').optional() })),
  plan: progressView.optional().describe('The plan that it is in'),
  leak: leakView.optional().describe("The leak test's verdict. It is absent if the tank's table cannot be used"),
  duty: dutyView.optional().describe('Absent for a tank that is open because nothing says otherwise'),
});

export const alarmView = z.object({
  alarm: text,
  status: z.enum(STATUSES),
  active: z.boolean().describe('Whether its condition holds'),
  judged: z
    .boolean()
    .describe('False while it has nothing to be judged from; `status` and `active` are then the last known'),
  priority: z.enum(PRIORITIES),
  text: text.describe('Empty if it has never been judged'),
  phrase: coded('text'),
  ...place,
  raisedAt: instant.optional(),
  who: text.optional(),
  comment: text.optional(),
  until: instant.optional(),
});

export const changeView = z.object({
  id: text,
  time: instant,
  alarm: text,
  change: z.enum(CHANGES),
  status: z.enum(STATUSES),
  state: z.enum(['active', 'cleared']),
  priority: z.enum(PRIORITIES),
  value: z.number().nullable(),
  text,
  phrase: coded('text'),
  ...place,
  who: text.optional(),
  comment: text.optional(),
  until: instant.optional(),
});

export const changePageView = z.object({
  changes: z.array(changeView),
  more: text.optional().describe('Pass it as `before` to go on'),
});

const healthStatus = z.enum(['ok', 'degraded', 'down']);

export const stateView = z.object({
  time: instant,
  revision: text.describe('When it changes, /api/site may have'),
  health: healthStatus,
  tanks: z.array(tankView),
  totals: z.array(
    z.object({ product: text.optional(), tanks: z.number(), volume: amountView, mass: amountView, room: amountView }),
  ),
  alarms: z.array(alarmView).describe('Those that are not normal'),
});

export const movementView = z.object({
  tank: text,
  product: text.optional(),
  kind: z.enum(['receipt', 'dispatch']),
  start: instant,
  end: instant,
  volume: z.number(),
  standardVolume: z.number().optional(),
  mass: z.number().optional(),
  spansGap: z.boolean(),
});

export const profileView = z.array(z.object({ height: z.number(), temperature: amountView.extend({ basis }) }));

export const curveView = z.array(z.object({ level: z.number(), volume: z.number() }));

const counted = z.object({ alarm: text, count: z.number() });

export const alarmLoadView = z.object({
  from: instant,
  to: instant,
  alarms: z.number(),
  meanPer10Minutes: z.number(),
  mostIn10Minutes: z.number(),
  intervals: z.array(z.object({ time: instant, count: z.number() })),
  floods: z.array(z.object({ from: instant, to: instant, count: z.number() })),
  frequent: z.array(counted),
  chattering: z.array(counted),
  standing: z.array(z.object({ alarm: text, since: instant, status: text })),
});

const deviceHealthView = z.object({
  id: text,
  problem: text.optional(),
  cause: coded('problem'),
  polls: z.number(),
  skippedTurns: z.number(),
  requests: z.number(),
  replies: z.number(),
  staleReplies: z.number(),
  timeouts: z.number(),
  crcErrors: z.number(),
  exceptions: z.number(),
  note: z.string().optional(),
  meanReplyMs: z.number().optional(),
  secondsSinceValues: z.number(),
});

const busHealthView = z.object({
  id: text,
  pid: z.number().optional(),
  host: text.optional(),
  restarts: z.number(),
  problem: text.optional(),
  cause: coded('problem'),
  load: z.number().optional(),
  backlog: z.record(text, z.number()).optional(),
  devices: z.array(deviceHealthView).optional(),
});

export const healthView = z.object({
  status: healthStatus,
  pid: z.number().optional(),
  problems: z.array(z.object({ alarm: text, text, phrase: coded('text') })).optional(),
  underRepair: z.array(text).optional().describe('The tanks whose alarms are out of service for repair, if any'),
  stores: z
    .record(
      text,
      z.object({ state: z.enum(['sound', 'unknown', 'failing']), cause: text.optional(), phrase: coded('cause') }),
    )
    .optional(),
  buses: z.array(busHealthView).optional(),
});

export type SessionView = z.infer<typeof sessionView>;
export type AmountView = z.infer<typeof amountView>;
export type TankInfo = z.infer<typeof tankInfoView>;
export type SiteView = z.infer<typeof siteView>;
export type TankView = z.infer<typeof tankView>;
export type AlarmView = z.infer<typeof alarmView>;
export type ChangeView = z.infer<typeof changeView>;
export type ChangePage = z.infer<typeof changePageView>;
export type StateView = z.infer<typeof stateView>;
export type MovementView = z.infer<typeof movementView>;
export type ProfileView = z.infer<typeof profileView>;
export type CurveView = z.infer<typeof curveView>;
export type AlarmLoadView = z.infer<typeof alarmLoadView>;
export type HealthView = z.infer<typeof healthView>;
