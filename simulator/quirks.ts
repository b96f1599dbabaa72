/** How devices, servers and gateways in the field depart from the standard, all of the time. */
import { withCrc } from '../collector/line/frame.ts';

export interface Quirks {
  /** What a device does in place of a proper exception. */
  refusal?: 'silence' | 'closing' | 'no-code' | 'extra-bytes' | 'no-flag';
  /** A read's byte count is that of its registers. */
  miscounts?: boolean;
  /** A device says "busy" to a request that comes this soon after the last that it served. */
  busyFor?: number;
  closesAfterReply?: boolean;
  /** A reply goes to whoever asked last, under that request's transaction number. */
  relabels?: boolean;
  /** Modbus TCP: the unit byte on every reply. */
  unit?: number;
  transaction?: 'zero' | 'swapped';
  /** Modbus TCP: the length in the header is the request's. */
  copiesLength?: boolean;
  /** These bytes follow every reply. */
  padding?: Buffer;
  /** The master's speed is not the line's, so what it hears is garbage. */
  wrongSpeed?: boolean;
}

export const isRefusal = (reply: Buffer) => (reply.readUInt8(1) & 0x80) !== 0;

/** A Modbus reply, without its CRC, as a device with these quirks sends it. */
export function distorted(reply: Buffer, { refusal, miscounts }: Quirks): Buffer {
  const [address = 0, code = 0, third = 0] = reply;
  if (!isRefusal(reply))
    return miscounts && (code === 3 || code === 4)
      ? Buffer.from([address, code, third / 2, ...reply.subarray(3)])
      : reply;
  if (refusal === 'no-code') return reply.subarray(0, 2);
  if (refusal === 'no-flag') return Buffer.from([address, code & 0x7f, third]);
  return refusal === 'extra-bytes' ? Buffer.concat([reply, Buffer.alloc(3)]) : reply;
}

/** Frames a reply: as Modbus TCP if there is a request's `header` to go by, and otherwise as RTU. */
export function framed(reply: Buffer, header: Buffer | undefined, quirks: Quirks): Buffer {
  const bytes = Buffer.concat([
    header ? asPacket(reply, header, quirks) : withCrc(reply),
    quirks.padding ?? Buffer.alloc(0),
  ]);
  return quirks.wrongSpeed
    ? Buffer.from(bytes.filter((_, index) => index % 2 === 0).map((byte) => (byte << 3) | 0x86))
    : bytes;
}

function asPacket(reply: Buffer, header: Buffer, { unit, transaction, copiesLength }: Quirks): Buffer {
  const packet = Buffer.concat([header, reply]);
  if (transaction === 'zero') packet.writeUInt16BE(0);
  if (transaction === 'swapped') packet.subarray(0, 2).swap16();
  if (!copiesLength) packet.writeUInt16BE(reply.length, 4);
  if (unit !== undefined) packet[header.length] = unit;
  return packet;
}
