/** What the frames of both protocols share: an address first, and the same CRC last. */
import { createRequire } from 'node:module';

const crc16: (bytes: Buffer) => number = createRequire(import.meta.url)('modbus-serial/utils/crc16');

export function withCrc(body: Buffer): Buffer {
  const frame = Buffer.allocUnsafe(body.length + 2);
  body.copy(frame);
  frame.writeUInt16LE(crc16(body), body.length);
  return frame;
}

export function hasValidCrc(frame: Buffer): boolean {
  return frame.length >= 4 && crc16(frame.subarray(0, -2)) === frame.readUInt16LE(frame.length - 2);
}

export const addressOf = (frame: Buffer): number => frame.readUInt8(0);
/** The Modbus function, or the Kontakt-1 command. */
export const codeOf = (frame: Buffer): number => frame.readUInt8(1);

export function readdressed(frame: Buffer, address: number): Buffer {
  return address === addressOf(frame) ? frame : withCrc(Buffer.from([address, ...frame.subarray(1, -2)]));
}

/** Whether two frames are equal but for their addresses. */
export const saysTheSame = (one: Buffer, other: Buffer) => one.subarray(1, -2).equals(other.subarray(1, -2));

export function hex(bytes: Buffer): string {
  return bytes
    .toString('hex')
    .toUpperCase()
    .replace(/..(?!$)/g, '$& ');
}

export function hexCode(code: number): string {
  return `${code.toString(16).toUpperCase().padStart(2, '0')}h`;
}
