import { toDigits } from '../../../records/digits.ts';
import { type Leak, untested } from '../../../records/leak-tests.ts';
import { DAY } from '../../../time/duration.ts';
import { type Phrase, phrase } from '../../../words/phrase.ts';
import type { Sample } from '../stock.ts';
import { type Lot, pooled, stillCounting, type Window, windowsOf, withoutRate } from './leak-pool.ts';
import { arePausesSpoilt, Pauses } from './pauses.ts';
import { type Progress, QuietPeriods, type QuietState } from './quiet-periods.ts';
import { type Basis, isCorrected } from './rest-record.ts';
import { type Proof, proofIn, ruledOutBy } from './verdicts.ts';

export interface LeakState {
  verdict: Leak;
  quiet: QuietState;
  /** The quiet periods that have ended, oldest first, and what they were judged on. */
  pool: Lot[];
  basis?: Basis;
  /** When the tank was last still, or else first seen, and when its verdict was last proved. */
  stillAt?: number;
  provedAt?: number;
  /** L/h: a leak that has been found, and not yet been shown to be over. */
  leaked?: number;
}

/** Any verdict but 'leaking' is out of date after this long. */
const VERDICT_LASTS = 3 * DAY;

const GATHERING = untested(phrase('leak_test_gathering'));
const NEVER_STILL = untested(phrase('leak_test_never_still'));
const EMPTY = untested(phrase('leak_test_empty'));
/** Reasons that are over as soon as a spell goes by without them. */
const PASSING: Phrase['code'][] = ['leak_test_empty', 'leak_test_frozen'];

/** 0.76 L/h up to 30 L/mm, a tank of some 60 m³; beyond that it grows as a tank's volume does with its surface. */
const defaultLeakRate = (perMm: number) => 0.76 * Math.max(1, perMm / 0.03) ** 1.5;

/** Judges from a tank's quiet periods whether it is losing product. */
export class LeakWatch {
  private current!: LeakState;
  private periods!: QuietPeriods;
  private pauses!: Pauses;

  constructor(
    private readonly leakRate: number | undefined,
    saved?: LeakState,
  ) {
    if (saved?.pool) this.resume(saved);
    // An earlier release kept no pool. Of its state, only a leak still counts.
    else this.startAfresh(saved?.verdict.state === 'leaking' ? saved.verdict.rate : undefined);
  }

  get state(): LeakState {
    return this.current;
  }

  /** For when nothing that is known of the tank holds any longer. */
  startAfresh(leaked?: number): void {
    this.resume({ verdict: GATHERING, quiet: {}, pool: [], leaked });
  }

  /** Takes in a sample of a movement. */
  disturb(sample: Sample): void {
    this.periods.disturb(sample);
    this.pauses.observe(sample);
    this.age(sample.at);
  }

  /** The figures step with no product moving, as at a new density or table. Call it before the first such sample. */
  restate(): void {
    this.periods.end();
    this.pauses.end();
  }

  /** Takes in a sample at rest. `wallOffset` turns the tank's own clock into the wall clock. */
  observe(sample: Sample, wallOffset: number): void {
    if (sample.volume <= 0) {
      this.periods.disturb(sample);
      this.withhold(EMPTY);
      return;
    }
    const progress = this.periods.observe(sample);
    this.pauses.observe(sample);
    if (progress) this.judge(progress, sample, wallOffset);
    this.age(sample.at);
  }

  private resume(state: LeakState): void {
    this.current = state;
    const addToPool = (lot: Lot, basis: Basis) => {
      this.adopt(basis);
      state.pool = pooled(state.pool, lot);
    };
    this.periods = new QuietPeriods(state.quiet, addToPool);
    this.pauses = new Pauses(state.quiet, (lot) => addToPool(lot, 'standardVolume'));
  }

  private age(at: number): void {
    const { state } = this;
    state.stillAt ??= at;
    if (at - state.stillAt > VERDICT_LASTS) this.withhold(NEVER_STILL);
  }

  /** A leak stands until it is shown to be over. */
  private withhold(verdict: Leak): void {
    if (this.state.verdict.state !== 'leaking') this.state.verdict = verdict;
  }

  /** How a thermometer errs in a corrected figure says nothing of one that is not. */
  private adopt(basis: Basis): void {
    const { state } = this;
    if (state.basis && state.basis !== basis && !(isCorrected(state.basis) && isCorrected(basis))) state.pool = [];
    state.basis = basis;
  }

  private judge({ lot, hindrance, layer, plain }: Progress, { at, perMm }: Sample, wallOffset: number): void {
    const { state } = this;
    if (lot || hindrance) state.stillAt = at;
    if (hindrance) this.withhold(untested(phrase(`leak_test_${hindrance}`)));
    else if (state.verdict.state === 'untested' && PASSING.includes(state.verdict.why.code)) this.withhold(GATHERING);
    const basis = state.quiet.record?.basis;
    if (!lot || !basis) return;

    this.adopt(basis);
    state.pool = stillCounting(state.pool, at);
    const windows = windowsOf([...state.pool, lot], isCorrected(basis), plain);
    const target = this.leakRate ?? defaultLeakRate(perMm);
    // A leak that was only just proved must not be cleared by the next small change in the figures.
    const limit = state.leaked === undefined ? target : Math.min(target, Math.max(target, state.leaked) / 2);
    const proof = proofIn(windows, { target, limit, hasSmallSales: arePausesSpoilt(state.quiet, at) });
    const isLayered = layer !== undefined && at - (state.quiet.deliveries?.receivedAt ?? -Infinity) < VERDICT_LASTS;
    if (proof && (basis !== 'volume' || proof.state === 'leaking')) this.declare(proof, at, wallOffset);
    else if (state.verdict.state === 'untested' || at - (state.provedAt ?? at) > VERDICT_LASTS)
      this.withhold(untested(whyUnproved(windows, basis, isLayered, limit)));
  }

  private declare({ state: found, window }: Proof, at: number, wallOffset: number): void {
    const { state } = this;
    if (found === 'gaining' && state.verdict.state === 'leaking') return;
    // The time before a leak began would water it down, and the time before it ended would bring it back.
    if (found !== 'tight' || state.leaked !== undefined || state.verdict.state === 'gaining')
      state.pool = state.pool.map((lot, index) => (index < window.first ? withoutRate(lot) : lot));
    if (found !== 'gaining') state.leaked = found === 'leaking' ? window.rate : undefined;
    state.provedAt = at;
    state.verdict = {
      state: found,
      rate: found === 'tight' ? Math.round(100 * window.rate) / 100 : toDigits(window.rate, 2),
      ...(found === 'tight' && { ruledOut: roundedUp(ruledOutBy(window)) }),
      hours: Math.round(window.hours),
      time: Math.round(at + wallOffset),
    };
  }
}

const roundedUp = (rate: number) => (rate < 10 ? Math.ceil(100 * rate) / 100 : Math.ceil(rate));

function whyUnproved(windows: Window[], basis: Basis, isLayered: boolean, limit: number): Phrase {
  if (basis === 'volume') return phrase('leak_test_no_temperature');
  if (isLayered) return phrase('leak_test_settling');
  const ruledOut = Math.min(...windows.map(ruledOutBy));
  return ruledOut < limit
    ? phrase('leak_test_unclear')
    : phrase('leak_test_imprecise', roundedUp(ruledOut), toDigits(limit, 2));
}
