import type { z } from 'zod';
import { field } from './fields.ts';

/** In minutes since midnight. `to` comes before `from` if the hours span midnight. */
export const hoursSchema = field.scalar(
  (text) => {
    const clock = (part = '') => {
      const [, hour, minute] = /^([01]?\d|2[0-3]|24(?=:00)):([0-5]\d)$/.exec(part.trim()) ?? [];
      return 60 * Number(hour) + Number(minute);
    };
    const [from = Number.NaN, to = Number.NaN, ...rest] = text.split(/[-–]/).map(clock);
    return from < 24 * 60 && to >= 0 && from !== to && rest.length === 0 ? { from, to } : undefined;
  },
  (text) => `expected hours such as 08:00-20:00 or 20:00-08:00, found "${text}"`,
);

export type Hours = z.output<typeof hoursSchema>;
