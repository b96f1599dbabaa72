/** Kontakt-1 (UVP-02 manual, appendix Е): address, command, a block that starts with its own size, CRC. */
import { phrase } from '../words/phrase.ts';
import { addressOf, codeOf } from './frame.ts';
import type { Protocol } from './protocol.ts';

export const COMMAND = { readAll: 2, attributes: 32, changeAddress: 37, write: 164, read: 165, archive: 166 } as const;

const ERROR_REPLY = 250;
const REPLY_CODES: number[] = [...Object.values(COMMAND), ERROR_REPLY];
/** A column of the calibration table. */
const LONGEST_REPLY = 135;

const ACCEPTED = Buffer.from([2, 0]);

const isRead = (request: Buffer) => codeOf(request) !== COMMAND.write && codeOf(request) !== COMMAND.changeAddress;

export const KONTAKT: Protocol = {
  possibleLengths(bytes, offset) {
    const size = bytes.readUInt8(offset + 2);
    return REPLY_CODES.includes(bytes.readUInt8(offset + 1)) && size > 1 && size + 4 <= LONGEST_REPLY ? [size + 4] : [];
  },

  // The sizes that the manual prints do not all fit their contents, so the command alone gives a reply its shape.
  replyLength: () => LONGEST_REPLY,
  allowsLength: () => true,
  sameShape: (one, other) => codeOf(one) === codeOf(other),

  isFrom(request, reply) {
    // Section 2.2: a change of address is answered from the new one.
    const hasMoved = codeOf(request) === COMMAND.changeAddress && codeOf(reply) === COMMAND.changeAddress;
    return addressOf(reply) === (hasMoved ? request.readUInt8(6) : addressOf(request));
  },

  fits: (request, reply) => codeOf(reply) === ERROR_REPLY || codeOf(reply) === codeOf(request),
  isRead,

  // Section 1.3. No read's answer is a single byte; to a write, the same frame is the whole answer.
  defers: (request, reply) =>
    isRead(request) && codeOf(reply) === codeOf(request) && reply.subarray(2, -2).equals(ACCEPTED),

  describe: (read) => phrase('kontakt_command', codeOf(read)),
  isMirrored: () => false,
  exceptionIn: (reply) => (codeOf(reply) === ERROR_REPLY ? reply.readUInt8(3) : undefined),

  // Table Е.1.
  busy: 2,
  exceptions: {
    1: phrase('exception_unknown_command'),
    2: phrase('exception_not_now'),
    3: phrase('exception_data_error'),
    4: phrase('exception_device_failure'),
  },
  gatewayExceptions: {},
};
