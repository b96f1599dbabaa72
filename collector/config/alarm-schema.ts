import { z } from 'zod';
import { DAY, HOUR } from '../duration.ts';
import { field } from './fields.ts';

const { section } = field;

/** From the lowest. */
export const PRIORITIES = ['low', 'medium', 'high', 'critical'] as const;

const margin = () => field.number().refine((value) => value >= 0, 'cannot be negative');

const comparisons = {
  above: field.number().optional(),
  below: field.number().optional(),
  is: field.number().optional(),
  isNot: field.number().optional(),
};

/** A reading that says whether an alarm applies, such as a pump's current. */
const gateSchema = section({
  device: field.text(),
  channel: field.integer(1, 255).default(1),
  quantity: field.text(),
  ...comparisons,
});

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
  within: margin().optional(),
  uncertain: field.flag().optional(),
  while: gateSchema.optional(),
  suppressedBy: field.distinct(field.text()).optional(),
  deadband: margin().default(0),
  delay: field.duration(0).default(0),
  offDelay: field.duration(0).optional(),
  priority: field.choice(PRIORITIES).default('medium'),
});

const priority = () => field.choice(PRIORITIES).optional();

/** The usual alarms of a tank, in short. Nothing has a default here, so that a tank can override its group key by key. */
export const limitsSchema = section({
  HH: field.positive().optional(),
  H: field.positive().optional(),
  L: field.positive().optional(),
  LL: field.positive().optional(),
  water: field.positive().optional(),
  rise: field.positive().optional(),
  fall: field.positive().optional(),
  timeToHH: field.duration(1000).optional(),
  deadband: margin().optional(),
  delay: field.duration(0).optional(),
  offDelay: field.duration(0).optional(),
  priorities: section({
    HH: priority(),
    H: priority(),
    L: priority(),
    LL: priority(),
    water: priority(),
    rise: priority(),
    fall: priority(),
    timeToHH: priority(),
  }).optional(),
});

export const groupSchema = section({
  id: field.id(),
  tanks: z.array(field.text()).min(1, 'a group needs at least one tank'),
  limits: limitsSchema.optional(),
});

export type Gate = z.output<typeof gateSchema>;
export type Limits = z.output<typeof limitsSchema>;
