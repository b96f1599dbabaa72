import { type Phrase, phrase } from '../words/phrase.ts';
import { LineFault, refusalIn } from './faults.ts';
import { Fencing, type Habits } from './fencing.ts';
import { addressOf, saysTheSame } from './frame.ts';
import { type ExchangeCounts, Master, type MasterOptions } from './master.ts';
import type { Miss, Outcome } from './pending-request.ts';

/** Enough to learn that a server closes after each reply, and then to be answered. */
const MOST_ATTEMPTS = 3;

/** One bus, one request at a time. Every reply that it returns is the answer to that request. */
export class Line {
  /** Set while the port or socket cannot be used. */
  outage?: { since: number; cause: Phrase };

  private readonly master: Master;
  private readonly fencings = new Map<number, Fencing>();

  constructor(private readonly options: MasterOptions) {
    this.master = new Master(options);
  }

  /** Time spent in exchanges, with their silences. */
  get busyMs(): number {
    return this.master.busyMs;
  }

  get droppedBytes(): number {
    return this.master.droppedBytes;
  }

  /** When any device last sent an intact frame. */
  get heardAt(): number {
    return this.master.heardAt;
  }

  counts(address: number): ExchangeCounts {
    return this.master.counts(address);
  }

  /** Whether no fence works on this device, so that its late replies are only waited out. */
  reliesOnWaiting(address: number): boolean {
    return this.fencing(address).reliesOnWaiting;
  }

  /** Sends a frame and returns its normal reply; otherwise throws a `LineFault`. */
  async exchange(request: Buffer, habits: Habits): Promise<Buffer> {
    try {
      const reply = await this.askUntilFree(request, habits);
      this.outage = undefined;
      return reply;
    } catch (error) {
      const cause = error instanceof LineFault && error.kind === 'link' ? error.phrase : undefined;
      this.outage = cause && { since: this.outage?.since ?? this.options.clock.now(), cause };
      throw error;
    }
  }

  close(): Promise<void> {
    return this.master.close();
  }

  private async askUntilFree(request: Buffer, habits: Habits): Promise<Buffer> {
    const counts = this.counts(addressOf(request));
    const excuse = () => {
      counts.exceptions -= 1;
    };
    for (let asked = 1; ; asked++) {
      const reply = await this.askUntilSure(request, habits);
      const refusal = refusalIn(reply, this.options.protocol, habits.exceptions, excuse);
      if (!refusal) return reply;
      counts.exceptions += 1;
      if (asked > MOST_ATTEMPTS || !this.master.isBrieflyBusy(addressOf(request))) throw refusal;
    }
  }

  private async askUntilSure(request: Buffer, habits: Habits): Promise<Buffer> {
    const address = addressOf(request);
    const outcomes: Outcome[] = [];
    let accepted: Buffer | undefined;
    try {
      while (!accepted) {
        if (this.master.ledger(address).needsFence)
          await this.fencing(address).regainTrust(request, habits, outcomes.at(-1)?.kind === 'doubtful');
        const outcome = await this.master.transact(request, false);
        outcomes.push(outcome);
        if (habits.reads) this.fencing(address).note(request, outcome);
        if (!('reply' in outcome)) this.failUnlessPassing(request, outcome, outcomes);
        else if (outcome.kind === 'answer' || this.isBorneOut(request, outcome.reply, outcomes))
          accepted = outcome.reply;
        else if (outcomes.length === MOST_ATTEMPTS) throw this.ambiguity(outcome.reply, habits);
      }
      return accepted;
    } finally {
      // A reply that asking again has confirmed was no stale one.
      for (const outcome of outcomes)
        if ('reply' in outcome && !(accepted && saysTheSame(outcome.reply, accepted)))
          this.counts(address).staleReplies += 1;
    }
  }

  /** The code of a refusal is left off, as it may have been meant for another request. */
  private ambiguity(reply: Buffer, { exceptions }: Habits): LineFault {
    const refusal = refusalIn(reply, this.options.protocol, exceptions);
    return refusal
      ? new LineFault('refused', refusal.phrase)
      : new LineFault('unanswered', phrase('replies_ambiguous'));
  }

  /** More equal replies have come than the answers that the device put off can account for. */
  private isBorneOut(request: Buffer, reply: Buffer, outcomes: Outcome[]): boolean {
    const agreeing = outcomes.filter((outcome) => outcome.kind === 'contested' && saysTheSame(outcome.reply, reply));
    return agreeing.length > Math.max(1, this.master.ledger(addressOf(request)).rivals(request, reply));
  }

  /** Only a read is ever sent again unanswered, as a write may have been carried out. */
  private failUnlessPassing(request: Buffer, { kind, cause, isSilent }: Miss, outcomes: Outcome[]): void {
    const isRead = this.options.protocol.isRead(request);
    const isWorthRepeating = kind === 'cut' || (kind === 'deferred' && outcomes.length === 1);
    if (isRead && isWorthRepeating && outcomes.length < MOST_ATTEMPTS) return;
    // A read is cut off this often only between fences that were answered, so the connection is not to blame.
    const fault = kind === 'gateway' ? 'silent' : kind === 'cut' && !isRead ? 'link' : 'unanswered';
    throw new LineFault(fault, cause, { isHeard: !isSilent });
  }

  private fencing(address: number): Fencing {
    const fencing = this.fencings.get(address) ?? new Fencing(this.master, address);
    this.fencings.set(address, fencing);
    return fencing;
  }
}
