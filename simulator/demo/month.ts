/** The month before the demo's first start: its gauges and its crew, played through the watch. */
import { openItems } from '../../collector/forms/open-items.ts';
import { readForm } from '../../collector/forms/read-form.ts';
import { knownFigures } from '../../collector/forms/stored-figures.ts';
import type { Entry } from '../../collector/ledger/entries.ts';
import type { AlarmChange } from '../../collector/records/alarm-changes.ts';
import { type Reading, unitOf } from '../../collector/records/readings.ts';
import type { TankMovement, TankRecord } from '../../collector/records/tank-records.ts';
import { DAY, HOUR, MINUTE } from '../../collector/time/duration.ts';
import { Watch, type WatchSettings } from '../../collector/watch/watch.ts';
import type { Language } from '../../collector/words/words.ts';
import { Random } from '../random.ts';
import { type Chore, Crew } from './crew.ts';
import { contentsAt, type DemoTank, latestPumping, TANKS } from './tanks.ts';

/** Far slower than the live polls, to keep the start short. */
const EVERY = { atRest: 20 * MINUTE, atWork: 4 * MINUTE };
/** A tank counts as at work from this long before a pumping until this long after it, and in the last hours. */
const MARGINS = { before: 10 * MINUTE, after: 28 * MINUTE, last: 4 * HOUR };
const LENGTH = 31 * DAY;

const PROBE = ['level', 'water_level', 'temperature', 'density'] as const;
/** In the order of a poll: u2 lends its temperature to the two after it. */
const GAUGES = { s1: PROBE, g1: PROBE, u2: ['level', 'temperature'], u1: ['level'], p1: ['level'] } as const;

export interface Instant {
  time: number;
  readings: Reading[];
  records: TankRecord[];
}

function isPolled(tank: DemoTank, time: number): boolean {
  if (time % EVERY.atRest === 0 || time > -MARGINS.last) return true;
  const pumping = latestPumping(tank, time + MARGINS.before);
  return pumping !== undefined && time < pumping.end + MARGINS.after;
}

export class Month {
  readonly entries: Entry[] = [];
  readonly changes: AlarmChange[] = [];
  readonly watch: Watch;

  private readonly settings: WatchSettings;
  private readonly crew: Crew;
  private readonly random = new Random(2);
  private readonly movements: TankMovement[] = [];
  private time: number;

  constructor(
    settings: WatchSettings,
    language: Language,
    private readonly origin: number,
  ) {
    const buses = settings.buses.map((bus) => ({
      ...bus,
      devices: bus.devices.map((device) => ({ ...device, every: EVERY.atRest })),
    }));
    this.settings = { ...settings, buses };
    this.time = origin - LENGTH;
    this.crew = new Crew(settings.site, language, this.time, origin);
    this.watch = new Watch(this.settings, {
      clock: { now: () => this.time, wall: () => this.time },
      hasWorkers: false,
    });
  }

  async *play(): AsyncGenerator<Instant> {
    const chores = this.crew.chores();
    for (let time = this.time; time <= this.origin; time += EVERY.atWork) {
      while (chores[0] && chores[0].time <= time) await this.enter(chores.shift() as Chore);
      this.time = time;
      const readings = this.poll();
      if (readings.length === 0) continue;
      this.acknowledge();
      this.watch.observe(readings, 'demo');
      this.watch.review();
      const { records, changes } = this.watch.collect();
      this.changes.push(...changes);
      this.movements.push(...records.filter((record) => 'start' in record));
      yield { time, readings, records };
    }
  }

  private poll(): Reading[] {
    const readings: Reading[] = [];
    for (const [device, quantities] of Object.entries(GAUGES)) {
      const bus = this.settings.buses.find(({ devices }) => devices.some(({ id }) => id === device))?.id ?? '';
      for (const tank of Object.values(TANKS).filter(({ source }) => source.startsWith(`${device}/`))) {
        if (!isPolled(tank, this.time - this.origin)) continue;
        const { water, ...contents } = contentsAt(tank, this.time - this.origin, this.random);
        const channel = Number(tank.source.slice(device.length + 1));
        for (const quantity of quantities) {
          const value = Math.fround(quantity === 'water_level' ? water : contents[quantity]);
          const unit = unitOf(quantity);
          readings.push({ time: this.time, bus, device, channel, quantity, value, unit, quality: 'good' });
        }
      }
    }
    return readings;
  }

  private acknowledge(): void {
    const waiting = this.watch.alarms.abnormal.filter(({ status }) => ['unacknowledged', 'returned'].includes(status));
    const alarms = waiting.map(({ event }) => event.alarm);
    if (alarms.length > 0) this.watch.act({ action: 'acknowledge', alarms, who: this.crew.onDutyAt(this.time) });
  }

  private async enter({ time, who, kind, typed }: Chore): Promise<void> {
    this.time = Math.round(time);
    const { watch } = this;
    const { buses, tanks, site } = this.settings;
    const entry = await readForm(kind, { ...typed, confirm: true }, who, {
      buses,
      tanks,
      ledger: watch.ledger,
      openItems: async () =>
        openItems(
          { alarms: watch.alarms.abnormal, figures: watch.figuresByTank() },
          watch.operationsReport(),
          watch.ledger,
        ),
      now: this.time,
      zone: site.timezone,
      figuresAt: async ({ id }) => knownFigures(watch.figuresByTank().get(id) ?? []),
      movements: async ({ id }, { from }) => this.movements.filter(({ tank, end }) => tank === id && end >= from),
    });
    this.entries.push(entry);
    watch.enter(this.entries);
  }
}
