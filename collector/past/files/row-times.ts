/** Reads the times of a file's rows. There may be millions, and their order can tell what one alone cannot. */
import { quote } from '../../input/cells.ts';
import { DAY, HOUR, MINUTE, SECOND } from '../../time/duration.ts';
import { type LocalTime, localTimeOf } from '../../time/local-time.ts';
import type { Zone } from '../../time/zone.ts';
import { UsageError } from '../../words/errors.ts';
import { refuseRow } from './bad-row.ts';

export type DateOrder = 'dmy' | 'mdy';

const DATE_AND_CLOCK = /^([^\sT,]+)(?:[\sT,]+(.+))?$/;
const DATE = /^(\d{1,4})([-./])(\d\d?)\2(\d{1,4})$/;
const CLOCK = /^(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?\s*([AP]M)?\s*(?:(Z|UTC|GMT)?(?:([-+])(\d\d?):?(\d\d)?)?)$/i;
/** What is earlier was stamped by a clock that had lost its date. */
const EARLIEST = Date.UTC(2000, 0, 2);
/** So many steps one way show that a series is in order, whatever came before. */
const STEPS_IN_ORDER = 10;

/** How one series has gone through the file so far. */
export class Course {
  private last?: number;
  private step = 0;
  private stepsOneWay = 0;
  private hasTurned = false;

  follow(time: number): void {
    const step = time - (this.last ?? time);
    this.last = time;
    if (step === 0) return;
    const isTurn = step * this.step < 0;
    this.hasTurned ||= isTurn;
    this.stepsOneWay = isTurn ? 0 : this.stepsOneWay + 1;
    this.step = step;
  }

  /** Which of the two instants that show one local time comes next. Undefined if the rows are in no order. */
  choose(first: number, second: number): number | undefined {
    if (this.last === undefined || (this.hasTurned && this.stepsOneWay < STEPS_IN_ORDER)) return undefined;
    const direction = Math.sign(this.step || first - this.last);
    if (direction === 0) return undefined;
    const [near, far] = direction > 0 ? [first, second] : [second, first];
    // The same time again is a repeated row, unless the rows are as far apart as the clocks went back.
    const isAgain = near === this.last && Math.abs(this.step) < second - first;
    return (near - this.last) * direction > 0 || isAgain ? near : far;
  }
}

export class RowTimes {
  /** Whether any time has named no offset. */
  wasLocal = false;

  private lastText?: string;
  private lastInstants: number[] = [];
  private lastDate = { text: '', midnight: 0 };

  constructor(
    private readonly zone: Zone,
    private readonly latest: number,
    private readonly order?: DateOrder,
  ) {}

  read(text: string, course: Course): number {
    if (text !== this.lastText) [this.lastInstants, this.lastText] = [this.instantsOf(text), text];
    const [first, second] = this.lastInstants;
    if (first === undefined) refuseRow(`the clocks of ${this.zone.name} skipped ${quote(text)}; see --timezone`);
    const time =
      (second === undefined ? first : course.choose(first, second)) ??
      refuseRow(
        `the clocks of ${this.zone.name} showed ${quote(text)} twice; add its offset, or sort the rows by time`,
      );
    if (time < EARLIEST) refuseRow(`${quote(text)} is from a clock that had lost its date`);
    if (time > this.latest) refuseRow(`${quote(text)} is in the future`);
    course.follow(time);
    return time;
  }

  private instantsOf(text: string): number[] {
    if (/^\d{9,10}(\.\d+)?$/.test(text)) return [Math.round(SECOND * Number(text))];
    if (/^\d{13}$/.test(text)) return [Number(text)];
    const [, date = '', clock = '0:00'] = DATE_AND_CLOCK.exec(text) ?? [];
    const [, hour, minute, second = 0, fraction = '', half, utc, sign, hours, minutes = 0] = CLOCK.exec(clock) ?? [];
    if (!hour) refuseTime(text);
    const ofDay = (half ? (Number(hour) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hour)) * HOUR;
    const sinceMidnight = ofDay + Number(minute) * MINUTE + Number(second) * SECOND;
    if (sinceMidnight > DAY || Number(minute) > 59 || Number(second) > 59 || (half && Number(hour) > 12))
      refuseRow(`there is no such time as ${quote(text)}`);
    const local = this.midnightOf(date, text) + sinceMidnight + Number(fraction.padEnd(3, '0').slice(0, 3));
    if (sign) return [local - (sign === '-' ? -1 : 1) * (Number(hours) * HOUR + Number(minutes) * MINUTE)];
    return utc ? [local] : this.instantsShowing(local);
  }

  private midnightOf(date: string, text: string): LocalTime {
    if (date && date === this.lastDate.text) return this.lastDate.midnight;
    const [, first = '', mark, middle, last = ''] = DATE.exec(date) ?? refuseTime(text);
    if (first.length < 4 && last.length < 4) refuseRow(`${quote(text)} needs its year in four digits`);
    const order = first.length === 4 ? 'ymd' : (this.order ?? (mark === '.' ? 'dmy' : undefined));
    // Some of the file's dates would be right either way and some refused, so none of them is taken.
    if (!order)
      throw new UsageError(`${quote(text)} may have the day or the month first; give --date-order dmy or mdy`);
    const part = (letter: string) => Number([first, middle, last][order.indexOf(letter)]);
    const midnight =
      localTimeOf([part('y'), part('m'), part('d'), 0, 0, 0]) ?? refuseRow(`there is no such date as ${quote(text)}`);
    this.lastDate = { text: date, midnight };
    return midnight;
  }

  /** None in the hour that the clocks skip, and two in the one that they repeat. */
  private instantsShowing(local: LocalTime): number[] {
    const { zone } = this;
    this.wasLocal = true;
    const [before, after] = [zone.offsetAt(local - DAY), zone.offsetAt(local + DAY)];
    if (before === after) return [local - before];
    return [before, after].filter((offset) => zone.offsetAt(local - offset) === offset).map((offset) => local - offset);
  }
}

function refuseTime(text: string): never {
  return refuseRow(text ? `${quote(text)} is not a time such as 2026-12-01 08:00:00` : 'it has no time');
}
