import type { Job } from '../drivers/capabilities.ts';
import { DRIVERS } from '../drivers/registry.ts';
import type { Bus, Device } from '../polling/bus.ts';
import type { Reading } from '../records/readings.ts';
import type { Clock } from '../time/clock.ts';
import { messageOf, UsageError } from '../words/errors.ts';
import { clockOffset, shownAt } from './archive-time.ts';
import { carryOut, type Plan, withoutOtherWrites } from './guarded-write.ts';
import type { Recorder } from './recorder.ts';
import { scan } from './scan.ts';
import { locateSetting, planSetting } from './setting-write.ts';
import { readSettings, SNAPSHOT_NOTE, type Snapshot } from './settings.ts';
import { planTable, type Table } from './table-write.ts';

/** The person who is waiting for a command. */
export type Caller = Omit<Job, 'hold'>;

interface Write {
  device: string;
  /** Without it nothing is written. */
  write: boolean;
  who: string;
}

export interface ChangeReport extends Pick<Plan<unknown>, 'change' | 'details'> {
  written: boolean;
}

/** A person's commands on one bus. Each takes and returns plain data, so that it can be sent to a running worker. */
export class Commissioner {
  constructor(
    private readonly bus: Bus,
    private readonly recorder: Recorder,
    private readonly clock: Clock,
  ) {}

  /** Polls every device once, after any discovery and profiles that are due. */
  async read(_request: object, _caller: Caller): Promise<{ readings: Reading[]; unread: string[] }> {
    const readings: Reading[] = [];
    const unread: string[] = [];
    for (const { config, poller } of this.bus.devices) {
      const latest = new Map<string, Reading>();
      const unsubscribe = this.bus.onReadings((batch) => {
        for (const one of batch.filter(({ device }) => device === config.id))
          latest.set(`${one.channel}/${one.quantity}`, one);
      });
      await poller.doChores();
      const profiles = latest.size;
      const faults = await poller.poll();
      unsubscribe();
      if (poller.failure || faults.some(({ kind }) => kind !== 'refused')) unread.push(config.id);
      const all = [...latest.values()];
      readings.push(
        ...[...all.slice(profiles), ...all.slice(0, profiles)].sort((one, other) => one.channel - other.channel),
      );
    }
    return { readings, unread };
  }

  async settings({ device }: { device: string }, caller: Caller) {
    const settings = await readSettings(this.part(device, 'settings'), this.bus.job('live', caller));
    return settings.map(({ change, ...setting }) => ({ ...setting, writable: change !== undefined }));
  }

  async set(request: Write & { name: string; text: string }, caller: Caller): Promise<ChangeReport> {
    const device = this.device(request.device);
    const { config, savedState } = device;
    const groups = this.part(request.device, 'settings');
    return withoutOtherWrites(device, async () => {
      const job = this.bus.job('live', caller);
      const place = await locateSetting(groups, request.name, job);
      const groupAt = (address: number) =>
        (address === config.address ? groups : this.bus.connect({ ...config, address }, savedState).settings)?.[place];
      const plan = await planSetting(request, {
        address: config.address,
        groupAt,
        ownerOf: (address) => this.bus.devices.find((other) => other.config.address === address)?.config.id,
        checking: job,
        writing: this.bus.job('live'),
        clock: this.clock,
      });
      const report = await this.write(request, plan);
      const known = savedState.get<Snapshot>(SNAPSHOT_NOTE);
      // The note counts at once, and reaches the disk when the disk allows.
      if (report.written && known) await savedState.set(SNAPSHOT_NOTE, { ...known, ...plan.snapshot }).catch(() => {});
      return report;
    });
  }

  async table({ device, channel }: { device: string; channel: number }, caller: Caller): Promise<Table> {
    const store = this.tableStore(device, channel);
    return { columns: store.columns, rows: await store.read(this.bus.job('live', caller)) };
  }

