import { HOUR, MINUTE, SECOND } from '../../time/duration.ts';

/** A jump is mm and standard deviations of noise beyond twice what the level was doing. */
const [LEAST_JUMP, NOISE_MARGIN] = [8, 8];
/** A level that jumps and stays is believed after both of these. */
const [PROOF_TIME, PROOF_POLLS] = [2 * MINUTE, 8];
/** Where polls are far apart, whole movements come as jumps, and must not be taken for each other's echoes. */
const LONGEST_PROOF = 10 * MINUTE;
const KNOWN_ECHO_PROOF = HOUR;
/** mm. What comes back from further than waves reach was an echo. */
const LEAST_ECHO = 50;
const WAVE_POLLS = 4;

const toleranceFor = (noise: number) => Math.max(LEAST_JUMP, NOISE_MARGIN * noise);

interface Timed {
  at: number;
}

/**
 * Holds back a level that jumps, until it shows what it is. One that comes back was a false echo, and is dropped. One
 * that keeps going is a fast flow, and one that stays is really there: those are passed on late, but whole.
 */
export class EchoGate<Point extends Timed> {
  private held: Point[] = [];
  /** mm a millisecond, at the last step. */
  private pace = 0;
  private lastEcho?: Point;

  /** `rise` is in mm. `take` gets the points that are believed, and is told of one that came by a jump and stayed. */
  constructor(
    private readonly rise: (from: Point, to: Point) => number,
    private readonly take: (point: Point, hasJumped: boolean) => void,
    private trusted?: Point,
  ) {}

  /** The mm by which the level that is held back differs from the last that was believed. */
  get heldRise(): number {
    const latest = this.held.at(-1);
    return this.trusted && latest ? this.rise(this.trusted, latest) : 0;
  }

  /** Whether what is held back is too far off, or has lasted too long, to be a wave. */
  get isInDoubt(): boolean {
    return this.held.length > WAVE_POLLS || Math.abs(this.heldRise) > LEAST_ECHO;
  }

  /** `noise` is the level's standard deviation in mm. */
  pass(point: Point, noise: number): void {
    const { trusted, held } = this;
    const [first] = held;
    const tolerance = toleranceFor(noise);
    if (!trusted || !this.isJump(trusted, point, tolerance)) {
      if (trusted && first && Math.abs(this.rise(trusted, first)) > LEAST_ECHO) this.lastEcho = first;
      held.length = 0;
      this.believe(point, false);
    } else if (first && Math.abs(this.rise(trusted, point)) < Math.abs(this.rise(trusted, first)) / 4) {
      // It is nearly back, but the level has moved meanwhile.
      held.length = 0;
      held.push(point);
    } else if (point.at - (held.at(-1)?.at ?? Number.NEGATIVE_INFINITY) >= SECOND) {
      held.push(point);
      const isFlowing = this.isFlowing(trusted);
      if (isFlowing || this.hasStayed(point, tolerance, PROOF_POLLS)) this.release(!isFlowing, noise);
    }
  }

  /** For when no point will continue these. What has stayed for the least time is passed on, however few its polls. */
  finish(noise: number): void {
    const latest = this.held.at(-1);
    if (latest && this.hasStayed(latest, toleranceFor(noise), 0)) this.release(true, noise);
    this.trusted = undefined;
    this.held = [];
  }

  /** For when the points are to be measured another way. */
  rebase(restate: (point: Point) => Point): void {
    this.trusted &&= restate(this.trusted);
    this.lastEcho &&= restate(this.lastEcho);
    this.held = this.held.map(restate);
  }

  private isJump(trusted: Point, point: Point, tolerance: number): boolean {
    // The allowance must not grow with the wait, or it would come to cover the echo.
    const elapsed = Math.min(point.at - trusted.at, 2 * ((this.held[0] ?? point).at - trusted.at));
    const rise = this.rise(trusted, point);
    const isOnCourse = Math.abs(rise - this.pace * (point.at - trusted.at)) <= tolerance;
    return !isOnCourse && Math.abs(rise) > tolerance + 2 * Math.abs(this.pace) * elapsed;
  }

  /** Whether the last two steps are alike, and fast enough to have brought the level to where they began. */
  private isFlowing(trusted: Point): boolean {
    const [a, b, c] = this.held.slice(-3);
    if (!a || !b || !c) return false;
    const paceOf = (from: Point, to: Point) => (this.rise(trusted, to) - this.rise(trusted, from)) / (to.at - from.at);
    const [before, second, third] = [paceOf(trusted, a), paceOf(a, b), paceOf(b, c)];
    return second / before > 1 / 2 && third / second > 1 / 2 && third / second < 3;
  }

  /** A false echo comes from the same obstacle each time, so a level that has been one needs far more proof. */
  private hasStayed(point: Point, tolerance: number, polls: number): boolean {
    const { held, lastEcho } = this;
    const waited = point.at - (held[0] ?? point).at;
    if (lastEcho && Math.abs(this.rise(point, lastEcho)) <= tolerance) return waited >= KNOWN_ECHO_PROOF;
    return waited >= (held.length > polls ? PROOF_TIME : LONGEST_PROOF);
  }

  private release(hasJumped: boolean, noise: number): void {
    for (const [index, point] of this.held.splice(0).entries()) {
      if (hasJumped && index > 0) this.pass(point, noise);
      else this.believe(point, hasJumped);
    }
  }

  private believe(point: Point, hasJumped: boolean): void {
    const { trusted } = this;
    // Over less than a second, noise would pass for a great pace.
    this.pace = trusted && !hasJumped ? this.rise(trusted, point) / Math.max(point.at - trusted.at, SECOND) : 0;
    this.trusted = point;
    this.take(point, hasJumped);
  }
}
