import { phrase } from '../words/phrase.ts';
import { codeOf, hasValidCrc, withCrc } from './frame.ts';
import type { Framing, Heard } from './framing.ts';
import { MODBUS } from './modbus-protocol.ts';

const HEADER = 6;
/** The unit, the function, and a byte count or an exception code. */
const SHORTEST_BODY = 3;
const LONGEST_BODY = 254;
/** Far below the 65,536 numbers that exist, so a free one is always near. */
const MOST_UNANSWERED = 4096;
const NOTHING = Buffer.alloc(0);

const swapped = (word: number) => (word >> 8) | ((word & 0xff) << 8);

/**
 * Modbus TCP: a numbered header in place of the CRC. The number only weeds out replies that are plainly old, as a gateway
 * can put a new one on a late reply. Attribution never rests on it, so a server that gets it wrong is read safely too.
 */
export class TcpFraming implements Framing {
  private held: Buffer = NOTHING;
  private request?: Buffer;
  private unreported = 0;
  private readonly unanswered = new Set<number>();
  private transaction = 0;
  /** The number on the first reply, until one bears another. */
  private onlyNumber?: number | 'varies';

  wrap(request: Buffer): Buffer {
    do this.transaction = (this.transaction + 1) & 0xffff;
    while (this.unanswered.has(this.transaction) && this.unanswered.size <= 0xffff);
    this.unanswered.add(this.transaction);
    this.request = request;
    // A packet shorter than its header says would swallow the start of the next.
    this.unreported += this.held.length;
    this.held = NOTHING;
    const packet = Buffer.alloc(HEADER + request.length - 2);
    packet.writeUInt16BE(this.transaction, 0);
    packet.writeUInt16BE(request.length - 2, 4);
    request.copy(packet, HEADER);
    return packet;
  }

  feed(chunk: Buffer): Heard[] {
    const heard: Heard[] = [];
    this.held = this.held.length > 0 ? Buffer.concat([this.held, chunk]) : chunk;
    if (this.isRtuReply()) return [{ kind: 'lost', cause: phrase('reply_not_modbus_tcp') }];
    while (this.held.length >= HEADER + SHORTEST_BODY) {
      const length = this.bodyLength();
      if (length === undefined) {
        this.unreported += 1;
        this.held = this.held.subarray(1);
        continue;
      }
      if (this.held.length < HEADER + length) break;
      const frame = withCrc(this.held.subarray(HEADER, HEADER + length));
      heard.push(this.isCurrent(this.held.readUInt16BE(0)) ? { kind: 'reply', frame } : { kind: 'stale' });
      this.held = this.held.subarray(HEADER + length);
    }
    if (this.unreported > 0) heard.push({ kind: 'noise', bytes: this.unreported });
    this.unreported = 0;
    if (this.unanswered.size >= MOST_UNANSWERED) heard.push({ kind: 'lost', cause: phrase('too_many_unanswered') });
    return heard;
  }

  /** Undefined if no packet starts here. */
  private bodyLength(): number | undefined {
    const { held, request } = this;
    const stated = held.readUInt16BE(4);
    if (held.readUInt16BE(2) !== 0 || stated < SHORTEST_BODY || stated > LONGEST_BODY || held[HEADER + 1] === 0)
      return undefined;
    // Where a server miscounts in the header, the reply's own byte count and the request agree against it.
    if (request && held[HEADER + 1] === (codeOf(request) | 0x80) && stated > SHORTEST_BODY + 1) return SHORTEST_BODY;
    const [own = 0] = MODBUS.possibleLengths(held, HEADER);
    const isAwaited = request && held[HEADER + 1] === codeOf(request) && own === MODBUS.replyLength(request);
    return isAwaited ? own - 2 : stated;
  }

  private isCurrent(number: number): boolean {
    this.onlyNumber = (this.onlyNumber ?? number) === number ? number : 'varies';
    const isCurrent = [this.transaction, swapped(this.transaction), this.onlyNumber].includes(number);
    this.unanswered.delete(isCurrent ? this.transaction : number);
    return isCurrent;
  }

  private isRtuReply(): boolean {
    const { held, request } = this;
    const isHeader = held.length >= HEADER && held.readUInt16BE(2) === 0 && held[4] === 0;
    return !isHeader && request !== undefined && held.length >= 5 && held[0] === request[0] && hasValidCrc(held);
  }
}
