import type { z } from 'zod';
import { field } from './fields.ts';

export const comparisons = {
  above: field.number().optional(),
  below: field.number().optional(),
  is: field.number().optional(),
  isNot: field.number().optional(),
};

/** A reading that says whether an alarm applies or a tank is idle, such as a pump's current. */
export const gateSchema = field.section({
  device: field.text(),
  channel: field.integer(1, 255).default(1),
  quantity: field.text(),
  ...comparisons,
});

export type Gate = z.output<typeof gateSchema>;

export function satisfies({ above, below, is, isNot }: Gate, value: number): boolean {
  if (is !== undefined) return value === is;
  if (isNot !== undefined) return value !== isNot;
  return value > (above ?? Number.POSITIVE_INFINITY) || value < (below ?? Number.NEGATIVE_INFINITY);
}
