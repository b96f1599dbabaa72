/** Modbus RTU frames: address, function, data, CRC. Every framing is translated to and from this form. */
import { createRequire } from 'node:module';

const crc16: (bytes: Buffer) => number = createRequire(import.meta.url)('modbus-serial/utils/crc16');

export const FUNCTION = { readCoils: 1, readHolding: 3, readInput: 4, writeRegister: 6 } as const;
const EXCEPTION_FLAG = 0x80;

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
const functionOf = (frame: Buffer): number => frame.readUInt8(1);

/** The code of an exception reply. UVP-02 may send it in two bytes (its table Е.9). */
export function exceptionIn(reply: Buffer): number | undefined {
  if (!(functionOf(reply) & EXCEPTION_FLAG)) return undefined;
  return reply.readUInt8(2) || (reply.length > 5 ? reply.readUInt8(3) : 0);
}

/** Whether the normal reply repeats the request, so that it looks exactly like an adapter's echo. */
export function isMirrored(request: Buffer): boolean {
  return functionOf(request) === FUNCTION.writeRegister;
}

export function replyLength(request: Buffer): number {
  if (isMirrored(request)) return request.length;
  const count = request.readUInt16BE(4);
  return 5 + (functionOf(request) === FUNCTION.readCoils ? Math.ceil(count / 8) : 2 * count);
}

/** The lengths that a reply starting at `offset` may have, judged by its first three bytes. */
export function possibleLengths(bytes: Buffer, offset: number): number[] {
  const code = bytes.readUInt8(offset + 1);
  if (code & EXCEPTION_FLAG) return [5, 6];
  if (code === FUNCTION.writeRegister) return [8];
  return code >= FUNCTION.readCoils && code <= FUNCTION.readInput ? [5 + bytes.readUInt8(offset + 2)] : [];
}

/** Whether `reply` could be the answer to `request`. A reply names no register, so its shape is all there is. */
export function fits(request: Buffer, reply: Buffer): boolean {
  if (addressOf(reply) !== addressOf(request)) return false;
  if (functionOf(reply) === (functionOf(request) | EXCEPTION_FLAG)) return true;
  if (isMirrored(request)) return reply.equals(request);
  const length = replyLength(request);
  return functionOf(reply) === functionOf(request) && reply.length === length && reply[2] === length - 5;
}

/** Whether the normal replies to two requests could be taken for each other. */
export function sameShape(one: Buffer, other: Buffer): boolean {
  return functionOf(one) === functionOf(other) && replyLength(one) === replyLength(other);
}

export function hex(bytes: Buffer): string {
  return bytes
    .toString('hex')
    .toUpperCase()
    .replace(/..(?!$)/g, '$& ');
}
