import { type Phrase, phrase } from '../words/phrase.ts';
import { exceptionFault, LineFault } from './faults.ts';
import { addressOf } from './frame.ts';
import type { Heard } from './framing.ts';
import type { Protocol } from './protocol.ts';
import { ReplyLedger } from './reply-ledger.ts';
import { Wire, type WireOptions } from './wire.ts';

export interface Habits {
  /** Harmless reads from the device whose replies differ in shape: see `ReplyLedger`. */
  fences: readonly [Buffer, ...Buffer[]];
  /** The names of the vendor's own exception codes. */
  exceptions?: Record<number, Phrase>;
}

export interface LineOptions extends WireOptions {
  protocol: Protocol;
  /** Reconnect after this many timeouts in a row, for a socket that went quiet without closing. */
  reconnectAfter?: number;
}

/** Totals for one address since the line was created. */
export interface ExchangeCounts {
  requests: number;
  replies: number;
  /** From the start of each answered request to the end of its reply. */
  replyMs: number;
  timeouts: number;
  crcErrors: number;
  exceptions: number;
  /** Intact replies that were dropped, as they were not provably the awaited one. */
  staleReplies: number;
}

type Outcome =
  | { kind: 'answer' | 'doubtful'; reply: Buffer }
  | { kind: 'timeout' | 'damaged' }
  | { kind: 'fault'; fault: LineFault };

interface Pending {
  request: Buffer;
  finish(outcome: Outcome): void;
  damaged(): void;
}

/** After a damaged reply an intact one is unlikely, so the rest of the timeout is not sat out. */
const WAIT_AFTER_DAMAGE = 50;
const MOST_FENCES = 3;
const MOST_ATTEMPTS = 2;

/** One bus, one request at a time. Every reply that it returns is provably the answer to that request. */
export class Line {
  /** Time spent in exchanges, with their silences. */
  busyMs = 0;
  droppedBytes = 0;
  /** When any device last sent an intact frame. */
  heardAt = Number.NEGATIVE_INFINITY;
  /** Set while the port or socket cannot be used. */
  outage?: { since: number; cause: Phrase };

  private readonly wire: Wire;
  private readonly stations = new Map<number, { ledger: ReplyLedger; counts: ExchangeCounts }>();
  private pending?: Pending;
  private timeoutsInARow = 0;

  constructor(private readonly options: LineOptions) {
    this.wire = new Wire(options, (heard) => this.hear(heard));
  }

  counts(address: number): ExchangeCounts {
    return this.station(address).counts;
  }

  /** Sends a frame and returns its normal reply; otherwise throws a `LineFault`. */
  async exchange(request: Buffer, habits: Habits): Promise<Buffer> {
    const { ledger } = this.station(addressOf(request));
    for (let attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
      if (ledger.needsFence) await this.regainTrust(ledger, habits);
      const outcome = await this.transact(request, false);
      if (outcome.kind === 'doubtful') continue;
      if (outcome.kind !== 'answer') throw this.faultFor(outcome, 'unanswered');
      const refusal = this.refusalIn(outcome.reply, habits);
      if (refusal) throw refusal;
      return outcome.reply;
    }
    throw new LineFault('unanswered', phrase('replies_ambiguous'));
  }

  close(): Promise<void> {
    return this.wire.close();
  }

  private async regainTrust(ledger: ReplyLedger, habits: Habits): Promise<void> {
    let refusal: LineFault | undefined;
    for (let round = 0; round < MOST_FENCES; round++) {
      const outcome = await this.transact(ledger.chooseFence(habits.fences), true);
      if (!('reply' in outcome)) throw this.faultFor(outcome, 'silent');
      if (!ledger.needsFence) return;
      refusal = this.refusalIn(outcome.reply, habits);
    }
    // The code is left off: it answered a fence, and says nothing about the request, which was never sent.
    throw refusal ? new LineFault('refused', refusal.phrase) : new LineFault('unanswered', phrase('replies_behind'));
  }

  private refusalIn(reply: Buffer, { exceptions }: Habits): LineFault | undefined {
    const { protocol } = this.options;
    const code = protocol.exceptionIn(reply);
    return code === undefined ? undefined : exceptionFault(code, { ...protocol.exceptions, ...exceptions });
  }

  private faultFor(outcome: Outcome, onTimeout: 'silent' | 'unanswered'): LineFault {
    if (outcome.kind === 'fault') return outcome.fault;
    if (outcome.kind === 'damaged') return new LineFault('unanswered', phrase('reply_crc_failed'));
    return new LineFault(onTimeout, phrase('no_reply', this.options.timing.timeout));
  }

