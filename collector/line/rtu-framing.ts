import { hasValidCrc } from './frame.ts';
import type { Framing, Heard } from './framing.ts';
import type { Protocol } from './protocol.ts';

/** Whether the adapter returns each request before the reply. `auto` learns it from the latest read. */
export type Echo = boolean | 'auto';

const LONGEST_FRAME = 260;
const NOTHING = Buffer.alloc(0);

/**
 * Finds frames by length and CRC. Silences cannot mark them: USB adapters and converters deliver bytes in pieces
 * that have nothing to do with the gaps on the wire.
 */
export class RtuFraming implements Framing {
  private held: Buffer = NOTHING;
  private request: Buffer = NOTHING;
  private unreported = 0;
  private echoSeen = false;
  private damageSeen = false;
  private adapterEchoes = false;

  constructor(
    private readonly protocol: Protocol,
    private readonly echo: Echo,
  ) {}

  wrap(request: Buffer): Buffer {
    this.unreported += this.held.length;
    this.held = NOTHING;
    this.request = request;
    this.echoSeen = false;
    this.damageSeen = false;
    return request;
  }

  feed(chunk: Buffer): Heard[] {
    const heard: Heard[] = [];
    this.held = this.held.length > 0 ? Buffer.concat([this.held, chunk]) : chunk;
    let offset = 0;
    while (offset + 5 <= this.held.length) {
      const found = this.examine(offset, heard);
      if (found === 'wait') break;
      if (found === 'nothing') {
        offset += 1;
      } else {
        this.unreported += offset;
        this.held = this.held.subarray(offset + found);
        offset = 0;
      }
    }
    this.unreported += Math.max(0, this.held.length - LONGEST_FRAME);
    this.held = this.held.subarray(-LONGEST_FRAME);
    if (this.unreported > 0) heard.push({ kind: 'noise', bytes: this.unreported });
    this.unreported = 0;
    return heard;
  }

  /** Returns how many bytes the echo or frame at `offset` takes. */
  private examine(offset: number, heard: Heard[]): number | 'wait' | 'nothing' {
    const { held, request } = this;
    // The echo goes first: with a zero byte behind it, a request has a valid CRC and can pass for a reply.
    if (request.length > 0 && held[offset] === request[0] && this.expectsEcho()) {
      const start = held.subarray(offset, offset + request.length);
      if (start.equals(request.subarray(0, start.length))) {
        if (start.length < request.length) return 'wait';
        this.echoSeen = true;
        heard.push({ kind: 'echo' });
        return request.length;
      }
    }
    const stated = this.protocol.possibleLengths(held, offset);
    for (const length of stated) {
      const candidate = held.subarray(offset, offset + length);
      if (candidate.length < length) {
        if (this.startsAwaitedReply(offset, length)) return 'wait';
        break;
      }
      if (hasValidCrc(candidate)) return this.take(candidate, heard);
      if (!this.damageSeen && this.startsAwaitedReply(offset, length)) {
        this.damageSeen = true;
        heard.push({ kind: 'damaged' });
      }
    }
    const miscounted = this.miscountedReply(offset, stated);
    return miscounted ? this.take(miscounted, heard) : 'nothing';
  }

  /** The awaited reply, from a device that gets the byte count wrong. */
  private miscountedReply(offset: number, stated: number[]): Buffer | undefined {
    if (this.request.length === 0) return undefined;
    const length = this.protocol.replyLength(this.request);
    // One frame in 256 still has a sound CRC when its last byte is cut off.
    if (!this.startsAwaitedReply(offset, length) || stated.includes(length + 1)) return undefined;
    const candidate = this.held.subarray(offset, offset + length);
    return candidate.length === length && hasValidCrc(candidate) ? candidate : undefined;
  }

  private take(frame: Buffer, heard: Heard[]): number {
    const { protocol, request } = this;
    if (
      request.length > 0 &&
      !protocol.isMirrored(request) &&
      protocol.isFrom(request, frame) &&
      protocol.fits(request, frame)
    )
      this.adapterEchoes = this.echoSeen;
    heard.push({ kind: 'reply', frame: Buffer.from(frame) });
    return frame.length;
  }

  private expectsEcho(): boolean {
    if (!this.protocol.isMirrored(this.request)) return true;
    return !this.echoSeen && (this.echo === 'auto' ? this.adapterEchoes : this.echo);
  }

  private startsAwaitedReply(offset: number, length: number): boolean {
    const { held, request } = this;
    return (
      request.length > 0 &&
      held[offset] === request[0] &&
      held[offset + 1] === request[1] &&
      this.protocol.allowsLength(request, length)
    );
  }
}
