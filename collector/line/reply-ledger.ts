import type { Protocol } from './protocol.ts';

export type Attribution =
  /** It can only be the answer to the latest request. */
  | 'answer'
  /** It fits the latest request, but could belong to an earlier one. */
  | 'doubtful'
  | 'unrelated';

interface Owed {
  request: Buffer;
  isFence: boolean;
  /** Identical requests in a row share an entry, so a device that stays dead costs no memory. */
  times: number;
}

/**
 * Decides which request a reply from one device belongs to.
 *
 * An RTU reply does not say what it answers, so a late or repeated one can pass for the next. Waiting only lowers the
 * odds. But a device answers in order: once it answers a *fence*, a read whose reply has a shape unlike any that it
 * still owes, nothing older can arrive.
 */
export class ReplyLedger {
  private owed: Owed[] = [];
  /** The latest reply, of which more copies may come. After `repeated`, a fresh reply to that request may too. */
  private last?: { request: Buffer; reply: Buffer; repeated: boolean };
  /** An earlier process may have left requests unanswered, so nothing is trusted before the first fence. */
  private met = false;

  constructor(private readonly protocol: Protocol) {}

  get needsFence(): boolean {
    return !this.met || this.owed.some((entry) => !entry.isFence);
  }

  /** The first of `fences` whose reply could not be taken for anything that may still arrive ahead of it. */
  chooseFence(fences: readonly [Buffer, ...Buffer[]]): Buffer {
    const doubted = this.owed.findLastIndex((entry) => !entry.isFence);
    const ahead = this.owed.slice(0, doubted + 1).map((entry) => entry.request);
    if (this.last) ahead.push(this.last.request);
    const preferences = [
      // One that is answered as the last request was, by the same exception say, would never prove anything.
      (fence: Buffer) => !this.last || !this.protocol.fits(fence, this.last.reply),
      (fence: Buffer) => !ahead.some((request) => this.protocol.sameShape(request, fence)),
    ];
    const narrow = (left: readonly Buffer[], prefer: (fence: Buffer) => boolean) =>
      left.some(prefer) ? left.filter(prefer) : left;
    return preferences.reduce(narrow, fences)[0] ?? fences[0];
  }

  sent(request: Buffer, isFence: boolean): void {
    const newest = this.owed.at(-1);
    if (newest?.isFence === isFence && newest.request.equals(request)) newest.times += 1;
    else this.owed.push({ request, isFence, times: 1 });
  }

  heard(reply: Buffer): Attribution {
    const newest = this.owed.at(-1);
    const fitsNewest = newest !== undefined && this.protocol.fits(newest.request, reply);
    // This may be the adapter's echo, which proves nothing about earlier requests.
    if (fitsNewest && this.protocol.isMirrored(newest.request) && reply.equals(newest.request)) {
      this.owed.pop();
      return 'answer';
    }
    if (
      this.last &&
      (reply.equals(this.last.reply) || (this.last.repeated && this.protocol.fits(this.last.request, reply)))
    ) {
      if (!fitsNewest) return 'unrelated';
      // A steady value read twice: copy or not, it is the answer to this very question.
      if (this.owed.length > 1 || newest.times > 1 || !newest.request.equals(this.last.request)) return 'doubtful';
      this.last = { request: newest.request, reply, repeated: true };
      this.owed = [];
      return 'answer';
    }
    return this.settleOldestThatFits(reply, fitsNewest);
  }

  private settleOldestThatFits(reply: Buffer, fitsNewest: boolean): Attribution {
    const index = this.owed.findIndex((entry) => this.protocol.fits(entry.request, reply));
    const entry = this.owed[index];
    if (!entry) return 'unrelated';
    entry.times -= 1;
    this.owed.splice(0, entry.times > 0 ? index : index + 1);
    this.last = { request: entry.request, reply, repeated: false };
    this.met = true;
    if (this.owed.length === 0) return 'answer';
    return fitsNewest ? 'doubtful' : 'unrelated';
  }
}
