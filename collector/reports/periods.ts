import { DateTime } from 'luxon';
import type { SiteConfig } from '../input/site-settings.ts';
import { parseTime } from '../input/typed-time.ts';
import type { Period } from '../storage/history/series.ts';
import { UsageError } from '../words/errors.ts';
import { phrase } from '../words/phrase.ts';

export const SPANS = ['shift', 'day', 'month'] as const;
export type Span = (typeof SPANS)[number];

/** The shift, day or month of the site that holds a typed time. A month may also be typed as 2026-12 or 12.2026. */
export function periodAround(unit: Span, typed: string, site: SiteConfig): Period {
  const text =
    unit === 'month' ? typed.replace(/^(\d{4}-\d\d?)$/, '$1-01').replace(/^(\d\d?\.\d{4})$/, '01.$1') : typed;
  return periodHolding(unit, parseTime(`--${unit}`, text, site.timezone), site);
}

export function periodHolding(unit: Span, instant: number, { timezone: zone, shifts }: SiteConfig): Period {
  const time = DateTime.fromMillis(instant, { zone });
  if (unit !== 'shift')
    return {
      from: time.startOf(unit).toMillis(),
      to: time
        .startOf(unit)
        .plus({ [unit]: 1 })
        .startOf(unit)
        .toMillis(),
    };
  const starts = [-1, 0, 1]
    .flatMap((days) =>
      shifts.map((start) =>
        time
          .plus({ days })
          .set({ ...start, second: 0, millisecond: 0 })
          .toMillis(),
      ),
    )
    .sort((one, other) => one - other);
  const [from, to] = [
    starts.findLast((start) => start <= time.toMillis()),
    starts.find((start) => start > time.toMillis()),
  ];
  if (from === undefined || to === undefined) throw new UsageError(phrase('shifts_not_set'));
  return { from, to };
}
