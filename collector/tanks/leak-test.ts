import type { Duty } from '../records/duty.ts';
import type { Figures } from '../records/figures.ts';
import { type Leak, untested } from '../records/leak-tests.ts';
import type { Movement } from '../records/tank-records.ts';
import { DAY, HOUR, MINUTE } from '../time/duration.ts';
import { phrase } from '../words/phrase.ts';
import type { LeakWatch } from './motion/leaks/leak-watch.ts';
import type { Tank } from './tank.ts';

export interface LeakTestState {
  /** The wall time of the last usable volume. */
  seenAt?: number;
  /** What holds the verdict back. */
  hold?: 'repair' | 'lost_product';
  /** The last result that was stored. */
  stored?: { state: Leak['state']; why?: string; time: number };
}

/** What the leak test needs of a poll. */
interface Polled {
  /** Undefined if the level was not followed. */
  stoodFor?: number;
  open?: Movement;
  finished: Movement[];
  figures: Figures;
}

const LONGEST_BLINDNESS = HOUR;
/** A pump's signal may come this much later than the fall in the level. */
const SIGNAL_DELAY = 2 * MINUTE;
/** mm. A smaller movement may be a float that slips. */
const LEAST_MOVEMENT = 10;
/** One reason for having no verdict may give way to another at every spell. */
const REASONS_APART = 6 * HOUR;

const OFF = untested(phrase('leak_test_off'));
const NO_VOLUME = untested(phrase('leak_test_no_volume'));
const HELD = { repair: untested(phrase('leak_test_repair')), lost_product: untested(phrase('leak_test_lost_product')) };

/** A tank's leak test as people see it: the verdict in the light of what the tank should be doing, and what to store. */
export class LeakTest {
  readonly state: LeakTestState;

  constructor(
    private readonly tank: Pick<Tank, 'leakDetection'>,
    private readonly watch: () => LeakWatch,
    saved?: LeakTestState,
  ) {
    this.state = { ...saved };
  }

  /** It is the same object for as long as it does not change. */
  verdictAt(time: number): Leak {
    const { hold, seenAt = -Infinity } = this.state;
    const { verdict } = this.watch().state;
    if (!this.tank.leakDetection) return OFF;
    if (hold === 'repair') return HELD.repair;
    if (verdict.state === 'leaking') return verdict;
    if (time - seenAt > LONGEST_BLINDNESS) return NO_VOLUME;
    return hold ? HELD[hold] : verdict;
  }

  follow({ stoodFor, open, finished, figures }: Polled, time: number, duty?: Duty): void {
    const { state } = this;
    const volume = figures.volume?.value;
    if (stoodFor !== undefined && volume != null) state.seenAt = time;
    if (duty?.state === 'repair') state.hold = 'repair';
    else if (state.hold === 'repair') this.release();
    const movement = finished[0] ?? open;
    if (!movement || movement.volume * (figures.level?.value ?? 0) < LEAST_MOVEMENT * (volume ?? 0)) return;
    // A tank that has drained down to a hole is still, and seems tight, until it is filled above the hole.
    if (duty && isIdleLoss(movement, duty, time)) state.hold = 'lost_product';
    else if (state.hold === 'lost_product' && movement.kind === 'receipt') this.release();
  }

  /** Says whether a verdict is to be stored, and if so takes it as stored. */
  isDue(verdict: Leak, time: number): boolean {
    const why = verdict.state === 'untested' ? verdict.why.code : undefined;
    this.state.stored ??= { state: 'untested', why, time };
    const { stored } = this.state;
    const wait = verdict.state !== stored.state ? 0 : why === stored.why ? DAY : REASONS_APART;
    if (Math.abs(time - stored.time) < wait) return false;
    this.state.stored = { state: verdict.state, why, time };
    return true;
  }

  private release(): void {
    const watch = this.watch();
    if (this.state.hold === 'repair' || watch.state.verdict.state !== 'leaking') watch.startAfresh();
    this.state.hold = undefined;
  }
}

function isIdleLoss({ kind, start, end }: Movement, { state, since }: Duty, time: number): boolean {
  if (kind !== 'dispatch' || state !== 'idle') return false;
  return start >= since ? time - start > SIGNAL_DELAY : end - since > SIGNAL_DELAY;
}
