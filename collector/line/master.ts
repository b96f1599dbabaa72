import { phrase } from '../words/phrase.ts';
import { LineFault } from './faults.ts';
import { addressOf, readdressed } from './frame.ts';
import type { Heard } from './framing.ts';
import { type Miss, type Outcome, PendingRequest } from './pending-request.ts';
import type { Protocol } from './protocol.ts';
import { ReplyLedger } from './reply-ledger.ts';
import type { UnitLabels } from './unit-labels.ts';
import { Wire, type WireOptions } from './wire.ts';

export interface MasterOptions extends WireOptions {
  protocol: Protocol;
  /** Reconnect after this many timeouts in a row, for a socket that went quiet without closing. */
  reconnectAfter?: number;
  /** For Modbus TCP. Elsewhere a reply's address is always its sender's. */
  labels?: UnitLabels;
}

/** Totals for one address since the line was created. */
export interface ExchangeCounts {
  requests: number;
  replies: number;
  /** From the start of each answered request to the end of its reply. */
  replyMs: number;
  timeouts: number;
  crcErrors: number;
  /** Refusals that nobody expected. */
  exceptions: number;
  /** Intact replies that were dropped, as they were not provably the awaited one. */
  staleReplies: number;
}

interface Station {
  counts: ExchangeCounts;
  heardAt: number;
  busyInARow: number;
}

/** The rests of a device that says it is busy, by how often it has said so in a row. */
const BUSY_PAUSES = [100, 200, 400];
const MOST_SILENCES = 10;
const DROPPED = '! dropped: not provably the awaited reply';

/** Sends one request at a time, and books every frame that comes to the device that it is from. */
export class Master {
  /** Time spent in exchanges, with their silences. */
  busyMs = 0;
  droppedBytes = 0;
  /** When any device last sent an intact frame. */
  heardAt = Number.NEGATIVE_INFINITY;

  private readonly wire: Wire;
  private readonly stations = new Map<number, Station>();
  /** By the address on the replies: units that all bear the same one are booked as one device. */
  private readonly ledgers = new Map<number, ReplyLedger>();
  private pending?: PendingRequest;
  private timeoutsInARow = 0;

  constructor(readonly options: MasterOptions) {
    this.wire = new Wire(options, (heard) => this.hear(heard));
  }

  counts(address: number): ExchangeCounts {
    return this.station(address).counts;
  }

  ledger(address: number): ReplyLedger {
    const { protocol, clock, labels } = this.options;
    const label = labels?.fixed ?? address;
    const ledger = this.ledgers.get(label) ?? new ReplyLedger(protocol, clock);
    this.ledgers.set(label, ledger);
    return ledger;
  }

  /** Whether the device has just said that it is busy, and is worth asking again. The pause is kept by `transact`. */
  isBrieflyBusy(address: number): boolean {
    return this.busyPause(this.station(address)) > 0;
  }

  /** Throws a `LineFault` only if the port or socket cannot be used. */
  async transact(request: Buffer, isFence: boolean): Promise<Outcome> {
    const { clock, timing, protocol, labels } = this.options;
    const station = this.station(addressOf(request));
    const restedAt = station.heardAt + this.busyPause(station);
    if (restedAt > clock.now()) await clock.sleepUntil(restedAt);
    await this.wire.ready();
    const startedAt = clock.now();
    const sentAt = this.wire.send(request);
    labels?.sent(addressOf(request));
    this.ledger(addressOf(request)).sent(request, isFence);
    station.counts.requests += 1;
    const allowed = timing.timeout + protocol.replyLength(request) * timing.character;
    const outcome = await new Promise<Outcome>((resolve) => {
      this.pending = new PendingRequest(
        request,
        isFence,
        { clock, timeout: timing.timeout, allowed, sentAt },
        (end) => {
          this.pending = undefined;
          resolve(end);
        },
      );
    });
    if (!('reply' in outcome)) this.allowForOvertaking(addressOf(request), isFence, outcome);
    this.account(station, outcome, clock.now() - startedAt);
    return outcome;
  }

  /** Resolves once the device has sent nothing for `quiet` milliseconds. */
  async awaitSilence(address: number, quiet: number): Promise<void> {
    const { clock } = this.options;
    const [station, startedAt] = [this.station(address), clock.now()];
    for (let round = 0; clock.now() < station.heardAt + quiet; round++) {
      if (round === MOST_SILENCES) throw new LineFault('unanswered', phrase('replies_behind'));
      await clock.sleepUntil(station.heardAt + quiet);
    }
    this.busyMs += clock.now() - startedAt;
  }

  close(): Promise<void> {
    return this.wire.close();
  }

