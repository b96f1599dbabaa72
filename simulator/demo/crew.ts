/** What the people at the demo's depot enter, as they would type it. */
import type { Typed } from '../../collector/forms/situation.ts';
import type { SiteConfig } from '../../collector/input/site-settings.ts';
import type { FormKind } from '../../collector/ledger/entries.ts';
import { periodAround } from '../../collector/reports/periods.ts';
import { DAY, HOUR, MINUTE } from '../../collector/time/duration.ts';
import type { Language } from '../../collector/words/words.ts';
import { Random } from '../random.ts';
import { LABORATORY_TANKS } from './farm.ts';
import { amountOf, contentsAt, DENSITIES, type DemoTank, latestPumping, type Pumping, TANKS } from './tanks.ts';
import { DEMO_WORDS, productName } from './words.ts';

export interface Chore {
  time: number;
  who: string;
  kind: FormKind;
  typed: Typed;
}

const SHIFTS = 4;
const SAMPLED_EVERY = 5 * DAY;
/** One receipt's waybill in so many overstates what came. */
const SHORT_DELIVERY = { oneIn: 6, share: 0.006 };

export class Crew {
  private readonly random = new Random(1);
  private readonly shiftStarts: number[] = [];

  /** It works from `from` to the demo's first start, `origin`. All times are the clock's. */
  constructor(
    site: SiteConfig,
    private readonly language: Language,
    private readonly from: number,
    private readonly origin: number,
  ) {
    const endOfShift = (time: number) => periodAround('shift', new Date(time).toISOString(), site).to;
    if (site.shifts.length === 0) return;
    for (let start = endOfShift(from + HOUR); start < origin; start = endOfShift(start)) this.shiftStarts.push(start);
  }

  onDutyAt(time: number): string {
    return this.words.shift(1 + (this.shiftStarts.filter((start) => start <= time).length % SHIFTS));
  }

  /** In order of time. */
  chores(): Chore[] {
    const atTanks = Object.entries(TANKS).flatMap(([id, tank]) => this.pumpings(id, tank));
    return [...this.samples(), ...atTanks, ...this.rounds()]
      .filter(({ time }) => time < this.origin)
      .sort((one, other) => one.time - other.time);
  }

  private get words() {
    return DEMO_WORDS[this.language];
  }

  private chore(time: number, kind: FormKind, typed: Typed, who = this.onDutyAt(time)): Chore {
    return { time, who, kind, typed };
  }

  private samples(): Chore[] {
    const chores: Chore[] = [];
    for (let time = this.origin - DAY; time > this.from - SAMPLED_EVERY; time -= SAMPLED_EVERY) {
      for (const tank of LABORATORY_TANKS) {
        const density = DENSITIES[TANKS[tank].product] + this.random.uniform(-0.5, 0.5);
        const typed = { tank, input: 'density', value: density.toFixed(1), at: '15' };
        chores.push(this.chore(Math.max(time, this.from), 'value', typed, this.words.laboratory));
      }
    }
    return chores;
  }

  /** Each shift takes over, writes a note, and dips the next tank that is standing still. */
  private rounds(): Chore[] {
    const tanks = Object.entries(TANKS);
    return this.shiftStarts.flatMap((start, count) => {
      const { notes } = this.words;
      const paperwork = [
        this.chore(start - 2 * MINUTE, 'handover', { taker: this.onDutyAt(start) }),
        this.chore(start + 40 * MINUTE, 'note', { text: notes[count % notes.length] }),
      ];
      const [id, tank] = tanks[count % tanks.length] as [string, DemoTank];
      const time = start + 2 * HOUR - this.origin;
      if ((latestPumping(tank, time + HOUR)?.end ?? Number.NEGATIVE_INFINITY) > time - HOUR) return paperwork;
      const level = contentsAt(tank, time, this.random).level + this.random.normal();
      return [...paperwork, this.chore(this.origin + time, 'dip', { tank: id, level: level.toFixed(0) })];
    });
  }

  private pumpings(id: string, tank: DemoTank): Chore[] {
    const chores: Chore[] = [];
    const change = (time: number, { product }: Pumping) =>
      this.chore(time, 'product', { tank: id, product: productName(product, this.language) });
    for (let pumping = latestPumping(tank, 0); pumping; ) {
      const [start, before] = [this.origin + pumping.start, latestPumping(tank, pumping.start - 1)];
      if (start < this.from + HOUR) {
        if (pumping.product !== tank.product) chores.push(change(this.from, pumping));
        break;
      }
      if (pumping.product !== before?.product) chores.push(change(start - 30 * MINUTE, pumping));
      if (pumping.isPlanned) chores.push(...this.paperwork(id, tank, pumping));
      pumping = before;
    }
    return chores;
  }

  private paperwork(id: string, tank: DemoTank, pumping: Pumping): Chore[] {
    const [start, end] = [this.origin + pumping.start, this.origin + pumping.end];
    const direction = pumping.to > pumping.from ? 'receipt' : 'dispatch';
    const { volume, mass } = amountOf(tank, pumping);
    const isShort = direction === 'receipt' && this.random.uniform() < 1 / SHORT_DELIVERY.oneIn;
    const error = 0.0007 * this.random.normal() + (isShort ? SHORT_DELIVERY.share : 0);
    const number = 4100 + Math.round((end - this.from) / HOUR);
    const waybill = { tank: id, direction, mass: (mass * (1 + error)).toFixed(0), number: `${number}` };
    return [
      this.chore(start - 5 * MINUTE, 'plan', { tank: id, operation: direction, volume: volume.toFixed(0) }),
      this.chore(end + 25 * MINUTE, 'finish', { tank: id }),
      this.chore(end + 45 * MINUTE, 'ticket', waybill),
    ];
  }
}
