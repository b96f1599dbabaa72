import type { Leak } from '../../records/leak-tests.ts';
import type { Movement } from '../../records/tank-records.ts';
import { MINUTE } from '../../time/duration.ts';
import { type BreathingState, breathe, startBreathing } from './breathing.ts';
import { EchoGate } from './echo-gate.ts';
import { FlowMeter } from './flow-meter.ts';
import { type LeakState, LeakWatch } from './leaks/leak-watch.ts';
import { LevelFilter } from './level-filter.ts';
import { followRest, type Rest, rebaseRest, startRest } from './rest.ts';
import { SteadyFlow } from './steady-flow.ts';
import { LEAST_MOVEMENT, type Step, startAverage } from './step.ts';
import { type Amounts, restating, type Sample, type Stock } from './stock.ts';
import { type ClockState, TankClock } from './tank-clock.ts';
import { followTransfer, meanFlow, noteFlow, pace, rebaseTransfer, startTransfer, type Transfer } from './transfer.ts';

export type { Stock };

export interface MotionOptions {
  /** The poll period, ms. */
  every: number;
  /** The leak to catch, L/h. The default grows with the tank. */
  leakRate?: number;
  /** The smallest movement, in mm of level. */
  leastMovement?: number;
}

/** A movement in progress, as it would be booked if it ended now. Its `end` is when the level was last seen to move. */
export interface OpenMovement extends Movement {
  /** m³/h, positive when filling, as it was when the level last moved. It is 0 if none has been seen, as across a gap. */
  flow: number;
  /** The level has not yet gone far enough for ripple to average out, so the flow may be far off. */
  isRough: boolean;
}

export interface Motion {
  /** m³/h, positive when filling. Undefined for the first few polls, after a gap, and while a jump is in doubt. */
  flow: number | undefined;
  /** Holds through a pause, until the movement is finished. */
  direction: 'rest' | Movement['kind'];
  open?: OpenMovement;
  /** ms since the level last moved, or was first seen. It is 0 while a movement keeps its pace, however slow. */
  stoodFor: number;
  finished: Movement[];
  leak: Leak;
}

/** Plain JSON. Save it about once a minute, and whenever the direction changes or a movement finishes. */
export interface MotionState {
  last?: ClockState;
  tracked?: { activity: Rest | Transfer; breathing: BreathingState };
  noise: number;
  leak: LeakState;
}

/** Standard deviations of noise that a movement must exceed, whatever is configured. */
const NOISE_MARGIN = 6;
const POLLS_IN_A_GAP = 5;

const kindOf = ({ sign }: Transfer) => (sign > 0 ? 'receipt' : 'dispatch');

/** Follows one tank's stock, and finds its flow, its movements and its leaks. */
export class TankMotion {
  private readonly clock: TankClock;
  private readonly gate: EchoGate<Sample>;
  private readonly filter: LevelFilter;
  private readonly meter = new FlowMeter();
  readonly leaks: LeakWatch;
  private steady?: SteadyFlow;
  private tracked: MotionState['tracked'];
  private every: number;
  private believedAt = Number.POSITIVE_INFINITY;
  private finished: Movement[] = [];
  private inGap = true;

  constructor(
    private readonly options: MotionOptions,
    saved?: MotionState,
  ) {
    const state = structuredClone(saved);
    this.filter = new LevelFilter(state?.noise);
    this.leaks = new LeakWatch(options.leakRate, state?.leak);
    this.every = options.every;
    this.clock = new TankClock(options.every, state?.last);
    this.gate = new EchoGate(
      (from, to) => (to.volume - from.volume) / from.perMm,
      (sample, hasJumped) => this.believe(sample, hasJumped),
      state?.tracked?.breathing.last,
    );
    this.tracked = state?.tracked;
  }

  /** Not a copy: it changes with the next poll. */
  get state(): MotionState {
    return { last: this.clock.last, tracked: this.tracked, noise: this.filter.noise, leak: this.leaks.state };
  }

  /** The sign of a jump that is in doubt, which may be the start of a movement; or 0. */
  get leaning(): number {
    return Math.sign(this.gate.heldRise);
  }

