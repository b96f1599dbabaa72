/** Puts a record of the event log into words (appendix А.3). */
import { hex, hexCode } from '../../line/frame.ts';
import { shortestDecimal } from '../../line/registers.ts';
import { productName } from './cells.ts';

const TYPE = { configuration: 0x80, control: 0x81 };
const CONTROL_CODE = { error: 122, output: 124 };
const SOURCES: Record<number, string> = { 1: 'the recorder', 2: 'BI1', 3: 'BRI1' };
const LEVEL_PARAMETERS = ['level', 'temperature', 'water level', 'pressure', 'mass', 'coolant level'];
const OUTPUT_KINDS = ['console', 'pump', 'light', 'bell'];
const THRESHOLDS: Record<number, string> = { 1: 'lower', 2: 'upper' };

/** Undefined if the bytes are no event. */
export function describeEvent(record: Buffer): string | undefined {
  const channel = record.readUInt8(4);
  const words =
    record[0] === TYPE.configuration
      ? describeConfiguration(record)
      : record[0] === TYPE.control
        ? describeControl(record)
        : undefined;
  return words && channel < 64 ? `channel ${channel + 1}: ${words}` : undefined;
}

/** Table А.3.2. */
function describeConfiguration(record: Buffer): string {
  const data = record.subarray(16);
  const floats = (from: number, count: number) =>
    Array.from({ length: count }, (_, index) => shortestDecimal(data.readFloatLE(from + 4 * index))).join(', ');
  const short = (offset: number) => data.readInt16LE(offset);
  // Each of these two is stored with its complement, and counts as 0 if they do not match.
  const product = () => ((data.readUInt8(6) ^ data.readUInt8(7)) === 0xff ? data.readUInt8(6) : 0);
  const offset = () => ((short(8) ^ short(10)) === -1 ? short(8) : 0);
  const fields: Record<number, () => string> = {
    0: () => `product ${productName(product())}, level offset ${offset()} mm`,
    342: () => `corrections of densitometers 1 to 4: ${floats(0, 4)}`,
    343: () =>
      `corrections of densitometer 5 and of the mean density: ${floats(0, 2)}; sample density ${floats(8, 1)}; ` +
      `thermometer mask ${hexCode(data.readUIntLE(12, 3))}, densitometer mask ${hexCode(data.readUInt8(15))}`,
    344: () =>
      `offsets: second stem ${short(0)} mm, water sensor ${short(2)} mm; ` +
      `level from ${short(4)} to ${short(6)} mm; water level from ${short(8)} to ${short(10)} mm`,
    991: () => `calibration table of ${data.readUInt16LE(4)} rows, largest volume ${data.readUInt32LE(0)} l`,
  };
  const field = record.readUInt16LE(5);
  const source = SOURCES[record.readUInt8(1)] ?? `source ${record[1]}`;
  return `configuration written by ${source}: ${fields[field]?.() ?? `field ${field}, ${hex(data)}`}`;
}

/** Tables А.3.3 and А.3.4. */
function describeControl(record: Buffer): string | undefined {
  const [place, detail] = [record.readUInt8(6), record.readUInt8(7)];
  const index = place >> 4;
  const parameter =
    [LEVEL_PARAMETERS[index], `pressure ${index + 1}`, `gas ${index + 1}`][(place >> 2) & 3] ?? `parameter ${index}`;
  if (record[5] === CONTROL_CODE.error) return `error ${hexCode(detail)} on ${parameter}`;
  if (record[5] !== CONTROL_CODE.output) return undefined;
  const threshold = THRESHOLDS[(detail >> 4) & 3] ?? 'unknown';
  return `${parameter} ${shortestDecimal(record.readFloatLE(16))} at the ${threshold} threshold of ${OUTPUT_KINDS[detail >> 6]} ${(detail & 15) + 1}`;
}
