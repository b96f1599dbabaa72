import type { Damage, EventLog, Job, SettingGroup } from '../drivers/capabilities.ts';
import type { Log } from '../platform/log.ts';
import type { Bus, Device } from '../polling/bus.ts';
import type { Reading } from '../records/readings.ts';
import type { Clock } from '../time/clock.ts';
import type { ClockMonitor } from '../time/clock-monitor.ts';
import { messageOf } from '../words/errors.ts';
import { type Coverage, Gaps } from './gaps.ts';
import { withoutOtherWrites } from './guarded-write.ts';
import type { Recorder } from './recorder.ts';
import { differences, readSettings, SNAPSHOT_NOTE, type Snapshot, snapshotOf } from './settings.ts';

export type BusCoverage = [device: string, Coverage][];

interface Duty {
  subject: string;
  device: Device;
  every: number;
  dueAt: number;
  isNeeded?(): boolean;
  run(job: Job): Promise<void>;
}

const RETRY_AFTER = 60_000;
const CURSOR_NOTE = 'eventLogCursor';

/** What a running collector does for its instruments in the line's spare time: gaps, event logs and settings. */
export class BackgroundJobs {
  private readonly duties: Duty[] = [];
  private readonly gaps = new Map<string, Gaps>();
  private readonly busy = new Set<Device>();
  private isResumed = false;

  constructor(
    private readonly bus: Bus,
    private readonly recorder: Recorder,
    private readonly options: { clock: Clock; clockMonitor?: ClockMonitor; log: Log },
  ) {
    for (const device of bus.devices) this.assignDuties(device);
    bus.onReadings((readings) => this.observe(readings));
  }

  /** To be journalled with each group of samples. */
  get coverage(): BusCoverage | undefined {
    if (!this.isResumed || this.gaps.size === 0) return undefined;
    return [...this.gaps].map(([device, { coverage }]) => [device, coverage]);
  }

  /** Takes up the coverage of the last run. Gaps are noticed before this, but not filled. */
  resume(saved: BusCoverage = []): void {
    for (const [device, coverage] of saved) Object.assign(this.gaps.get(device)?.coverage ?? {}, coverage);
    this.isResumed = true;
  }

  /** Starts what is due, one duty at a time for each device that is answering. */
  tick(): void {
    for (const duty of this.duties) {
      const { poller } = duty.device;
      if (this.busy.has(duty.device) || poller.polls === 0 || poller.failure) continue;
      if (this.options.clock.now() >= duty.dueAt && (duty.isNeeded?.() ?? true)) void this.perform(duty);
    }
  }

  private async perform(duty: Duty): Promise<void> {
    const { clock } = this.options;
    this.busy.add(duty.device);
    try {
      await duty.run(this.bus.job('spare'));
      duty.dueAt = clock.now() + duty.every;
      this.bus.faults.recovered(duty.subject);
    } catch (error) {
      duty.dueAt = clock.now() + RETRY_AFTER;
      this.bus.faults.failed(duty.subject, messageOf(error));
    }
    this.busy.delete(duty.device);
  }

  private assignDuties(device: Device): void {
    const { config, instrument } = device;
    const { archive, eventLog, settings } = instrument;
    const { clock, clockMonitor, log } = this.options;
    const assign = (name: string, every: number, run: Duty['run'], isNeeded?: Duty['isNeeded']) =>
      this.duties.push({ subject: `${config.id}, ${name}`, device, every, dueAt: 0, run, isNeeded });
    if (archive?.fillsGaps) {
      const canPlace = () => this.isResumed && !clockMonitor?.doubt;
      const gaps = new Gaps(
        { gaps: [] },
        { bus: this.bus.config.id, device: config.id, timezone: config.timezone, every: config.every },
        clock,
        canPlace,
      );
      this.gaps.set(config.id, gaps);
      const fill = async (job: Job) => {
        const { recovered, damage } = await gaps.fill(archive, job, this.recorder.keep);
        log.info(`${config.id}: a gap was filled with ${recovered} readings from the archive`);
        this.report(device, 'archive', damage);
      };
      assign('archive', 0, fill, () => gaps.coverage.gaps.length > 0 && canPlace());
    }
    if (eventLog?.every) assign('event log', eventLog.every, (job) => this.followLog(device, eventLog, job));
    if (settings) assign('settings', config.settingsEvery, (job) => this.watchSettings(device, settings, job));
  }

  private observe(readings: Reading[]): void {
    const usable = this.gaps.size > 0 ? readings.find(({ quality }) => quality !== 'bad') : undefined;
    if (usable) this.gaps.get(usable.device)?.seen(usable.time);
  }

  private async followLog(device: Device, eventLog: EventLog, job: Job): Promise<void> {
    const known = device.savedState.get<string>(CURSOR_NOTE);
    const { records, damage, cursor } = await eventLog.read(known, job);
    await this.recorder.keepLog(device.config, records);
    if (cursor === known) return;
    this.report(device, 'event log', damage);
    await device.savedState.set(CURSOR_NOTE, cursor);
  }

  /** A setting that cannot be read just now is remembered, so that a sensor which comes back as another is noticed. */
  private async watchSettings(device: Device, groups: SettingGroup[], job: Job): Promise<void> {
    const { config, savedState } = device;
    const known = savedState.get<Snapshot>(SNAPSHOT_NOTE);
    const read = snapshotOf(await readSettings(groups, job));
    // A person wrote a setting meanwhile, so what was read may be older than what is known.
    if (await withoutOtherWrites(device, async () => savedState.get(SNAPSHOT_NOTE) !== known)) return;
    const current = { ...known, ...read };
    const changes = differences(known ?? {}, current);
    for (const { name, before, after } of changes.filter((change) => change.before !== undefined)) {
      const text = `${name} changed from ${before} to ${after}`;
      this.options.log.warn(`${config.id}: ${text}`);
      await this.recorder.note(config.id, 'changed', text);
    }
    if (changes.length > 0) await savedState.set(SNAPSHOT_NOTE, current);
  }

  private report({ config }: Device, store: string, [first, ...others]: Damage[]): void {
    const more = others.length > 0 ? `, and ${others.length} more` : '';
    if (first)
      this.options.log.warn(`${config.id}: its ${store} is damaged at byte ${first.offset}: ${first.problem}${more}`);
  }
}
