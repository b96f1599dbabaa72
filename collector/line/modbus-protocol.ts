import { phrase } from '../words/phrase.ts';
import { addressOf, codeOf, saysTheSame } from './frame.ts';
import type { Protocol } from './protocol.ts';

export const FUNCTION = {
  coils: 1,
  discrete: 2,
  holding: 3,
  input: 4,
  writeCoil: 5,
  writeRegister: 6,
  status: 7,
  diagnostics: 8,
  writeCoils: 15,
  writeRegisters: 16,
  fileRecord: 0x14,
} as const;

export const ILLEGAL_ADDRESS = 2;
export const ACKNOWLEDGE = 5;

const EXCEPTION_FLAG = 0x80;
const WITH_BYTE_COUNT: number[] = [
  FUNCTION.coils,
  FUNCTION.discrete,
  FUNCTION.holding,
  FUNCTION.input,
  FUNCTION.fileRecord,
];
const MIRRORED: number[] = [FUNCTION.writeCoil, FUNCTION.writeRegister, FUNCTION.diagnostics];
const FIXED_LENGTHS: Record<number, number[]> = {
  [FUNCTION.writeCoil]: [8],
  [FUNCTION.writeRegister]: [8],
  [FUNCTION.status]: [5],
  [FUNCTION.diagnostics]: [8],
  // GAMMA-8MA answers with the whole request, two bytes more than the standard.
  [FUNCTION.writeCoils]: [8, 10],
  [FUNCTION.writeRegisters]: [8],
};

function replyLength(request: Buffer): number {
  const code = codeOf(request);
  const fixed = FIXED_LENGTHS[code]?.at(-1);
  if (fixed) return fixed;
  // STRUNA+ leaves out the reference type that the standard puts before the record.
  if (code === FUNCTION.fileRecord) return 6 + 2 * request.readUInt16BE(8);
  const count = request.readUInt16BE(4);
  return 5 + (code <= FUNCTION.discrete ? Math.ceil(count / 8) : 2 * count);
}

function allowsLength(request: Buffer, length: number): boolean {
  return FIXED_LENGTHS[codeOf(request)]?.includes(length) ?? length === replyLength(request);
}

const isRead = (request: Buffer) => WITH_BYTE_COUNT.includes(codeOf(request)) || codeOf(request) === FUNCTION.status;

export const MODBUS: Protocol = {
  replyLength,
  allowsLength,

  possibleLengths(bytes, offset) {
    const code = bytes.readUInt8(offset + 1);
    if (code & EXCEPTION_FLAG) return [5, 6];
    return WITH_BYTE_COUNT.includes(code) ? [5 + bytes.readUInt8(offset + 2)] : (FIXED_LENGTHS[code] ?? []);
  },

  isFrom: (request, reply) => addressOf(reply) === addressOf(request),

  fits(request, reply) {
    const code = codeOf(request);
    if (codeOf(reply) === (code | EXCEPTION_FLAG)) return true;
    if (codeOf(reply) !== code || !allowsLength(request, reply.length)) return false;
    if (MIRRORED.includes(code)) return saysTheSame(reply, request);
    // Some devices miscount, but the length is right and the checksum sound.
    if (WITH_BYTE_COUNT.includes(code)) return true;
    return code === FUNCTION.status || reply.readUInt16BE(2) === request.readUInt16BE(2);
  },

  sameShape: (one, other) => codeOf(one) === codeOf(other) && replyLength(one) === replyLength(other),

  isMirrored: (request) => MIRRORED.includes(codeOf(request)) || codeOf(request) === FUNCTION.writeCoils,

  isRead,

  // To a write, GAMMA-8MA sends this code and nothing more.
  defers: (request, reply) =>
    isRead(request) &&
    codeOf(reply) === (codeOf(request) | EXCEPTION_FLAG) &&
    MODBUS.exceptionIn(reply) === ACKNOWLEDGE,

  describe: (read) => phrase('modbus_read', codeOf(read), read.readUInt16BE(2), read.readUInt16BE(4)),

  exceptionIn(reply) {
    if (!(codeOf(reply) & EXCEPTION_FLAG)) return undefined;
    // UVP-02 may send the code in two bytes (its table Е.9).
    return reply.readUInt8(2) || (reply.length > 5 ? reply.readUInt8(3) : 0);
  },

  busy: 6,

  // Modbus Application Protocol 1.1b3, section 7.
  exceptions: {
    1: phrase('exception_illegal_function'),
    2: phrase('exception_illegal_address'),
    3: phrase('exception_illegal_value'),
    4: phrase('exception_device_failure'),
    5: phrase('exception_acknowledged'),
    6: phrase('exception_busy'),
    7: phrase('exception_negative_acknowledge'),
    8: phrase('exception_memory_parity'),
  },

  gatewayExceptions: {
    0x0a: phrase('gateway_no_path'),
    0x0b: phrase('gateway_no_reply'),
  },
};
