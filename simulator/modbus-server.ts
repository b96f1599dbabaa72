import { ILLEGAL, Refusal, type SimulatedInstrument } from './instruments/instrument.ts';

/** Answers a request. Both are without address and CRC. */
export function respond(instrument: SimulatedInstrument, request: Buffer): Buffer {
  const code = request.readUInt8(0);
  try {
    return Buffer.from([code, ...execute(instrument, code, request)]);
  } catch (error) {
    if (error instanceof Refusal) return Buffer.from([code | 0x80, error.code]);
    throw error;
  }
}

function execute(instrument: SimulatedInstrument, code: number, request: Buffer): number[] {
  if (request.length !== 5) throw new Refusal(ILLEGAL.function);
  const [start, operand] = [request.readUInt16BE(1), request.readUInt16BE(3)];
  if (code === 6 && instrument.writeRegister) {
    instrument.writeRegister(start, operand);
    return [...request.subarray(1)];
  }
  if (code === 1 && instrument.readCoils) {
    return [1, instrument.readCoils(start, operand).reduce((bits, on, bit) => bits | (Number(on) << bit), 0)];
  }
  const read = code === 3 ? instrument.readHolding : code === 4 ? instrument.readInput : undefined;
  if (!read) throw new Refusal(ILLEGAL.function);
  if (operand < 1 || operand > 125) throw new Refusal(ILLEGAL.value);
  return [2 * operand, ...read.call(instrument, start, operand).flatMap((word) => [(word >> 8) & 0xff, word & 0xff])];
}