  observe({ time, now, every, volume, standardVolume, mass, perMm, temperature, isByLevel }: Stock): Motion {
    const at = perMm > 0 && Number.isFinite(volume) ? this.clock.advance(time, now) : undefined;
    this.every = every ?? this.options.every;
    this.finished = [];
    if (at !== undefined)
      this.gate.pass({ at, volume, standardVolume, mass, perMm, temperature, isByLevel }, this.filter.noise);
    const activity = this.tracked?.activity;
    const transfer = activity?.phase === 'transfer' ? activity : undefined;
    return {
      flow: this.flow(),
      direction: transfer ? kindOf(transfer) : 'rest',
      open: transfer && opened(transfer, this.wallOffset),
      stoodFor: this.stoodFor(),
      finished: this.finished,
      leak: this.leaks.state.verdict,
    };
  }

  /**
   * To be called before the first stock that is worked out with another density, table or product, with one and the same
   * stock worked out the old way and the new. The change is then no movement, and one under way keeps what it has moved.
   */
  rebase(before: Amounts, after: Amounts): void {
    const restate = restating(before, after);
    for (const part of [this.gate, this.filter, this.meter, this.steady]) part?.rebase(restate);
    if (!this.tracked) return;
    const { activity, breathing } = this.tracked;
    if (activity.phase === 'rest') rebaseRest(activity, restate);
    else rebaseTransfer(activity, restate);
    this.tracked.breathing = startBreathing(restate(breathing.last));
    this.leaks.restate();
  }

  /** For when no stock will continue these. Books the movement in progress as far as it was seen, and begins afresh. */
  finish(): Movement[] {
    this.finished = [];
    this.gate.finish(this.filter.noise);
    const movements = [...this.finished, ...this.cut()];
    this.tracked = undefined;
    this.filter.release();
    this.meter.interrupt();
    return movements;
  }

  /** Books the movement in progress as far as it was seen, as none is of two products. */
  cut(): Movement[] {
    const { tracked, wallOffset } = this;
    if (tracked?.activity.phase !== 'transfer') return [];
    const held = this.filter.release();
    const ended = held && this.follow(held, wallOffset);
    const { activity, breathing } = tracked;
    const open = activity.phase === 'transfer' ? book(activity, this.leastAt(breathing.last), wallOffset) : undefined;
    // Whatever moves after all is a movement of its own.
    if (activity.phase === 'transfer')
      tracked.activity = startRest(startAverage(activity.crest.amounts), breathing.last.at);
    return [ended, open].filter((movement) => movement !== undefined);
  }

  /** Takes a sample that is no false echo. */
  private believe(sample: Sample, hasJumped: boolean): void {
    const isAfterGap = sample.at - this.believedAt > Math.max(POLLS_IN_A_GAP * this.every, MINUTE);
    this.believedAt = sample.at;
    if (isAfterGap) {
      this.inGap = true;
      for (const part of [this.filter, this.meter]) part.interrupt();
    }
    if (isAfterGap || hasJumped) this.steady = undefined;
    const passed = this.filter.pass(sample);
    const movement = passed && this.follow(passed, this.wallOffset);
    if (movement) this.finished.push(movement);
  }

  private get wallOffset(): number {
    const { time = 0, at = 0 } = this.clock.last ?? {};
    return time - at;
  }

  private follow(sample: Sample, wallOffset: number): Movement | undefined {
    const afterGap = this.inGap;
    this.inGap = false;
    this.meter.add(sample);
    if (!this.tracked) {
      this.tracked = { activity: startRest(startAverage(sample), sample.at), breathing: startBreathing(sample) };
      return undefined;
    }
    const { activity, breathing } = this.tracked;
    const { noise } = this.filter;
    const step: Step = {
      sample,
      afterGap,
      previousAt: breathing.last.at,
      drift: breathe(breathing, sample, afterGap),
      noise: noise * sample.perMm,
      least: this.leastAt(sample),
    };
    const next = activityAfter(activity, step);
    this.tracked.activity = next;
    if (next !== activity) this.steady = undefined;
    if (next.phase === 'transfer') this.measureFlow(next, step);
    // A slow dispatch is declared over up to an hour after its last stride, and that hour is quiet too.
    if (next.phase === 'transfer' && (next.sign > 0 || next.end === sample.at)) this.leaks.disturb(sample);
    else if (!sample.isByLevel) this.leaks.observe(this.filter.asRead(sample), wallOffset);
    return activity.phase === 'transfer' && next !== activity ? book(activity, step.least, wallOffset) : undefined;
  }