  private async transact(request: Buffer, isFence: boolean): Promise<Outcome> {
    const { clock, timing, protocol } = this.options;
    const { ledger, counts } = this.station(addressOf(request));
    let outcome: Outcome;
    try {
      await this.wire.ready();
      const startedAt = clock.now();
      const sentAt = this.wire.send(request);
      ledger.sent(request, isFence);
      counts.requests += 1;
      outcome = await this.awaitReply(
        request,
        sentAt + timing.timeout + protocol.replyLength(request) * timing.character,
      );
      this.account(counts, outcome, clock.now() - startedAt);
    } catch (error) {
      if (!(error instanceof LineFault)) throw error;
      outcome = { kind: 'fault', fault: error };
    }
    const linkFault = outcome.kind === 'fault' && outcome.fault.kind === 'link' ? outcome.fault : undefined;
    this.outage = linkFault && { since: this.outage?.since ?? clock.now(), cause: linkFault.phrase };
    return outcome;
  }

  private awaitReply(request: Buffer, deadline: number): Promise<Outcome> {
    const { clock } = this.options;
    return new Promise((resolve) => {
      const finish = (outcome: Outcome) => {
        cancel();
        this.pending = undefined;
        resolve(outcome);
      };
      let cancel = clock.after(deadline - clock.now(), () => finish({ kind: 'timeout' }));
      const damaged = () => {
        cancel();
        cancel = clock.after(WAIT_AFTER_DAMAGE, () => finish({ kind: 'damaged' }));
      };
      this.pending = { request, finish, damaged };
    });
  }

  private account(counts: ExchangeCounts, outcome: Outcome, elapsed: number): void {
    this.busyMs += elapsed + this.options.timing.gap;
    if (outcome.kind === 'damaged') counts.crcErrors += 1;
    if (outcome.kind === 'answer') {
      counts.replies += 1;
      counts.replyMs += elapsed;
      if (this.options.protocol.exceptionIn(outcome.reply) !== undefined) counts.exceptions += 1;
    }
    if (outcome.kind !== 'timeout') {
      this.timeoutsInARow = 0;
      return;
    }
    counts.timeouts += 1;
    this.timeoutsInARow += 1;
    this.options.trace?.('! no reply');
    if (this.timeoutsInARow === this.options.reconnectAfter) {
      this.timeoutsInARow = 0;
      this.wire.drop(phrase('connection_quiet'));
    }
  }

  private hear(heard: Heard): void {
    const { pending } = this;
    if (heard.kind === 'reply') this.attribute(heard.frame);
    else if (heard.kind === 'noise') this.droppedBytes += heard.bytes;
    else if (heard.kind === 'damaged') pending?.damaged();
    else if (heard.kind === 'lost') pending?.finish({ kind: 'fault', fault: new LineFault('link', heard.cause) });
    else if (pending) this.counts(addressOf(pending.request)).staleReplies += 1;
  }

  private attribute(reply: Buffer): void {
    const { protocol } = this.options;
    const waiting = this.pending && protocol.fits(this.pending.request, reply) ? this.pending : undefined;
    const station = this.stations.get(addressOf(waiting?.request ?? reply));
    if (!station) {
      this.droppedBytes += reply.length;
      return;
    }
    // The gateway speaks here, not the device, whose own reply may yet come: the request stays owed.
    const gatewayFault = protocol.gatewayExceptions[protocol.exceptionIn(reply) ?? 0];
    if (gatewayFault) {
      station.counts.exceptions += 1;
      waiting?.finish({ kind: 'fault', fault: new LineFault('silent', gatewayFault) });
      return;
    }
    this.heardAt = this.options.clock.now();
    const attribution = station.ledger.heard(reply);
    if (attribution !== 'answer' || !waiting) {
      station.counts.staleReplies += 1;
      this.options.trace?.('! dropped: not provably the awaited reply');
    }
    if (attribution !== 'unrelated') waiting?.finish({ kind: attribution, reply });
  }

  private station(address: number) {
    let station = this.stations.get(address);
    if (!station) {
      const counts = { requests: 0, replies: 0, replyMs: 0, timeouts: 0, crcErrors: 0, exceptions: 0, staleReplies: 0 };
      station = { ledger: new ReplyLedger(this.options.protocol), counts };
      this.stations.set(address, station);
    }
    return station;
  }
}
