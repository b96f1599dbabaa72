import { phrase } from '../words/phrase.ts';
import { addressOf, withCrc } from './frame.ts';
import type { Framing, Heard } from './framing.ts';

const HEADER = 6;
/** Far below the 65,536 numbers that exist, so a free one is always near. */
const MOST_UNANSWERED = 4096;

/** Modbus TCP: a numbered header in place of the CRC. */
export class TcpFraming implements Framing {
  private held: Buffer = Buffer.alloc(0);
  private readonly unanswered = new Set<number>();
  private transaction = 0;
  private address = 0;

  wrap(request: Buffer): Buffer {
    do this.transaction = (this.transaction + 1) & 0xffff;
    while (this.unanswered.has(this.transaction) && this.unanswered.size <= 0xffff);
    this.unanswered.add(this.transaction);
    this.address = addressOf(request);
    const packet = Buffer.alloc(HEADER + request.length - 2);
    packet.writeUInt16BE(this.transaction, 0);
    packet.writeUInt16BE(request.length - 2, 4);
    request.copy(packet, HEADER);
    return packet;
  }

  feed(chunk: Buffer): Heard[] {
    const heard: Heard[] = [];
    this.held = Buffer.concat([this.held, chunk]);
    while (this.held.length >= HEADER) {
      const length = this.held.readUInt16BE(4);
      if (this.held.readUInt16BE(2) !== 0 || length < 3 || length > 254) {
        this.held = Buffer.alloc(0);
        return [...heard, { kind: 'lost', cause: phrase('reply_not_modbus_tcp') }];
      }
      if (this.held.length < HEADER + length) break;
      const transaction = this.held.readUInt16BE(0);
      const body = Buffer.from(this.held.subarray(HEADER, HEADER + length));
      this.held = this.held.subarray(HEADER + length);
      // Some servers answer with unit 0 or 255; the transaction number already says whose reply it is.
      body[0] = this.address;
      const awaited = this.unanswered.delete(transaction) && transaction === this.transaction;
      heard.push(awaited ? { kind: 'reply', frame: withCrc(body) } : { kind: 'stale' });
    }
    if (this.unanswered.size >= MOST_UNANSWERED) heard.push({ kind: 'lost', cause: phrase('too_many_unanswered') });
    return heard;
  }
}
