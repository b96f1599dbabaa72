/**
 * Answers Modbus TCP frames. modbus-serial parses each read and builds its reply. Its stock server is not used, as that
 * has no limits, leaves a write unanswered, and throws out of a timer on a short frame.
 */
import { createRequire } from 'node:module';
import type { Registers } from './registers.ts';

interface Handlers {
  /** Both frames are in RTU's form, with room for a checksum. Given plain values, it calls back at once. */
  readInputRegisters(
    request: Buffer,
    vector: {
      getInputRegister(address: number): number | undefined;
      getMultipleInputRegisters(address: number, count: number): number[];
    },
    unit: number,
    done: (error: { modbusErrorCode?: number } | null, reply?: Buffer) => void,
  ): void;
}

let handlers: Handlers | undefined;

/** Only a site that serves Modbus loads them. */
export function loadHandlers(): Handlers {
  handlers ??= createRequire(import.meta.url)('modbus-serial/servers/servertcp_handler') as Handlers;
  return handlers;
}

/** The transaction, the protocol, and the length of the rest, which is the unit, the function and its data. */
const HEADER = 6;
const LENGTHS = { least: 2, most: 254 };
const CHECKSUM = 2;

const READ_INPUT_REGISTERS = 4;
const READ_LENGTH = 6;
const MOST_REGISTERS = 125;
const EXCEPTIONS = { illegalFunction: 1, illegalAddress: 2, illegalValue: 3, deviceFailure: 4 };

/** The first frame of a stream. Past a header that is not Modbus's, nothing shows where the next one begins. */
export function firstFrame(bytes: Buffer): Buffer | 'incomplete' | 'malformed' {
  if (bytes.length < HEADER) return 'incomplete';
  const length = bytes.readUInt16BE(4);
  if (bytes.readUInt16BE(2) !== 0 || length < LENGTHS.least || length > LENGTHS.most) return 'malformed';
  return bytes.length < HEADER + length ? 'incomplete' : bytes.subarray(0, HEADER + length);
}

/** Any unit is answered. All that is not a read of input registers is refused. */
export function replyTo(frame: Buffer, registers: Registers): Buffer {
  const request = frame.subarray(HEADER);
  const [unit = 0, code = 0] = request;
  const outcome = code === READ_INPUT_REGISTERS ? read(request, registers) : EXCEPTIONS.illegalFunction;
  const rest = typeof outcome === 'number' ? [unit, code | 0x80, outcome] : [unit, code, ...outcome];
  const reply = Buffer.concat([frame.subarray(0, HEADER), Buffer.from(rest)]);
  reply.writeUInt16BE(rest.length, 4);
  return reply;
}

/** The reply's data, or the code of an exception. */
function read(request: Buffer, registers: Registers): Buffer | number {
  const count = request.length === READ_LENGTH ? request.readUInt16BE(4) : 0;
  if (count < 1 || count > MOST_REGISTERS) return EXCEPTIONS.illegalValue;
  const valuesAt = (address: number, length: number) => {
    const values = registers.read(address, length);
    if (values) return values;
    throw Object.assign(new RangeError('no tank has that number'), { modbusErrorCode: EXCEPTIONS.illegalAddress });
  };
  let outcome: Buffer | number = EXCEPTIONS.deviceFailure;
  loadHandlers().readInputRegisters(
    Buffer.concat([request, Buffer.alloc(CHECKSUM)]),
    { getInputRegister: (address) => valuesAt(address, 1)[0], getMultipleInputRegisters: valuesAt },
    0,
    (error, reply) => {
      outcome = reply?.subarray(2, -CHECKSUM) ?? error?.modbusErrorCode ?? outcome;
    },
  );
  return outcome;
}
