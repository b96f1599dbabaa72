import { type Amount, causeIn, type FigureName } from '../records/figures.ts';
import { type Input, inputKey } from '../records/readings.ts';
import { isBelowCurve } from '../tanks/contents.ts';
import { type Phrase, phrase } from '../words/phrase.ts';

/** The flow takes a few polls to be known, at the start and after it turns. */
const FLOW_PATIENCES = 6;
const NEVER = Number.NEGATIVE_INFINITY;

export interface NeedSpec {
  /** The reading that is needed or, for a figure, the level that sets its pace. A dipped tank's figures have none. */
  input?: Input;
  figure?: FigureName;
  takesUncertain: boolean;
  /** No limit rests on it, so a tank that simply has no such figure lacks nothing. */
  isIncidental?: boolean;
  /** How long it may go unmet. */
  patience: number;
  /** The alarms that cannot be judged without it. */
  alarms: string[];
}

/** Why a need is not being met. */
export interface Lack {
  cause: Phrase;
  /** The key of the reading at fault, if one is. */
  origin?: string;
  /** Nothing comes at all; something comes, but has no value; or its value is uncertain. */
  kind: 'silent' | 'bad' | 'uncertain';
  /** When the need's patience runs out, on the monotonic clock. */
  blindAt: number;
}

/** One value that a tank must keep getting. It knows only what has come and when, so no cause of its absence can hide. */
export class Need {
  /** When an alarm last stood that accounts for its lack. */
  excusedAt = NEVER;
  /** A worked-out figure that has a limit has an alarm of its own for being lost. */
  readonly hasOwnAlarm: boolean;

  private latest?: Amount;
  /** Whether the latest would do, which every review asks of every need. */
  private isAccepted = false;
  private notedAt = NEVER;
  private metAt = NEVER;

  constructor(
    readonly spec: NeedSpec,
    private since: number,
  ) {
    this.hasOwnAlarm = spec.figure !== undefined && !spec.isIncidental && spec.alarms.length > 0;
  }

  get name(): string {
    const { input, figure, takesUncertain, isIncidental } = this.spec;
    return [input && inputKey(input), figure, takesUncertain, isIncidental].join();
  }

  /** Whether it has been met since the start, and recently enough. */
  isMet(now: number): boolean {
    const lack = this.lack(now);
    return !lack || (this.metAt >= this.since && now <= lack.blindAt);
  }

  /** Whether the latest has a value, however doubtful. */
  isUsable(now: number): boolean {
    return (this.lack(now)?.kind ?? 'uncertain') === 'uncertain';
  }

  /** `at` is when it was read, on the monotonic clock. No amount means that the tank's figures came without this one. */
  note(amount: Amount | undefined, at: number): void {
    this.latest = amount;
    this.notedAt = at;
    this.isAccepted = this.accepts(amount);
    if (this.isAccepted) this.metAt = Math.max(at, this.metAt);
  }

  /** Carries on from the same need under an earlier configuration, so that a reload buys a blind tank no time. */
  inherit({ latest, isAccepted, notedAt, metAt, since, excusedAt }: Need): void {
    Object.assign(this, { latest, isAccepted, notedAt, metAt, since, excusedAt });
  }

  /** Undefined while all is well. Silence counts from half the patience, so that the victims of one cause show together. */
  lack(now: number): Lack | undefined {
    const isSilent = now - this.notedAt > this.spec.patience / 2;
    if (this.isAccepted && !isSilent) return undefined;
    const { input, figure = '', patience } = this.spec;
    const amount = this.latest;
    // A backlog that was read before the start is no reason to hurry.
    const from = Math.max(this.metAt, this.since);
    if (isSilent) {
      const origin = input && inputKey(input);
      const silence = this.notedAt > NEVER && origin ? phrase('nothing_fresh', origin) : phrase('not_read_yet');
      // A dead device is polled rarely, and its last failure says more than its silence does.
      const cause = (amount?.quality === 'bad' && amount.origin === origin && causeIn(amount)) || silence;
      return { kind: 'silent', origin, cause, blindAt: from + patience };
    }
    const isSettling = /^(flow|time_to_)/.test(figure) && amount?.quality !== 'bad' && !amount?.origin;
    return {
      kind: amount?.quality === 'uncertain' ? 'uncertain' : 'bad',
      origin: amount?.origin,
      cause: (amount && causeIn(amount)) ?? phrase('reading_absent'),
      blindAt: from + patience * (isSettling ? FLOW_PATIENCES : 1),
    };
  }

  private accepts(amount?: Amount): boolean {
    if (this.spec.isIncidental && (!amount || isBelowCurve(amount))) return true;
    return amount?.quality === 'good' || (amount?.quality === 'uncertain' && this.spec.takesUncertain);
  }
}
