import { z } from 'zod';
import { field } from '../input/fields.ts';
import { comparisons, gateSchema } from '../input/gate.ts';
import type { MayBeUnusable } from '../input/unusable.ts';
import { PRIORITIES } from '../records/alarm-changes.ts';
import { limitsSchema } from '../tanks/settings.ts';
import type { Equipment } from '../tanks/tank-inputs.ts';
import { DAY, HOUR } from '../time/duration.ts';

const { section } = field;

export const alarmSchema = section({
  id: field.id(),
  tank: field.text().optional(),
  device: field.text().optional(),
  channel: field.integer(1, 255).optional(),
  quantity: field.text(),
  ...comparisons,
  risesFaster: field.positive().optional(),
  fallsFaster: field.positive().optional(),
  over: field.duration(1000, HOUR).optional(),
  stuckFor: field.duration(1000, 30 * DAY).optional(),
  within: field.margin().optional(),
  uncertain: field.flag().optional(),
  while: gateSchema.optional(),
  suppressedBy: field.distinct(field.text()).optional(),
  deadband: field.margin().default(0),
  delay: field.duration(0).default(0),
  offDelay: field.duration(0).optional(),
  priority: field.choice(PRIORITIES).default('medium'),
});

export const groupSchema = section({
  id: field.id(),
  name: field.name().optional(),
  tanks: z.array(field.text()).min(1, 'a group needs at least one tank'),
  limits: limitsSchema.optional(),
});

export type AlarmConfig = z.output<typeof alarmSchema> & MayBeUnusable & { limit?: string };
export type GroupConfig = z.output<typeof groupSchema>;

/** What the alarms need of the site. Its `alarms` are those that are written out, then those that `limits` stand for. */
export interface AlarmSettings extends Equipment {
  alarms: AlarmConfig[];
}
