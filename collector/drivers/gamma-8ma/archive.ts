import { LineFault } from '../../line/faults.ts';
import type { Measurement } from '../../records/readings.ts';
import type { LocalTime } from '../../time/local-time.ts';
import { phrase } from '../../words/phrase.ts';
import type { Archive, ArchiveRecord, Decoded, Job } from '../capabilities.ts';
import type { InstrumentContext } from '../driver.ts';
import { assess, findRecords, isBlank, LONGEST_RECORD, RING_BYTES } from './archive-format.ts';
import { readController } from './controller.ts';
import { notLive, type Pages } from './pages.ts';
import { asLive, SENSOR_CHANNELS } from './parameters.ts';
import { RING_REGISTERS, RingReader } from './ring-reader.ts';
import { levelsOf } from './sensor-types.ts';
import type { Sensors } from './sensors.ts';

/** No level can be read while an archive page is selected, so each visit is kept short. */
const LONGEST_VISIT = 2500;
/** Enough to hold a whole record, wherever it starts. */
const TELLING_BYTES = 2 * LONGEST_RECORD;

/** Reads the ring over Modbus, backwards from the newest record. */
export class GammaArchive implements Archive {
  readonly writes = 'the page register';

  constructor(
    readonly fillsGaps: boolean,
    private readonly context: InstrumentContext,
    private readonly pages: Pages,
    private readonly sensors: Sensors,
  ) {}

  async readClock(): Promise<LocalTime> {
    const { clock, time } = await this.readController();
    if (time === undefined)
      throw new LineFault('refused', phrase('instrument_clock_impossible', clock.toString('hex')));
    return time;
  }

  async read(since: LocalTime, job: Job): Promise<Decoded<ArchiveRecord>> {
    const { modbus, clock } = this.context;
    for (const channel of SENSOR_CHANNELS.filter((one) => !this.sensors.known(one)))
      await job.hold(() => this.pages.onLivePage(() => this.sensors.readType(channel)));
    const { archiveIndex } = await job.hold(() => this.readController());
    if (archiveIndex >= RING_REGISTERS)
      throw new LineFault('refused', phrase('gamma_archive_index_outside', archiveIndex));
    // The manual leaves open whether the record at the index is written yet, so the read starts one record past it.
    const ring = new RingReader(modbus, archiveIndex + LONGEST_RECORD / 2);
    const hasEnough = () =>
      ring.size >= RING_BYTES ||
      (ring.size >= LONGEST_RECORD + TELLING_BYTES && reaches(ring.earliest(TELLING_BYTES), since));
    while (!hasEnough()) {
      const { page } = ring;
      await job.hold(() =>
        this.pages.onArchivePage(page, async () => {
          const leaveAt = clock.now() + LONGEST_VISIT;
          do await ring.readEarlier();
          while (ring.page === page && !hasEnough() && clock.now() < leaveAt && !job.signal.aborted);
        }),
      );
      job.progress(ring.size, RING_BYTES);
    }
    // If the whole ring was read, its two ends meet inside a record.
    const bytes = Buffer.concat([ring.earliest(ring.size), ring.earliest(ring.size < RING_BYTES ? 0 : LONGEST_RECORD)]);
    const { records, damage } = assess(bytes, findRecords(bytes, ring.size));
    return {
      records: records.map(({ time, measurements }) => ({
        time,
        measurements: measurements.flatMap((one) => this.nameAsLive(one)),
      })),
      damage: damage.map(({ offset, problem }) => ({ offset: ring.placeOf(offset), problem })),
    };
  }

  private readController() {
    return this.pages.onLivePage(async () => (await readController(this.context.modbus)) ?? Promise.reject(notLive()));
  }

  /** The archive does not say what sensor a value came from, and two names depend on that. */
  private nameAsLive(archived: Measurement): Measurement[] {
    const type = this.sensors.known(archived.channel)?.type;
    if (type === undefined) return [archived];
    if (archived.quantity === `level_${levelsOf(type)}`) return [archived, { ...archived, quantity: 'water_level' }];
    return [{ ...archived, quantity: asLive(archived.quantity, type) }];
  }
}

/** Whether the bytes read last are older than `since`, or were never written. */
function reaches(earliest: Buffer, since: LocalTime): boolean {
  const time = findRecords(earliest).find((record) => record.time !== undefined)?.time;
  return time === undefined ? isBlank(earliest) : time < since;
}
