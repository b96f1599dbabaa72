/** Kontakt-1 (UVP-02 manual, appendix Е): address, command, a block that starts with its own size, CRC. */
import { phrase } from '../words/phrase.ts';
import { addressOf, codeOf } from './frame.ts';
import type { Protocol } from './protocol.ts';

export const COMMAND = { readAll: 2, attributes: 32, changeAddress: 37, write: 164, read: 165, archive: 166 } as const;

const ERROR_REPLY = 250;
const REPLY_CODES: number[] = [...Object.values(COMMAND), ERROR_REPLY];
/** A column of the calibration table. */
const LONGEST_REPLY = 135;

export const KONTAKT: Protocol = {
  possibleLengths(bytes, offset) {
    const size = bytes.readUInt8(offset + 2);
    return REPLY_CODES.includes(bytes.readUInt8(offset + 1)) && size > 1 && size + 4 <= LONGEST_REPLY ? [size + 4] : [];
  },

  // The sizes that the manual prints do not all fit their contents, so the command alone gives a reply its shape.
  replyLength: () => LONGEST_REPLY,
  allowsLength: () => true,
  sameShape: (one, other) => codeOf(one) === codeOf(other),

  fits(request, reply) {
    if (codeOf(reply) === ERROR_REPLY) return addressOf(reply) === addressOf(request);
    // Section 2.2: a change of address is answered from the new one.
    const answeredBy = codeOf(request) === COMMAND.changeAddress ? request.readUInt8(6) : addressOf(request);
    return addressOf(reply) === answeredBy && codeOf(reply) === codeOf(request);
  },

  isMirrored: () => false,
  exceptionIn: (reply) => (codeOf(reply) === ERROR_REPLY ? reply.readUInt8(3) : undefined),

  // Table Е.1.
  exceptions: {
    1: phrase('exception_unknown_command'),
    2: phrase('exception_not_now'),
    3: phrase('exception_data_error'),
    4: phrase('exception_device_failure'),
  },
  gatewayExceptions: {},
};