  /** A missed reply may come after later ones, if the device put it off unheard, or shares its label with quicker ones. */
  private allowForOvertaking(address: number, isFence: boolean, { isSilent }: Miss): void {
    const ledger = this.ledger(address);
    const mayBePutOff = ledger.isGivenToDeferring && !(isFence && isSilent);
    if (mayBePutOff || (!isFence && this.options.labels?.hidesSenders)) ledger.expectOutOfOrder();
  }

  private account(station: Station, outcome: Outcome, elapsed: number): void {
    const { protocol, timing, trace, reconnectAfter } = this.options;
    const { counts } = station;
    this.busyMs += elapsed + timing.gap;
    const isBusy = 'reply' in outcome && protocol.exceptionIn(outcome.reply) === protocol.busy;
    station.busyInARow = isBusy ? station.busyInARow + 1 : 0;
    if (outcome.kind === 'damaged') counts.crcErrors += 1;
    if (outcome.kind === 'answer') {
      counts.replies += 1;
      counts.replyMs += elapsed;
    }
    if (outcome.kind !== 'timeout') {
      this.timeoutsInARow = 0;
      return;
    }
    counts.timeouts += 1;
    this.timeoutsInARow += 1;
    trace?.('! no reply');
    if (this.timeoutsInARow === reconnectAfter) {
      this.timeoutsInARow = 0;
      this.wire.drop(phrase('connection_quiet'));
    }
  }

  private hear(heard: Heard): void {
    const { pending } = this;
    if (heard.kind === 'bytes') pending?.received(heard.chunk);
    else if (heard.kind === 'reply') this.attribute(this.fromItsSender(heard.frame));
    else if (heard.kind === 'noise') this.droppedBytes += heard.bytes;
    else if (heard.kind === 'echo') pending?.echoed();
    else if (heard.kind === 'damaged') pending?.damaged();
    else if (heard.kind === 'lost') pending?.finish({ kind: 'cut', cause: heard.cause });
    else if (pending) {
      this.counts(addressOf(pending.request)).staleReplies += 1;
      pending.heardLateReply();
    }
  }

  private fromItsSender(frame: Buffer): Buffer {
    const { pending } = this;
    const { labels } = this.options;
    if (!labels || !pending) return frame;
    const [awaited, fixedBefore] = [addressOf(pending.request), labels.fixed];
    const sender = labels.senderOf(addressOf(frame), awaited);
    if (labels.fixed !== fixedBefore) {
      // What was booked under the other reading of the byte is void, and trust must be earned afresh.
      this.ledgers.clear();
      this.ledger(awaited).sent(pending.request, pending.isFence);
    }
    return readdressed(frame, sender);
  }

  private attribute(reply: Buffer): void {
    const { protocol, clock, trace } = this.options;
    const { pending } = this;
    const isFromAwaited = pending !== undefined && protocol.isFrom(pending.request, reply);
    const waiting = isFromAwaited && protocol.fits(pending.request, reply) ? pending : undefined;
    const address = addressOf(isFromAwaited ? pending.request : reply);
    const station = this.stations.get(address);
    if (!station) {
      this.droppedBytes += reply.length;
      pending?.heardStray(reply);
      return;
    }
    // The gateway speaks here, not the device, whose own reply may yet come: the request stays owed.
    const gatewayFault = protocol.gatewayExceptions[protocol.exceptionIn(reply) ?? 0];
    if (gatewayFault) {
      station.counts.exceptions += 1;
      waiting?.finish({ kind: 'gateway', cause: gatewayFault, isSilent: true });
      return;
    }
    this.heardAt = clock.now();
    station.heardAt = this.heardAt;
    const kind = this.ledger(address).heard(reply);
    if (waiting && kind !== 'late' && kind !== 'unrelated') {
      if (kind !== 'answer') trace?.(kind === 'deferred' ? '! the answer is to follow' : DROPPED);
      if (kind === 'deferred') waiting.deferred();
      else waiting.finish({ kind, reply });
      return;
    }
    trace?.(DROPPED);
    station.counts.staleReplies += 1;
    if (isFromAwaited && kind !== 'unrelated') pending.heardLateReply();
    else pending?.heardStray(reply);
  }

  private busyPause({ busyInARow }: Station): number {
    return BUSY_PAUSES[busyInARow - 1] ?? 0;
  }

  private station(address: number): Station {
    let station = this.stations.get(address);
    if (!station) {
      const counts = { requests: 0, replies: 0, replyMs: 0, timeouts: 0, crcErrors: 0, exceptions: 0, staleReplies: 0 };
      station = { counts, heardAt: Number.NEGATIVE_INFINITY, busyInARow: 0 };
      this.stations.set(address, station);
    }
    return station;
  }
}
