import { MINUTE } from '../time/duration.ts';
import { type Phrase, phrase } from '../words/phrase.ts';
import { type FaultKind, LineFault, refusalIn } from './faults.ts';
import type { Master } from './master.ts';
import type { Miss, Outcome } from './pending-request.ts';
import { TrackRecord } from './track-record.ts';

export interface Habits {
  /** Harmless reads from the device whose replies differ in shape: see `ReplyLedger`. */
  fences: readonly Buffer[];
  /** Given where no manual vouches for the fences: the reads that the device is said to answer. */
  reads?: readonly Buffer[];
  /** The names of the vendor's own exception codes. */
  exceptions?: Record<number, Phrase>;
}

/** A device that answers its fences, and is still behind after this many, is left until its next turn. */
const MOST_ROUNDS = 4;
/** Each costs a timeout if the device is dead, so its other reads wait for later turns. */
const MOST_FIRST_KNOCKS = 4;
/** How long silence to a fence from a manual, which has worked before, is put down to a dead or slow device. */
const FAITH_IN_MANUAL = MINUTE;
/** After failing this often in a row, fences are left alone for a while. */
const MOST_FAILURES = 2;
const RETRY_FENCES_AFTER = 10 * MINUTE;
/** If a reply was only a copy of the one before, the real one is close behind. */
const WAIT_AFTER_COPY = 100;
/** A device that is slow to listen would miss every request that follows a fence, and so be fenced for ever. */
const BREATHER = 50;

const FAULT_KINDS: Record<Miss['kind'], FaultKind> = {
  timeout: 'silent',
  gateway: 'silent',
  cut: 'link',
  damaged: 'unanswered',
  deferred: 'unanswered',
};

/** One try at regaining trust: what it may ask, and what it has met. */
interface Effort {
  fences: readonly Buffer[];
  knocks: readonly Buffer[];
  /** The quiet that is kept after each reply. */
  breather: number;
  isAlive: boolean;
  missed: Set<Buffer>;
  latest?: { request: Buffer; outcome: Outcome };
}

/**
 * Brings one device back to where its next reply can be trusted. A fence proves that. But a safeguard must never cost the
 * reading, so a device that ignores its fence is *knocked* at with an ordinary read. If it answers that and still no
 * fence will do, what it owes is written off once it has been quiet for a timeout.
 */
export class Fencing {
  private readonly record = new TrackRecord();
  private latestRead: Buffer[] = [];
  private isFirstContact = true;
  private wasEverFenced = false;
  /** Since when efforts have been failing. */
  private lostAt?: number;
  private knockedAt = Number.NEGATIVE_INFINITY;
  private failures = { inARow: 0, at: 0 };

  constructor(
    private readonly master: Master,
    private readonly address: number,
  ) {}

  /** Whether trust was last regained by waiting, which lowers the odds of a mix-up but proves nothing. */
  get reliesOnWaiting(): boolean {
    return this.failures.inARow > 0;
  }

  /** Throws a `LineFault` if it cannot. `wasCopy` says that the doubt comes from a reply, and not from the lack of one. */
  async regainTrust(request: Buffer, habits: Habits, wasCopy: boolean): Promise<void> {
    const { clock, timing, protocol } = this.master.options;
    if (protocol.isRead(request)) this.latestRead = [request];
    const isFirstEffort = this.lostAt === undefined;
    this.lostAt ??= clock.now();
    const hasFaith =
      !habits.reads && this.wasEverFenced && !this.reliesOnWaiting && clock.now() < this.lostAt + FAITH_IN_MANUAL;
    const effort = this.prepare(habits, hasFaith, wasCopy);
    const isQuick = wasCopy && effort.fences.length === 0;

    if (!isQuick) await this.findAlive(effort, isFirstEffort);
    if (this.isOwed && !isQuick && (!effort.isAlive || hasFaith)) throw this.faultOf(effort, habits);
    await this.tryFences(effort, effort.fences.length);
    const replyMs = protocol.replyLength(request) * timing.character;
    if (this.isOwed)
      await this.master.awaitSilence(this.address, replyMs + (isQuick ? WAIT_AFTER_COPY : timing.timeout));
    // A fence's reply may have come during the wait.
    if (this.isOwed) {
      this.master.ledger(this.address).writeOff(wasCopy);
      if (!this.hasGivenUp) this.failures = { inARow: this.failures.inARow + 1, at: clock.now() };
    }
    this.lostAt = undefined;
  }

  note(request: Buffer, outcome: Outcome): void {
    // "Busy" is said to anything, also to what the device would ignore.
    if (!this.master.isBrieflyBusy(this.address)) this.record.note(request, 'reply' in outcome);
  }

