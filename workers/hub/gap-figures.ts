import type { Config } from '../../collector/config/schema.ts';
import type { Gap } from '../../collector/past/gaps.ts';
import type { Unsent } from '../../collector/past/influx.ts';
import type { Log } from '../../collector/platform/log.ts';
import { builtFile } from '../../collector/platform/manifest.ts';
import { Thread } from '../../collector/platform/thread.ts';
import { groupByInput } from '../../collector/records/input-map.ts';
import { isReading } from '../../collector/records/readings.ts';
import { dataFolder } from '../../collector/storage/data-folder.ts';
import type { Job } from '../../collector/storage/history/store.ts';
import { StateFile } from '../../collector/storage/state-file.ts';
import type { Tank } from '../../collector/tanks/tank.ts';
import { readingFor } from '../../collector/tanks/tank-inputs.ts';
import type { Clock } from '../../collector/time/clock.ts';
import { HOUR, MINUTE, SECOND } from '../../collector/time/duration.ts';
import type { GapService } from './gap-thread.ts';
import { type PackedJob, unpackJob } from './history-jobs.ts';

const THREAD = builtFile('workers/hub/gap-thread.js');
/** An archive's readings come in batches, and are worked from once they have stopped. */
const GATHER_FOR = 2 * SECOND;
/** For a movement to end, or a table to come back. */
const PUT_OFF_FOR = 16 * MINUTE;
const RETRY_AFTER = 30 * SECOND;
/** The longest that an archive goes without a record. */
const SAME_GAP = 4 * HOUR;
const NOTE = 'owed';

type Debt = Gap | Unsent;

interface Owed {
  gaps: Gap[];
  unsent: Unsent[];
}

export interface GapFiguresOptions {
  /** As it is now. Until it runs, no live movement is on its way to InfluxDB. */
  site(): { config: Config; tanks: Tank[]; drainTanksToInflux?(): Promise<boolean> };
  history: { store(job: Job): Promise<void> };
  clock: Pick<Clock, 'now'>;
  log: Log;
}

/**
 * Gives tank figures and movements to the gaps that archives fill, beside the watch and on a thread of its own. What is
 * owed is on the disk before a journal may forget the records that showed it, so a restart loses none.
 */
export class GapFigures {
  private readonly owed: Owed = { gaps: [], unsent: [] };
  private readonly dueAt = new WeakMap<Debt, number>();
  private readonly failures = new WeakMap<Debt, unknown>();
  private isResumed = false;

  constructor(
    private readonly dataDir: string,
    private readonly options: GapFiguresOptions,
    private readonly thread: Pick<Thread<GapService>, 'call' | 'end'> = new Thread<GapService>(THREAD),
    private readonly file: Pick<StateFile, 'opened' | 'isRead' | 'get' | 'set' | 'close'> = new StateFile(
      dataFolder.gaps(dataDir),
    ),
  ) {}

  /** Is shown each job that the history has taken. Nearly all are passed over unparsed. It never rejects. */
  readonly noteStored = async (packed: PackedJob): Promise<void> => {
    if (!packed.includes('"source":"archive"') && !packed.includes('"spansGap":true')) return;
    const gaps = this.gapsIn(unpackJob(packed));
    for (const gap of gaps) this.owe(gap);
    if (gaps.length > 0) await this.save();
  };

  /** Does all that is due. It rejects for as long as some part is put off for having failed. */
  async work(): Promise<void> {
    await this.resume();
    for (const gap of this.owed.gaps) await this.attempt(gap, [gap], () => this.fill(gap));
    // If InfluxDB fails one it will fail all, and each would wait for its timeout.
    for (const unsent of this.owed.unsent) await this.attempt(unsent, this.owed.unsent, () => this.send(unsent));
    await this.thread.end();
    const failed = [...this.owed.gaps, ...this.owed.unsent].find((debt) => this.failures.has(debt));
    if (failed) throw this.failures.get(failed);
  }

  close(): Promise<void> {
    this.file.close();
    return this.thread.end();
  }

