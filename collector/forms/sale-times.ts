/** Reads the times in a file of sales. */
import { DateTime } from 'luxon';
import { quote } from '../input/cells.ts';
import { MINUTE } from '../time/duration.ts';
import { UsageError } from '../words/errors.ts';
import { phrase } from '../words/phrase.ts';

export interface SaleTime {
  /** A whole minute. */
  time: number;
  /** The stretch in which the sale left the tank. */
  from: number;
  to: number;
}

/** A till stamps a sale when it begins or when it is paid for, and by its own clock. */
export const SALE_LASTS = 10 * MINUTE;

const DATE = String.raw`(?<first>\d{1,4})(?<mark>[-./])(?<second>\d\d?)\k<mark>(?<third>\d{1,4})`;
const CLOCK = String.raw`(?<hour>\d\d?):(?<minute>[0-5]\d)(?::[0-5]\d(?:[.,]\d+)?)? ?(?<half>[AP]M)?`;
const OFFSET = String.raw`(?<offset>Z|[-+]\d\d(?::?\d\d)?)`;
const TIME = new RegExp(`^${DATE}(?:[ T,]+${CLOCK}${OFFSET}?)?$`, 'i');

type Parts = Partial<Record<'first' | 'mark' | 'second' | 'third' | 'hour' | 'minute' | 'half' | 'offset', string>>;

const partsOf = (typed: string): Parts => TIME.exec(typed)?.groups ?? {};

export const isTime = (typed: string) => TIME.test(typed);

/** Whether 01/02/2026 is in January or February must be shown by another of `all`. */
export function timeReader(all: string[], zone: string, now: number): (typed: string) => SaleTime {
  const yearLast = all.map(partsOf).filter(({ third }) => third?.length === 4);
  const hasDayIn = (place: 'first' | 'second') => yearLast.some((parts) => Number(parts[place]) > 12);
  const [isDayFirst, isMonthFirst] = [hasDayIn('first'), hasDayIn('second')];
  const dateOf = ({ first = '', mark, second = '', third = '' }: Parts, typed: string) => {
    const [one, two, three] = [first, second, third].map(Number);
    if (first.length === 4) return { year: one, month: two, day: three };
    if (third.length !== 4) throw invalid(typed);
    if (mark !== '.' && isDayFirst === isMonthFirst && one !== two)
      throw new UsageError(phrase('sales_date_ambiguous', quote(typed)));
    return mark === '.' || isDayFirst ? { year: three, month: two, day: one } : { year: three, month: one, day: two };
  };
  // A zone is slow to apply, so each hour is worked out only once.
  const hours = new Map<string, DateTime>();
  return (typed) => {
    const parts = partsOf(typed);
    const given = { ...dateOf(parts, typed), hour: hourOf(parts) };
    const key = JSON.stringify([given, parts.offset]);
    // Of an hour that the clocks repeat, a till does not say which it was. Either is in the same day.
    const start = hours.get(key) ?? DateTime.fromObject(given, { zone: zoneOf(parts) ?? zone });
    if (!start.isValid) throw invalid(typed);
    hours.set(key, start);
    const time = start.toMillis() + Number(parts.minute ?? 0) * MINUTE;
    if (time > now + SALE_LASTS) throw new UsageError(phrase('entry_in_future', typed));
    if (parts.hour) return { time, from: time - SALE_LASTS, to: time + SALE_LASTS };
    // A day's total.
    return { time: start.set({ hour: 12 }).toMillis(), from: time, to: start.plus({ days: 1 }).toMillis() };
  };
}

const invalid = (typed: string) => new UsageError(phrase('sales_time_invalid', quote(typed)));

const hourOf = ({ hour = '0', half }: Parts) =>
  half ? (Number(hour) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hour);

const zoneOf = ({ offset }: Parts) => offset && `UTC${offset.replace(/z/i, '').replace(/(\d\d)(\d\d)/, '$1:$2')}`;
