/** Reads the times in a file of sales. */
import { quote } from '../input/cells.ts';
import { instantsOf, WrittenTimes } from '../input/written-times.ts';
import { DAY, HOUR, MINUTE } from '../time/duration.ts';
import { Zone } from '../time/zone.ts';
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

export const isTime = (typed: string) => new WrittenTimes().read(typed) !== 'not a time';

/** Whether 01/02/2026 is in January or February must be shown by another of `all`. */
export function timeReader(all: string[], zoneName: string, now: number): (typed: string) => SaleTime {
  const [times, zone] = [new WrittenTimes(), new Zone(zoneName)];
  for (const typed of all) times.learnFrom(typed);
  return (typed) => {
    const written = times.read(typed);
    if (typeof written === 'string')
      throw new UsageError(
        phrase(written === 'order unclear' ? 'sales_date_ambiguous' : 'sales_time_invalid', quote(typed)),
      );
    // A till may be late in changing its clock, and does not say which of a repeated hour it was. Either is in the same day.
    const after = (span: number) => {
      const local = Math.floor(written.local / MINUTE) * MINUTE + span;
      return instantsOf({ local, offset: written.offset }, zone)[0] ?? local - zone.offsetAt(local - DAY);
    };
    const time = after(0);
    if (time > now + SALE_LASTS) throw new UsageError(phrase('entry_in_future', typed));
    if (written.hasClock) return { time, from: time - SALE_LASTS, to: time + SALE_LASTS };
    // A day's total.
    return { time: after(12 * HOUR), from: time, to: after(DAY) };
  };
}