  private measureFlow(transfer: Transfer, step: Step): void {
    const { sample, afterGap } = step;
    const isMeasured = this.steady?.add(sample);
    this.steady ??= new SteadyFlow(sample, afterGap ? transfer.flow : undefined);
    const { flow, ripple } = this.steady;
    if (transfer.end === sample.at) noteFlow(transfer, isMeasured ? flow : undefined, ripple.roughness, step);
  }

  private leastAt({ perMm }: Sample): number {
    return Math.max(this.options.leastMovement ?? LEAST_MOVEMENT, NOISE_MARGIN * this.filter.noise) * perMm;
  }

  private stoodFor(): number {
    if (!this.tracked) return 0;
    const { activity, breathing } = this.tracked;
    const { at } = breathing.last;
    if (activity.phase === 'transfer') return pace(activity, at) === undefined ? at - activity.end : 0;
    activity.since ??= at;
    return at - activity.since;
  }

  private flow(): number | undefined {
    if (this.gate.isInDoubt) return undefined;
    const recent = this.meter.read(this.filter.noise);
    if (recent === undefined || this.tracked?.activity.phase !== 'transfer') return recent;
    const { activity, breathing } = this.tracked;
    const slow = pace(activity, breathing.last.at);
    // When the strides have stopped, what still moves the level is sloshing.
    return slow === undefined ? 0 : (this.steady?.flow ?? (recent || slow));
  }
}

function activityAfter(activity: Rest | Transfer, step: Step): Rest | Transfer {
  if (activity.phase === 'rest') {
    const departure = followRest(activity, step);
    return departure ? startTransfer(departure, step) : activity;
  }
  const outcome = followTransfer(activity, step);
  if (outcome === undefined) return activity;
  if (outcome === 'settled') return startRest(activity.average, step.sample.at, activity.end);
  const { amounts: opening, at: start } = activity.crest;
  return startTransfer({ sign: activity.sign > 0 ? -1 : 1, opening, start, spansGap: step.afterGap }, step);
}

/** Both times are counted back from the wall clock as it is now, so that a step in it cannot change the duration. */
function movementSoFar(transfer: Transfer, wallOffset: number): Movement {
  const { sign, opening, crest, spansGap } = transfer;
  const moved = (figure: 'volume' | 'standardVolume' | 'mass') => {
    const [before, after] = [opening[figure], crest.amounts[figure]];
    return before === undefined || after === undefined ? undefined : Math.max(0, sign * (after - before));
  };
  const [volume = 0, standardVolume, mass] = [moved('volume'), moved('standardVolume'), moved('mass')];
  return {
    kind: kindOf(transfer),
    start: Math.round(transfer.start + wallOffset),
    end: Math.round(transfer.end + wallOffset),
    volume,
    ...(standardVolume !== undefined && { standardVolume }),
    ...(mass !== undefined && { mass }),
    spansGap,
  };
}

const opened = (transfer: Transfer, wallOffset: number): OpenMovement => ({
  ...movementSoFar(transfer, wallOffset),
  flow: transfer.flow ?? meanFlow(transfer),
  isRough: transfer.flow === undefined,
});

function book(transfer: Transfer, least: number, wallOffset: number): Movement | undefined {
  const movement = movementSoFar(transfer, wallOffset);
  const { volume, standardVolume = volume, spansGap } = movement;
  // The level came back to where it was. Across a gap, though, expansion may hide a movement from the observed volume.
  return (spansGap ? standardVolume : volume) < least / 2 ? undefined : movement;
}
