import type { Clock } from '../time/clock.ts';
import { type Phrase, phrase } from '../words/phrase.ts';
import { addressOf, codeOf, hex } from './frame.ts';

export interface Miss {
  kind:
    | 'timeout'
    | 'damaged'
    /** The device said that it was working on it, and no more. */
    | 'deferred'
    /** A gateway spoke in the device's place. */
    | 'gateway'
    /** The connection was lost. */
    | 'cut';
  cause: Phrase;
  /** No byte came from the device's side. */
  isSilent?: boolean;
}

export type Outcome = { kind: 'answer' | 'doubtful' | 'contested'; reply: Buffer } | Miss;

interface Patience {
  clock: Clock;
  /** As configured, for the wording. */
  timeout: number;
  /** From the end of the request, with the time that the reply takes on the wire. */
  allowed: number;
  sentAt: number;
}

/** After a damaged reply an intact one is unlikely, so the rest of the timeout is not sat out. */
const WAIT_AFTER_DAMAGE = 50;
const SHOWN_BYTES = 12;

/** A request that awaits its reply. It notes what comes instead, so that a timeout can say more than "no reply". */
export class PendingRequest {
  private cancel = () => {};
  private wasDeferred = false;
  private firstBytes: Buffer = Buffer.alloc(0);
  private byteCount = 0;
  private echoLength = 0;
  private stray?: Phrase;

  constructor(
    readonly request: Buffer,
    readonly isFence: boolean,
    private readonly patience: Patience,
    private readonly onEnd: (outcome: Outcome) => void,
  ) {
    const { clock, allowed, sentAt } = patience;
    this.giveUpAfter(sentAt + allowed - clock.now(), () => ({
      kind: 'timeout',
      cause: this.stray ?? this.describeBytes(),
      isSilent: this.byteCount <= this.echoLength,
    }));
  }

  finish(outcome: Outcome): void {
    this.cancel();
    this.onEnd(outcome);
  }

  damaged(): void {
    this.giveUpAfter(WAIT_AFTER_DAMAGE, () => ({ kind: 'damaged', cause: phrase('reply_crc_failed') }));
  }

  /** The device is working on it, and gets its time once more. */
  deferred(): void {
    if (this.wasDeferred) return;
    this.wasDeferred = true;
    this.giveUpAfter(this.patience.allowed, () => ({ kind: 'deferred', cause: phrase('reply_never_followed') }));
  }

  received(chunk: Buffer): void {
    this.byteCount += chunk.length;
    if (this.firstBytes.length < this.request.length + SHOWN_BYTES)
      this.firstBytes = this.firstBytes.length > 0 ? Buffer.concat([this.firstBytes, chunk]) : chunk;
  }

  echoed(): void {
    this.echoLength = this.request.length;
  }

  heardLateReply(): void {
    this.stray = phrase('reply_late');
  }

  /** An intact frame that answers nothing of this device's. */
  heardStray(frame: Buffer): void {
    this.stray =
      addressOf(frame) === addressOf(this.request)
        ? phrase('reply_other_shape', frame.length, shown(frame))
        : phrase('reply_other_address', addressOf(frame));
  }

  private giveUpAfter(delay: number, miss: () => Miss): void {
    this.cancel();
    this.cancel = this.patience.clock.after(delay, () => this.finish(miss()));
  }

  private describeBytes(): Phrase {
    const { request, patience } = this;
    const [count, bytes] = [this.byteCount - this.echoLength, this.firstBytes.subarray(this.echoLength)];
    if (count <= 0) return phrase(this.byteCount > 0 ? 'reply_only_echo' : 'no_reply', patience.timeout);
    const startsAsReply =
      bytes.length > 1 &&
      addressOf(bytes) === addressOf(request) &&
      (codeOf(bytes) & 0x7f) === (codeOf(request) & 0x7f);
    return phrase(startsAsReply ? 'reply_broken' : 'reply_garbled', count, shown(bytes));
  }
}

const shown = (bytes: Buffer) => hex(bytes.subarray(0, SHOWN_BYTES)) + (bytes.length > SHOWN_BYTES ? ' …' : '');
