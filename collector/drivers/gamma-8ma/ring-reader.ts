import { LineFault } from '../../line/faults.ts';
import type { Modbus } from '../../line/modbus-device.ts';
import { phrase } from '../../words/phrase.ts';
import { RING_BYTES } from './archive-format.ts';

export const RING_REGISTERS = RING_BYTES / 2;
const PAGE_REGISTERS = 65_536;
const MOST_REGISTERS = 125;
/** Three parameters; or, if a record begins within the second figure, up to the end of its time. */
const OVERLAP = { least: 9, most: 40 };
const START_OF_RECORD = Buffer.from([0xff, 0xff, 0xff, 0xff]);
const UP_TO_THE_YEAR = 5;
/** A record that is being written makes a read disagree now and then, but not time after time. */
const MOST_DISAGREEMENTS = 20;

const inRing = (register: number) => ((register % RING_REGISTERS) + RING_REGISTERS) % RING_REGISTERS;

/** Table 14: the only reads of 125 registers that page 0 answers are those within a sensor's 127 (section 6.4). */
const fitsLivePage = (start: number) => start >= 0x100 && start < 0x500 && (start & 0xff) <= 2;

/**
 * Gathers the ring backwards, from the selected page. Another master may put a different page under any one request,
 * so each is one that the live page would refuse, and overlaps the one before, which another archive page would not match.
 */
export class RingReader {
  /** In bytes. */
  size = 0;
  /** The earliest is last. */
  private readonly pieces: Buffer[] = [];
  private disagreements = 0;

  /** `end` is the register after the last one wanted. */
  constructor(
    private readonly modbus: Modbus,
    private readonly end: number,
  ) {}

  /** The page that the next read needs. */
  get page(): number {
    return Math.floor(this.next / PAGE_REGISTERS) + 1;
  }

  earliest(size: number): Buffer {
    const pieces: Buffer[] = [];
    for (let gathered = 0; gathered < size && pieces.length < this.pieces.length; ) {
      const piece = this.pieces.at(-1 - pieces.length) ?? Buffer.alloc(0);
      pieces.push(piece);
      gathered += piece.length;
    }
    return Buffer.concat(pieces).subarray(0, size);
  }

  /** Where in the ring a byte of those gathered lies. */
  placeOf(offset: number): number {
    return 2 * inRing(this.end + (offset - this.size) / 2);
  }

  async readEarlier(): Promise<void> {
    const unread = (this.next % PAGE_REGISTERS) + 1;
    const pageSize = Math.min(PAGE_REGISTERS, RING_REGISTERS - (this.page - 1) * PAGE_REGISTERS);
    const known = this.earliest(2 * Math.min(MOST_REGISTERS, pageSize - unread));
    const wanted = Math.max(0, Math.min(pageSize, unread + overlapWith(known)) - MOST_REGISTERS);
    const start = fitsLivePage(wanted) ? (wanted & ~0xff) + 3 : wanted;
    const { bytes } = await this.modbus.readInput(start, MOST_REGISTERS);
    const fresh = bytes.subarray(0, 2 * (unread - start));
    const again = bytes.subarray(fresh.length, fresh.length + known.length);
    if (again.equals(known.subarray(0, again.length))) {
      const piece = fresh.subarray(Math.max(0, this.size + fresh.length - RING_BYTES));
      this.pieces.push(piece);
      this.size += piece.length;
      return;
    }
    // Either read may be the wrong one, so both are made again.
    this.size -= this.pieces.pop()?.length ?? 0;
    this.disagreements += 1;
    if (this.disagreements > MOST_DISAGREEMENTS) throw new LineFault('refused', phrase('gamma_archive_unsteady'));
  }

  private get next(): number {
    return inRing(this.end - this.size / 2 - 1);
  }
}

/** In a still tank the values repeat from record to record, and only a time tells one page from another. */
function overlapWith(known: Buffer): number {
  const record = known.indexOf(START_OF_RECORD);
  const pastTime = Math.ceil(record / 2) + UP_TO_THE_YEAR;
  return record >= 0 && pastTime <= OVERLAP.most ? Math.max(OVERLAP.least, pastTime) : OVERLAP.least;
}
