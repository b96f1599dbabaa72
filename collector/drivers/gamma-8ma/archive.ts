import { LineFault } from '../../line/faults.ts';
import type { Measurement } from '../../records/readings.ts';
import { decodeBcdTime, type LocalTime } from '../../time/local-time.ts';
import { phrase } from '../../words/phrase.ts';
import type { Archive, ArchiveRecord, Decoded, Job } from '../capabilities.ts';
import type { InstrumentContext } from '../driver.ts';
import { assess, findRecords, isBlank, LONGEST_RECORD, RING_BYTES, TIME_LAYOUT } from './archive-format.ts';
import type { Pages } from './pages.ts';

const RING_REGISTERS = RING_BYTES / 2;
const PAGE_REGISTERS = 65_536;
const MOST_REGISTERS = 125;
/** No level can be read while an archive page is selected, so each visit is kept short. */
const LONGEST_VISIT = 2500;
/** Enough to hold a whole record, wherever it starts. */
const TELLING_BYTES = 2 * LONGEST_RECORD;
const CLOCK_REGISTER = 8;
const POINTER_REGISTER = 0x0e;

/** Reads the ring over Modbus, backwards from the newest record. */
export class GammaArchive implements Archive {
  readonly writes = 'the page register';

  constructor(
    readonly fillsGaps: boolean,
    private readonly context: InstrumentContext,
    private readonly pages: Pages,
    /** Renames measurements as the live poll would, by what it knows of the sensors. */
    private readonly adapt: (measurements: Measurement[]) => Measurement[],
  ) {}

  async readClock(): Promise<LocalTime> {
    const { bytes } = await this.pages.onLivePage(() => this.context.modbus.readInput(CLOCK_REGISTER, 3));
    const time = decodeBcdTime(bytes, TIME_LAYOUT);
    if (time === undefined)
      throw new LineFault('refused', phrase('instrument_clock_impossible', bytes.toString('hex')));
    return time;
  }

  async read(since: LocalTime, job: Job): Promise<Decoded<ArchiveRecord>> {
    const pointer = await job.hold(() => this.readPointer());
    // The manual leaves open whether the record at the pointer is written yet, so the read starts one record past it.
    const end = pointer + LONGEST_RECORD / 2;
    const pieces: Buffer[] = [];
    let start = end;
    const hasEnough = () =>
      end - start >= RING_REGISTERS || (2 * (pointer - start) >= TELLING_BYTES && reaches(pieces, since));
    while (!hasEnough()) {
      const page = Math.floor(inRing(start - 1) / PAGE_REGISTERS) + 1;
      await job.hold(() =>
        this.pages.onArchivePage(page, async () => {
          const leaveAt = this.context.clock.now() + LONGEST_VISIT;
          let left = (inRing(start - 1) % PAGE_REGISTERS) + 1;
          do {
            const count = Math.min(MOST_REGISTERS, left, RING_REGISTERS - (end - start));
            [left, start] = [left - count, start - count];
            pieces.unshift((await this.context.modbus.readInput(left, count)).bytes);
          } while (left > 0 && !hasEnough() && this.context.clock.now() < leaveAt && !job.signal.aborted);
        }),
      );
      job.progress(2 * (end - start), RING_BYTES);
    }
    // If the whole ring was read, its two ends meet inside a record.
    const bytes = Buffer.concat(end - start < RING_REGISTERS ? pieces : [...pieces, ...pieces.slice(0, 12)]);
    const { records, damage } = assess(bytes, findRecords(bytes, 2 * (end - start)));
    return {
      records: records.map(({ time, measurements }) => ({ time, measurements: this.adapt(measurements) })),
      damage: damage.map(({ offset, problem }) => ({ offset: 2 * inRing(start + offset / 2), problem })),
    };
  }

  private async readPointer(): Promise<number> {
    const { bytes } = await this.pages.onLivePage(() => this.context.modbus.readInput(POINTER_REGISTER, 2));
    const pointer = bytes.readUInt32BE();
    if (pointer >= RING_REGISTERS) throw new LineFault('refused', phrase('gamma_archive_index_outside', pointer));
    return pointer;
  }
}

const inRing = (register: number) => ((register % RING_REGISTERS) + RING_REGISTERS) % RING_REGISTERS;

/** Whether the bytes read last are older than `since`, or were never written. */
function reaches(pieces: Buffer[], since: LocalTime): boolean {
  const earliest = Buffer.concat(pieces.slice(0, 12)).subarray(0, TELLING_BYTES);
  const time = findRecords(earliest).find((record) => record.time !== undefined)?.time;
  return time === undefined ? isBlank(earliest) : time < since;
}
