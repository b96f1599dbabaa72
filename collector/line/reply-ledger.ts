import type { Clock } from '../time/clock.ts';
import { HOUR } from '../time/duration.ts';
import { saysTheSame } from './frame.ts';
import type { Protocol } from './protocol.ts';

export type Attribution =
  /** It can only be the answer to the latest request. */
  | 'answer'
  /** It fits the latest request, but could belong to an earlier one. */
  | 'doubtful'
  /** It fits the latest request, and also one that the device has put off, which no fence can flush out. */
  | 'contested'
  /** It says that the answer to the latest request is still to come. */
  | 'deferred'
  /** It belongs to an earlier request. */
  | 'late'
  | 'unrelated';

interface Owed {
  request: Buffer;
  isFence: boolean;
  /** Identical requests in a row share an entry. */
  times: number;
}

/** Beyond these the oldest are forgotten, so that a device that stays dead costs no memory. */
const MOST_OWED = 256;
const MOST_COPIES_OF_FENCE = 1;
/** How long an answer that was put off is still looked for. */
const DEFERRED_FOR = 30_000;

/**
 * Decides which request a reply from one device belongs to.
 *
 * An RTU reply does not say what it answers, so a late or repeated one can pass for the next. Waiting only lowers the
 * odds. But a device answers in order: once it answers a *fence*, a read whose reply has a shape unlike any that it
 * still owes, nothing older can arrive. The one exception is an answer that it has said will come later.
 */
export class ReplyLedger {
  private owed: Owed[] = [];
  /** With the moment at which each is given up. */
  private readonly deferred = new Map<Owed, number>();
  /** The latest reply, of which more copies may come. After `repeated`, a fresh reply to that request may too. */
  private last?: { request: Buffer; reply: Buffer; repeated: boolean; copies: number };
  /** An earlier process may have left requests unanswered, so nothing is trusted before the first fence. */
  private met = false;
  private deferredAt = Number.NEGATIVE_INFINITY;

  constructor(
    private readonly protocol: Protocol,
    private readonly clock: Pick<Clock, 'now'>,
  ) {}

  get needsFence(): boolean {
    return !this.met || this.owed.some((entry) => !entry.isFence);
  }

  /** Whether the device has lately put an answer off, so that it may have done so again unheard. */
  get isGivenToDeferring(): boolean {
    return this.clock.now() < this.deferredAt + HOUR;
  }

  /** The fence that will prove the most soon: best of all, one whose reply is unlike anything that may come ahead of it. */
  chooseFence(fences: readonly Buffer[]): Buffer | undefined {
    const { last, protocol } = this;
    const ahead = this.owed.slice(0, this.owed.findLastIndex((entry) => !entry.isFence) + 1);
    const costOf = (fence: Buffer) => {
      const alike = (entries: Owed[]) =>
        entries.reduce(
          (sum, { request, times }) => sum + (protocol.sameShape(request, fence) ? Math.max(1, times) : 0),
          0,
        );
      // Its reply may pass for a copy of the last. That costs less than an owed one, as taking turns can stay behind for ever.
      const isLikeLast = last && (protocol.fits(fence, last.reply) || protocol.sameShape(fence, last.request));
      return alike(ahead) + MOST_OWED * alike(this.overtaken()) + (isLikeLast ? 0.5 : 0);
    };
    return fences.toSorted((one, other) => costOf(one) - costOf(other))[0];
  }

  /** How many other requests, put off by the device, `reply` could be the answer to. */
  rivals(request: Buffer, reply: Buffer): number {
    const others = this.overtaken().filter(
      (entry) => !entry.request.equals(request) && this.protocol.fits(entry.request, reply),
    );
    return new Set(others.map((entry) => entry.request.toString('hex'))).size;
  }

  sent(request: Buffer, isFence: boolean): void {
    const newest = this.owed.at(-1);
    if (newest?.isFence === isFence && newest.request.equals(request)) newest.times += 1;
    else this.owed.push({ request, isFence, times: 1 });
    if (this.owed.length > MOST_OWED) this.owed.shift();
  }