  async setTable(request: Write & { channel: number; table: Table }, { progress }: Caller): Promise<ChangeReport> {
    const device = this.device(request.device);
    const store = this.tableStore(request.device, request.channel);
    // A caller who leaves does not cancel this: half a table is worse than either.
    const job = this.bus.job('live', { progress });
    return withoutOtherWrites(device, async () =>
      this.write(request, await planTable(store, request, device.savedState, job)),
    );
  }

  /** The readings are returned, not stored: only a gap has room for them. */
  async archive(request: { device: string; from?: number; write: boolean }, caller: Caller) {
    const { device, from } = request;
    const { timezone } = this.device(device).config;
    const archive = this.part(device, 'archive');
    if (archive.writes && !archive.fillsGaps && !request.write) {
      throw new UsageError(
        `reading this archive writes ${archive.writes}; allow that with --write, or with "fillGaps: true"`,
      );
    }
    const job = this.bus.job('spare', caller);
    const source = {
      bus: this.bus.config.id,
      device,
      timezone,
      offset: await clockOffset(archive, job, timezone, this.clock),
    };
    const { records, damage } = await archive.read(
      from === undefined ? Number.NEGATIVE_INFINITY : shownAt(from, source),
      job,
    );
    return { source, records, damage };
  }

  /** Reads and stores the whole event log: from `file`, in base64, if one is given. */
  async events({ device, file }: { device: string; file?: string }, caller: Caller) {
    const { config } = this.device(device);
    const eventLog = this.part(device, 'eventLog');
    const fromFile =
      file === undefined ? undefined : DRIVERS[config.driver].files?.eventLog?.(Buffer.from(file, 'base64'));
    const { records, damage } = fromFile ?? (await eventLog.read(undefined, this.bus.job('spare', caller)));
    return { events: await this.recorder.keepLog(config, records), damage };
  }

  scan({ addresses }: { addresses: number[] }, caller: Caller) {
    return scan(this.bus, addresses, this.bus.job('spare', caller));
  }

  /** The intent is on the disk before the write begins, so that even a crash leaves a record of who tried what. */
  private async write<State>({ device, write, who }: Write, plan: Plan<State>): Promise<ChangeReport> {
    const { change, details } = plan;
    if (!write) return { change, details, written: false };
    const note = (text: string) => this.recorder.note(device, 'write', text, who);
    await note(`asked to change ${change}`);
    const failure = await carryOut(plan, this.clock);
    const outcome = failure
      ? `${failure.isAsBefore ? 'did not change' : 'tried to change'} ${change}: ${failure.message}`
      : `changed ${change}`;
    await note(outcome).catch((error) => {
      throw new Error(`${outcome}, but that could not be recorded: ${messageOf(error)}`);
    });
    if (failure) throw new Error(failure.message);
    return { change, details, written: true };
  }

  private device(id: string): Device {
    const device = this.bus.devices.find(({ config }) => config.id === id);
    if (!device) throw new Error(`the running collector has no device ${id} on bus ${this.bus.config.id}; restart it`);
    return device;
  }

  private part<Name extends keyof typeof PARTS>(id: string, name: Name) {
    const { config, instrument } = this.device(id);
    const part = instrument[name];
    if (part) return part;
    const { title, addresses } = DRIVERS[config.driver];
    const elsewhere =
      addresses['kontakt-1'] && config.protocol === 'modbus' && name !== 'eventLog'
        ? '; it needs "protocol: kontakt-1"'
        : '';
    throw new UsageError(`${id} (${title}) has no ${PARTS[name]} to read${elsewhere}`);
  }

  private tableStore(device: string, channel: number) {
    const store = this.part(device, 'tables')[channel - 1];
    if (!store) throw new UsageError(`${device} has no table for channel ${channel}`);
    return store;
  }
}

const PARTS = { settings: 'settings', tables: 'calibration table', archive: 'archive', eventLog: 'event log' };

export const COMMANDS = ['read', 'settings', 'set', 'table', 'setTable', 'archive', 'events', 'scan'] as const;
export type Commands = Pick<Commissioner, (typeof COMMANDS)[number]>;
