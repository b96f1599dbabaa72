import type { Entry } from '../ledger/entries.ts';
import { groupBy } from '../platform/group-by.ts';
import type { Reading } from '../records/readings.ts';
import type { Tank } from '../tanks/tank.ts';
import { type Equipment, gaugeOf } from '../tanks/tank-inputs.ts';
import { CarryOver } from './carry-over.ts';
import { type Entries, timelineOf } from './entries.ts';
import { Pace } from './pace.ts';

/** As much of the site as its tanks' figures rest on. */
export interface Farm extends Equipment {
  tanks: Tank[];
}

/** The `Watch`, or its `Inventory` where no alarms are wanted. */
interface Core {
  enter(entries: Entry[]): unknown;
  observe(reply: Reading[], run: string): void;
}

const RUN = 'past';

/** Feeds the core with the past, as the workers and the operators fed it then. */
export class Playback {
  private readonly pace: Pace;
  private readonly carryOver: CarryOver;
  /** The next one is last. */
  private readonly toEnter: Entry[];
  private readonly gauges: Set<string | undefined>;

  constructor(
    private readonly core: Core,
    farm: Farm,
    entries: Entries,
  ) {
    this.pace = new Pace(farm);
    this.carryOver = new CarryOver(farm.tanks);
    this.toEnter = timelineOf(entries, farm.tanks).reverse();
    this.gauges = new Set(farm.tanks.map((tank) => gaugeOf(farm, tank)?.id));
  }

  /** When the next entry comes into force. */
  get nextEntry(): number {
    return this.toEnter.at(-1)?.time ?? Number.POSITIVE_INFINITY;
  }

  /** Takes the readings of one instant, which is later than the last. An archive's count like any other. */
  play(time: number, readings: Reading[]): void {
    if (this.nextEntry <= time)
      this.core.enter(this.toEnter.splice(this.toEnter.findIndex((entry) => entry.time <= time)).reverse());
    for (const reading of readings) this.pace.mark(reading);
    const carried = this.carryOver.fill(readings);
    const asLive = readings.some(({ source }) => source)
      ? [...carried, ...readings].map((reading) => ({ ...reading, source: undefined }))
      : readings;
    for (const reply of this.repliesIn(asLive)) this.core.observe(reply, RUN);
  }

  /** A level goes last, so that it finds what other devices gave at the same instant, in whatever order the rows were. */
  private repliesIn(readings: Reading[]): Reading[][] {
    const [first] = readings;
    if (!first) return [];
    if (readings.every(({ device }) => device === first.device)) return [readings];
    const rank = (device: string) => Number(this.gauges.has(device));
    return [...groupBy(readings, ({ device }) => device)]
      .sort(([one], [other]) => rank(one) - rank(other) || (one < other ? -1 : 1))
      .map(([, reply]) => reply);
  }
}
