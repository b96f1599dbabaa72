import { ILLEGAL, Refusal, type SimulatedInstrument, wordsIn } from './instruments/instrument.ts';

/** How long the RTU request that starts these bytes is, with its address and CRC. */
export function modbusRequestLength(bytes: Buffer): number {
  const code = bytes[1];
  if (code === 7) return 4;
  if (code === 0x14) return 12;
  return code === 15 || code === 16 ? 9 + (bytes[6] ?? 0) : 8;
}

/** Answers a request. Both are without address and CRC. */
export function respond(instrument: SimulatedInstrument, request: Buffer): Buffer {
  const code = request.readUInt8(0);
  try {
    const data = execute(instrument, code, request.subarray(1));
    if (!data) throw new Refusal(ILLEGAL.function);
    return Buffer.from([code, ...data]);
  } catch (error) {
    if (error instanceof Refusal) return Buffer.from([code | 0x80, error.code]);
    throw error;
  }
}

/** Undefined if the instrument lacks the function. */
function execute(instrument: SimulatedInstrument, code: number, data: Buffer): Iterable<number> | undefined {
  if (code === 7) return instrument.readStatus && [instrument.readStatus()];
  if (data.length < 4) throw new Refusal(ILLEGAL.value);
  const [start, operand] = [data.readUInt16BE(0), data.readUInt16BE(2)];
  const written = (has: unknown, write: () => void, reply: Buffer = data) => {
    if (has) write();
    return has ? reply : undefined;
  };
  switch (code) {
    case 1:
      return packBits(instrument.readCoils?.(start, operand));
    case 2:
      return packBits(instrument.readDiscrete?.(start, operand));
    case 3:
      return instrument.readHolding && packWords(instrument.readHolding(start, checkedCount(operand)));
    case 4:
      return instrument.readInput && packWords(instrument.readInput(start, checkedCount(operand)));
    case 5:
      return written(instrument.writeCoil, () => instrument.writeCoil?.(start, operand === 0xff00));
    case 6:
      return written(instrument.writeRegister, () => instrument.writeRegister?.(start, operand));
    case 8:
      return instrument.loopsBack && start === 0 ? data : undefined;
    // GAMMA-8MA, the only one to have this function, answers with the whole request.
    case 15:
      return written(instrument.writeCoils, () => instrument.writeCoils?.(start, operand, data.readUInt8(5)));
    case 16:
      if (operand > 123) throw new Refusal(ILLEGAL.value);
      return written(
        instrument.writeRegisters,
        () => instrument.writeRegisters?.(start, wordsIn(data.subarray(5))),
        data.subarray(0, 4),
      );
    // As STRUNA+ answers it, with no reference type.
    case 0x14: {
      const record = instrument.readFileRecord?.(operand, data.readUInt16BE(4), data.readUInt16BE(6));
      return record && [record.length + 1, record.length, ...record];
    }
    default:
      return undefined;
  }
}

function checkedCount(count: number): number {
  if (count < 1 || count > 125) throw new Refusal(ILLEGAL.value);
  return count;
}

const packWords = (words: number[]) => [
  2 * words.length,
  ...words.flatMap((word) => [(word >> 8) & 0xff, word & 0xff]),
];

function packBits(bits: boolean[] | undefined): number[] | undefined {
  if (!bits) return undefined;
  const bytes = Array.from({ length: Math.ceil(bits.length / 8) }, (_, index) =>
    bits.slice(8 * index, 8 * index + 8).reduce((byte, on, bit) => byte | (Number(on) << bit), 0),
  );
  return [bytes.length, ...bytes];
}

/** The same for Kontakt-1, where a request is a command and a block that starts with its size. */
export function respondToKontakt(instrument: SimulatedInstrument, request: Buffer): Buffer {
  const command = request.readUInt8(0);
  try {
    if (!instrument.command) throw new Refusal(ILLEGAL.function);
    const data = instrument.command(command, request.subarray(2));
    return Buffer.from([command, data.length + 1, ...data]);
  } catch (error) {
    if (error instanceof Refusal) return Buffer.from([250, 2, error.code]);
    throw error;
  }
}