  /** The latest request may be answered after later ones. */
  expectOutOfOrder(): void {
    for (const entry of this.owed.slice(-1)) this.deferred.set(entry, this.clock.now() + DEFERRED_FOR);
  }

  /** Takes on trust that the requests still owed will never be answered, and perhaps that the last reply is done repeating. */
  writeOff(copiesToo: boolean): void {
    this.owed = this.owed.filter((entry) => entry.isFence);
    if (copiesToo) this.last = undefined;
    this.met = true;
  }

  heard(reply: Buffer): Attribution {
    const { protocol, last } = this;
    const newest = this.owed.at(-1);
    const fitsNewest = newest !== undefined && protocol.fits(newest.request, reply);
    // This may be the adapter's echo, which proves nothing about earlier requests.
    if (fitsNewest && protocol.isMirrored(newest.request) && reply.equals(newest.request)) {
      this.owed.pop();
      return 'answer';
    }
    const putOff = this.owed.filter((entry) => protocol.defers(entry.request, reply));
    for (const entry of putOff) this.deferred.set(entry, this.clock.now() + DEFERRED_FOR);
    if (putOff.length > 0) {
      this.deferredAt = this.clock.now();
      return fitsNewest ? 'deferred' : 'late';
    }

    // A fence that is asked again must get through at some point, though its reply never changes.
    const mayBeCopy = last && !(fitsNewest && newest.isFence && last.copies >= MOST_COPIES_OF_FENCE);
    if (mayBeCopy && (saysTheSame(reply, last.reply) || (last.repeated && protocol.fits(last.request, reply)))) {
      last.copies += 1;
      if (!fitsNewest) return 'late';
      // A steady value read twice: copy or not, it is the answer to this very question.
      if (this.owed.length > 1 || newest.times > 1 || !newest.request.equals(last.request)) return 'doubtful';
      if (this.isContested(newest, reply)) return 'contested';
      this.settle(newest, reply, true);
      return 'answer';
    }
    return this.settleOldestThatFits(reply, fitsNewest);
  }

  private settleOldestThatFits(reply: Buffer, fitsNewest: boolean): Attribution {
    const fits = (entry: Owed) => this.protocol.fits(entry.request, reply);
    const entry = this.owed.find(fits);
    if (!entry) {
      const overtaken = this.overtaken().find(fits);
      if (!overtaken) return 'unrelated';
      if (this.protocol.exceptionIn(reply) === undefined) this.deferred.delete(overtaken);
      return 'late';
    }
    if (this.isContested(entry, reply)) return fitsNewest ? 'contested' : 'late';
    this.settle(entry, reply, false);
    if (this.owed.length === 0) return 'answer';
    return fitsNewest ? 'doubtful' : 'late';
  }

  private isContested(entry: Owed, reply: Buffer): boolean {
    if (!entry.isFence) return entry === this.owed.at(-1) && this.rivals(entry.request, reply) > 0;
    // A fence proves nothing if this may be the answer to the same fence, put off earlier.
    return this.overtaken().some(({ request }) => this.protocol.sameShape(request, entry.request));
  }

  private settle(entry: Owed, reply: Buffer, repeated: boolean): void {
    entry.times -= 1;
    this.owed.splice(0, this.owed.indexOf(entry) + (entry.times > 0 ? 0 : 1));
    // An exception names no length, so it may have been meant for a later request.
    if (entry.times === 0 && this.protocol.exceptionIn(reply) === undefined) this.deferred.delete(entry);
    this.last = { request: entry.request, reply, repeated, copies: 0 };
    this.met ||= entry.isFence;
  }

  /** What was put off and has since lost its place in the order, so that it may come at any moment. */
  private overtaken(): Owed[] {
    for (const [entry, givenUpAt] of this.deferred) if (this.clock.now() > givenUpAt) this.deferred.delete(entry);
    return [...this.deferred.keys()].filter((entry) => !this.owed.includes(entry));
  }
}
