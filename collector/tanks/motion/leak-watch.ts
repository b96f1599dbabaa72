import { MINUTE } from '../../time/duration.ts';
import { fitLoss, type Loss } from './loss-fit.ts';
import { addToRecord, doubtsOf, type RestRecord, recordFor } from './rest-record.ts';
import type { Sample } from './stock.ts';

/** 'unknown' proves nothing, and leaves an alarm as it is. The rate is in L/h. */
export type Leak = { state: 'unknown' | 'tight' } | { state: 'leaking'; rate: number };

export interface LeakState {
  verdict: Leak;
  /** Outlives movements: a tank that has leaked needs more proof to be called tight. */
  hasLeaked: boolean;
  disturbedAt?: number;
  record?: RestRecord;
}

/** For the product to mix and the thermometer to catch up after a movement. */
const SETTLING_TIME = 30 * MINUTE;
const FEWEST_SPELLS = 9;
/** In spells. The short windows find a fast leak soon after it begins; the whole record finds a slow one. */
const WINDOWS = [Number.POSITIVE_INFINITY, 36, 18, FEWEST_SPELLS];
/** Standard deviations that make a proof. The test is repeated after every spell, so it takes more than usual. */
const PROOF = 3.5;

/** 0.76 L/h up to 30 L/mm, a tank of some 60 m³; beyond that it grows as a tank's volume does with its surface. */
const defaultLeakRate = (perMm: number) => 0.76 * Math.max(1, perMm / 0.03) ** 1.5;

/** Judges whether a tank at rest is losing product. */
export class LeakWatch {
  constructor(
    private readonly leakRate: number | undefined,
    readonly state: LeakState = { verdict: { state: 'unknown' }, hasLeaked: false },
  ) {}

  /** A movement ends the rest, and what was known of it. */
  disturb(at: number): void {
    Object.assign(this.state, { verdict: { state: 'unknown' }, disturbedAt: at, record: undefined });
  }

  /** The figures step with no product moving, as at a new density or table. Call it before the first such sample. */
  restate(): void {
    this.state.record = undefined;
  }

  /** A tank that was tight is not known to be so while it cannot be judged. */
  interrupt(): void {
    if (this.state.verdict.state === 'tight') this.state.verdict = { state: 'unknown' };
  }

  observe(sample: Sample): void {
    const { state } = this;
    if (state.disturbedAt !== undefined && sample.at - state.disturbedAt < SETTLING_TIME) return;
    if (sample.volume <= 0) {
      this.disturb(sample.at);
      return;
    }
    const record = recordFor(sample, state.record);
    if (record !== state.record || sample.at - record.lastAt > SETTLING_TIME) this.interrupt();
    state.record = record;
    if (addToRecord(record, sample) && record.spells.length >= FEWEST_SPELLS) this.judge(record, sample);
  }

  private judge(record: RestRecord, sample: Sample): void {
    const { state } = this;
    const target = this.leakRate ?? defaultLeakRate(sample.perMm);
    const doubts = doubtsOf(record, sample);
    for (const window of WINDOWS) {
      const spells = record.spells.slice(-window);
      const loss = fitLoss(spells, doubts);
      if (!provesLeak(loss, target)) continue;
      // Spells from before the leak began would water it down, and might clear it.
      if (state.verdict.state !== 'leaking') record.spells = spells;
      state.verdict = { state: 'leaking', rate: loss.rate };
      state.hasLeaked = true;
      return;
    }
    if (provesTight(fitLoss(record.spells, doubts), state.hasLeaked ? target / 2 : target)) {
      state.verdict = { state: 'tight' };
      state.hasLeaked = false;
    }
  }
}

/** The line is drawn at half the rate to catch, so that a leak of that rate is as far from it as a tight tank. */
const provesLeak = ({ rate, doubt, sustained }: Loss, target: number) =>
  rate > Math.max(target / 2, PROOF * doubt) && sustained > rate / 3;

/** A gain proves nothing more than no loss does: it is an error of measurement, or water coming in. */
const provesTight = ({ rate, doubt }: Loss, target: number) =>
  rate < target / 2 && Math.max(rate, 0) + PROOF * doubt < target;
