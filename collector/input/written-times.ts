/** Reads the dates and times in a file, as tills, loggers and spreadsheets write them. */
import { DAY, HOUR, MINUTE, SECOND } from '../time/duration.ts';
import { type LocalTime, localTimeOf } from '../time/local-time.ts';
import type { Zone } from '../time/zone.ts';

export type DateOrder = 'dmy' | 'mdy';

export interface WrittenTime {
  local: LocalTime;
  /** False for a date alone, which is read as its midnight. */
  hasClock: boolean;
  /** From UTC, if it names one. */
  offset?: number;
}

export type TimeFlaw = 'not a time' | 'no such time' | 'no such date' | 'short year' | 'order unclear';

const LONGEST = 64;
const DATE_AND_CLOCK = /^(.+?)(?:[\sT,]+(\d\d?:\d\d.*))?$/;
const CLOCK = /^(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?\s*([AP]M)?\s*(?:(Z|UTC|GMT)?(?:([-+])(\d\d?):?(\d\d)?)?)$/i;
const IN_DIGITS = /^(\d{1,4})([-./])(\d\d?)\2(\d{1,4})(?:\s?г\.?)?$/;
const IN_WORDS = [
  /^(?<day>\d\d?)[-\s](?<month>\p{L}{3,9})\.?[-\s,]+(?<year>\d{2,4})(?:\s?г\.?)?$/u,
  /^(?<month>\p{L}{3,9})\.?\s(?<day>\d\d?),?\s(?<year>\d{2,4})$/u,
];
const MONTHS = 'jan|янв feb|фев mar|мар apr|апр may|ма[йя] jun|июн jul|июл aug|авг sep|сен oct|окт nov|ноя dec|дек'
  .split(' ')
  .map((stems) => new RegExp(`^(${stems})`, 'i'));

/** The times of one file. There may be millions, so a date is worked out once for all the rows that it heads. */
export class WrittenTimes {
  private readonly shownOrders = new Set<DateOrder>();
  private lastDate = { text: '', midnight: 0 };

  /** Without an `order`, dates with points have the day first, and others the order that the file's dates show. */
  constructor(private readonly order?: DateOrder) {}

  /** Notes what a date such as 13/01/2026 shows. `read` does so too, but only for the rows that follow. */
  learnFrom(text: string): void {
    const [, first = '', mark, middle, last = ''] = IN_DIGITS.exec(split(text).date) ?? [];
    if (mark === '.' || first.length > 2 || last.length < 4) return;
    if (Number(first) > 12) this.shownOrders.add('dmy');
    if (Number(middle) > 12) this.shownOrders.add('mdy');
  }

  read(text: string): WrittenTime | TimeFlaw {
    const { date, clock } = split(text);
    const [, hour, minute, second = 0, fraction = '', half, utc, sign, hours, minutes = 0] =
      CLOCK.exec(clock ?? '0:00') ?? [];
    if (!hour) return 'not a time';
    const ofDay = (half ? (Number(hour) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hour)) * HOUR;
    const sinceMidnight = ofDay + Number(minute) * MINUTE + Number(second) * SECOND;
    if (sinceMidnight > DAY || Number(minute) > 59 || Number(second) > 59 || (half && Number(hour) > 12))
      return 'no such time';
    if (!date || date !== this.lastDate.text) {
      const midnight = this.midnightOf(date);
      if (typeof midnight === 'string') return midnight;
      this.lastDate = { text: date, midnight };
    }
    const local = this.lastDate.midnight + sinceMidnight + Number(fraction.padEnd(3, '0').slice(0, 3));
    const offset = sign ? (sign === '-' ? -1 : 1) * (Number(hours) * HOUR + Number(minutes) * MINUTE) : undefined;
    return { local, hasClock: clock !== undefined, offset: offset ?? (utc ? 0 : undefined) };
  }

  private midnightOf(date: string): LocalTime | TimeFlaw {
    const parts = IN_DIGITS.test(date) ? this.partsInDigits(date) : partsInWords(date);
    if (typeof parts === 'string') return parts;
    const [year = '', month, day] = parts;
    if (year.length < 4) return 'short year';
    return localTimeOf([Number(year), Number(month), Number(day), 0, 0, 0]) ?? 'no such date';
  }

  private partsInDigits(date: string): string[] | TimeFlaw {
    const [, first = '', mark, middle = '', last = ''] = IN_DIGITS.exec(date) ?? [];
    if (first.length === 4) return [first, middle, last];
    if (last.length < 4) return 'short year';
    this.learnFrom(date);
    const [shown, contrary] = this.shownOrders;
    const isPlain = mark === '.' || Number(first) === Number(middle);
    const order = this.order ?? (isPlain ? 'dmy' : contrary ? undefined : shown);
    if (!order) return 'order unclear';
    return order === 'dmy' ? [last, middle, first] : [last, first, middle];
  }
}

function split(text: string): { date: string; clock?: string } {
  const [, date = '', clock] = (text.length <= LONGEST && DATE_AND_CLOCK.exec(text)) || [];
  return { date, clock };
}

function partsInWords(date: string): string[] | TimeFlaw {
  const { day = '', month = '', year = '' } = IN_WORDS.map((form) => form.exec(date)?.groups).find(Boolean) ?? {};
  const number = MONTHS.findIndex((stems) => stems.test(month)) + 1;
  return number > 0 ? [year, String(number), day] : 'not a time';
}

/** Joins the cells of a date and a time of day. The date's may carry a time of its own, as midnight or as the whole of it. */
export function joinedTime(date: string, clock: string): string {
  return date && /^\d\d?:/.test(clock) ? `${split(date).date} ${clock}` : clock;
}

/** None in the hour that the clocks skip, and two in the one that they repeat. */
export function instantsOf({ local, offset }: Pick<WrittenTime, 'local' | 'offset'>, zone: Zone): number[] {
  if (offset !== undefined) return [local - offset];
  const [before, after] = [zone.offsetAt(local - DAY), zone.offsetAt(local + DAY)];
  if (before === after) return [local - before];
  return [before, after].filter((one) => zone.offsetAt(local - one) === one).map((one) => local - one);
}