  private async attempt(debt: Debt, putOffWithIt: Debt[], pay: () => Promise<void>): Promise<void> {
    if ((this.dueAt.get(debt) ?? 0) > this.options.clock.now()) return;
    this.failures.delete(debt);
    await pay().catch((error) => {
      this.failures.set(debt, error);
      for (const one of putOffWithIt) this.putOff(one, RETRY_AFTER);
    });
  }

  private gapsIn(job: Job): Gap[] {
    if (job.kind === 'tanks')
      return job.records.flatMap((record): Gap[] =>
        'start' in record && record.spansGap
          ? [{ tank: record.tank, period: { from: record.start, to: record.end }, isBooked: true }]
          : [],
      );
    if (job.kind !== 'samples') return [];
    const byLevel = groupByInput(this.options.site().tanks, (tank) => readingFor(tank, 'level'));
    const archived = job.entries.flatMap(({ records }) => records.filter(isReading).filter(({ source }) => source));
    return archived.flatMap((reading) => {
      const period = { from: reading.time, to: reading.time + 1 };
      return (byLevel.get(reading) ?? []).map(({ id }) => ({ tank: id, period }));
    });
  }

  /** A gap that grows is a new object, so the work that was begun on the old one does not strike it off. */
  private owe(gap: Gap): void {
    const { from, to } = gap.period;
    const isNear = ({ tank, period, isBooked }: Gap) =>
      tank === gap.tank && !isBooked && from < period.to + SAME_GAP && to > period.from - SAME_GAP;
    const near = gap.isBooked ? undefined : this.owed.gaps.find(isNear);
    const period = { from: Math.min(from, near?.period.from ?? from), to: Math.max(to, near?.period.to ?? to) };
    const grown = { ...gap, period };
    this.owed.gaps = [...this.owed.gaps.filter((one) => one !== near), grown];
    this.putOff(grown, GATHER_FOR);
  }

  private async fill(gap: Gap): Promise<void> {
    if (!this.owed.gaps.includes(gap)) return;
    const { site, history } = this.options;
    const { config, tanks } = site();
    const own = tanks.filter(({ id }) => id === gap.tank);
    if (own.some(({ unusable, tableFault }) => unusable ?? tableFault)) return this.putOff(gap, PUT_OFF_FOR);
    const { pasts, unsent, isUnfinished } = await this.thread.call('fill', this.dataDir, gap, {
      buses: config.buses,
      tanks: own,
    });
    if (unsent && config.influx) {
      this.owed.unsent.push(unsent);
      await this.save();
    }
    for (const past of pasts) await history.store({ kind: 'past', past });
    if (isUnfinished) return this.putOff(gap, PUT_OFF_FOR);
    this.owed.gaps = this.owed.gaps.filter((one) => one !== gap);
    await this.save();
  }

  private async send(unsent: Unsent): Promise<void> {
    const { log } = this.options;
    const site = this.options.site();
    const { config } = site;
    // A movement that arrived after its deletion would stay.
    if ((await site.drainTanksToInflux?.()) === false) throw new Error('InfluxDB has yet to take the live figures');
    const warnings = config.influx ? await this.thread.call('send', this.dataDir, unsent, config.influx) : [];
    for (const warning of warnings) log.warn(warning);
    this.owed.unsent = this.owed.unsent.filter((one) => one !== unsent);
    await this.save();
  }

  private putOff(debt: Debt, delay: number): void {
    this.dueAt.set(debt, this.options.clock.now() + delay);
  }

  private async resume(): Promise<void> {
    await this.file.opened;
    if (this.isResumed || !this.file.isRead) return;
    this.isResumed = true;
    const { gaps = [], unsent = [] } = this.file.get<Owed>(NOTE) ?? {};
    const isUnsaved = this.owed.gaps.length + this.owed.unsent.length > 0;
    this.owed.gaps.unshift(...gaps);
    this.owed.unsent.unshift(...unsent);
    if (isUnsaved) await this.save();
  }

  /** A file that cannot be written is tried again, and the work goes on from memory. */
  private async save(): Promise<void> {
    await this.resume();
    if (this.isResumed) await this.file.set(NOTE, this.owed).catch(() => {});
  }
}
