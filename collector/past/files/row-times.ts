/** Reads the times of a file's rows. There may be millions, and their order can tell what one alone cannot. */
import { quote } from '../../input/cells.ts';
import { type DateOrder, instantsOf, type TimeFlaw, WrittenTimes } from '../../input/written-times.ts';
import { SECOND } from '../../time/duration.ts';
import type { Zone } from '../../time/zone.ts';
import { UsageError } from '../../words/errors.ts';
import { refuseRow } from './bad-row.ts';

const FLAWS: Record<TimeFlaw, (quoted: string) => string> = {
  'not a time': (quoted) => `${quoted} is not a time such as 2026-12-01 08:00:00`,
  'no such time': (quoted) => `there is no such time as ${quoted}`,
  'no such date': (quoted) => `there is no such date as ${quoted}`,
  'short year': (quoted) => `${quoted} needs its year in four digits`,
  'order unclear': (quoted) => `${quoted} may have the day or the month first; give --date-order dmy or mdy`,
};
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
  private readonly written: WrittenTimes;

  constructor(
    private readonly zone: Zone,
    private readonly latest: number,
    order?: DateOrder,
  ) {
    this.written = new WrittenTimes(order);
  }

  /** Rows that are still to be read may show whether the day or the month comes first. */
  learnFrom(texts: string[]): void {
    for (const text of texts) this.written.learnFrom(text);
  }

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
    const written = this.written.read(text);
    // Some of the file's dates would be right either way and some refused, so none of them is taken.
    if (written === 'order unclear') throw new UsageError(FLAWS[written](quote(text)));
    if (typeof written === 'string') refuseRow(text ? FLAWS[written](quote(text)) : 'it has no time');
    this.wasLocal ||= written.offset === undefined;
    return instantsOf(written, this.zone);
  }
}
