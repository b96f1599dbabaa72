/**
 * Another master can select an archive page and put it back between any two requests, so no check of the page register
 * can vouch for a reply. Only its own bytes can, by being such that no part of the ring (table 16) could hold them.
 */
import type { Registers } from '../../line/registers.ts';
import { MOST_PARAMETERS } from './archive-format.ts';
import { parameterAt } from './parameters.ts';

/** What each register of a part of a record may hold. */
type Shape = ((word: number) => boolean)[];

const ones = (word: number) => word === 0xffff;
const digits = (word: number) => /^\d+$/.test(word.toString(16));
const pointer = (word: number) =>
  word !== 0 && parameterAt(word >> 12, (word >> 8) & 15, word & 0xff || 1) !== undefined;
/** No measurement lies between 0 and 1e-38, where a diagnosis code would put it. */
const startOfFloat = (word: number) => (word & 0x7fff) === 0 || (word & 0x7f80) !== 0;

const BLANK: Shape = [(word) => word === 0 || ones(word)];
const HEADER: Shape = [ones, ones, digits, digits, digits, (word) => word <= MOST_PARAMETERS];
const PARAMETER: Shape = [pointer, startOfFloat, () => true];
const WHOLE = [BLANK, HEADER, PARAMETER];
/** A read can begin inside a part, and so can the remains of the oldest record, which follow the newest. */
const WHOLE_OR_CUT = WHOLE.flatMap((shape) => shape.map((_, cut) => shape.slice(cut)));

export function couldBeArchive(registers: Registers): boolean {
  const count = registers.bytes.length / 2;
  const fitsAt = (start: number, shape: Shape) =>
    shape.every((allows, index) => start + index >= count || allows(registers.word(start + index)));
  /** What may begin at each register that some reading of the earlier ones leads to. */
  const expected = new Map([[0, WHOLE_OR_CUT]]);
  for (let start = 0; start < count && expected.size > 0; start++) {
    for (const shape of expected.get(start)?.filter((one) => fitsAt(start, one)) ?? []) {
      const end = start + shape.length;
      const mayEndRecord = shape.length === PARAMETER.length && shape[0] === pointer;
      if (mayEndRecord || !expected.has(end)) expected.set(end, mayEndRecord ? WHOLE_OR_CUT : WHOLE);
    }
    expected.delete(start);
  }
  return expected.size > 0;
}