  private get isOwed(): boolean {
    return this.master.ledger(this.address).needsFence;
  }

  private get hasGivenUp(): boolean {
    const { inARow, at } = this.failures;
    return inARow >= MOST_FAILURES && this.master.options.clock.now() < at + RETRY_FENCES_AFTER;
  }

  private prepare({ fences, reads }: Habits, hasFaith: boolean, wasCopy: boolean): Effort {
    const sinceKnock = this.master.options.clock.now() - this.knockedAt;
    const mayKnock = reads || this.reliesOnWaiting || (!hasFaith && sinceKnock >= FAITH_IN_MANUAL);
    const knocks = mayKnock ? (reads ?? this.latestRead) : [];
    const worthTrying = reads && !this.reliesOnWaiting ? this.record.withoutIgnored(fences) : fences;
    const isWary = !wasCopy && (!this.isFirstContact || Boolean(reads?.length));
    return {
      fences: this.hasGivenUp && knocks.length > 0 ? [] : worthTrying,
      knocks,
      breather: isWary ? BREATHER : 0,
      isAlive: false,
      missed: new Set(),
    };
  }

  /** The first effort tries a fence and then knocks. Each later one costs a dead device a single timeout. */
  private async findAlive(effort: Effort, isFirstEffort: boolean): Promise<void> {
    const mostKnocks = this.isFirstContact ? MOST_FIRST_KNOCKS : 1;
    if ((isFirstEffort && !this.reliesOnWaiting) || effort.knocks.length === 0) {
      await this.tryFence(this.record.openers(effort.fences), effort);
      const [gamble] = effort.missed;
      const proven = this.record.provenOf(effort.fences);
      // Silence to a fence that has never been answered says nothing about the device.
      if (gamble && !proven.includes(gamble) && effort.knocks.length > 0) await this.tryFence(proven, effort);
      if (effort.isAlive) await this.tryFences(effort, 1);
    }
    this.isFirstContact = false;
    for (const read of this.record.inTurn(effort.knocks, isFirstEffort).slice(0, mostKnocks)) {
      if (effort.isAlive) return;
      this.knockedAt = this.master.options.clock.now();
      await this.ask(read, false, effort);
    }
  }

  private async tryFences(effort: Effort, mostMisses: number): Promise<void> {
    const { fences, missed } = effort;
    for (let round = 1; round < MOST_ROUNDS + missed.size && missed.size < mostMisses && this.isOwed; round++)
      await this.tryFence(
        fences.filter((fence) => !missed.has(fence)),
        effort,
      );
  }

  private async tryFence(fences: readonly Buffer[], effort: Effort): Promise<void> {
    const fence = this.master.ledger(this.address).chooseFence(fences);
    if (!fence) return;
    if (!('reply' in (await this.ask(fence, true, effort)))) effort.missed.add(fence);
    if (this.isOwed || effort.missed.has(fence)) return;
    this.wasEverFenced = true;
    this.failures.inARow = 0;
  }

  private async ask(request: Buffer, isFence: boolean, effort: Effort): Promise<Outcome> {
    const { master, address } = this;
    let outcome = await master.transact(request, isFence);
    // The server may have been closing the connection just as this was sent.
    if (outcome.kind === 'cut') outcome = await master.transact(request, isFence);
    this.note(request, outcome);
    effort.isAlive ||= 'reply' in outcome;
    effort.latest = { request, outcome };
    if ('reply' in outcome) await master.awaitSilence(address, effort.breather);
    return outcome;
  }

  private faultOf({ latest, fences }: Effort, habits: Habits): LineFault {
    const { protocol } = this.master.options;
    const behind = new LineFault('unanswered', phrase('replies_behind'));
    if (!latest) return behind;
    const { request, outcome } = latest;
    if ('reply' in outcome) {
      const refusal = refusalIn(outcome.reply, protocol, habits.exceptions);
      // The code is left off: it answered a fence, and says nothing about the request, which was never sent.
      return refusal ? new LineFault('refused', refusal.phrase) : behind;
    }
    const { kind, cause, isSilent } = outcome;
    const fault = (reason: Phrase) => new LineFault(FAULT_KINDS[kind], reason, { isHeard: !isSilent });
    // Silence to a fence from a manual says that the device is dead, and no more.
    if (kind === 'cut' || (isSilent && !habits.reads?.length)) return fault(cause);
    if (fences.includes(request)) return fault(phrase('fault_at_fence', cause, protocol.describe(request)));
    const [fence] = isSilent ? this.record.missedOf(habits.fences) : [];
    return fault(fence ? phrase('fault_at_read_and_fence', cause, protocol.describe(fence)) : cause);
  }
}
