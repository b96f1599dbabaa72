import type { TankFigure } from '../records/figures.ts';
import type { Input } from '../records/readings.ts';
import type { TankFact, TankMovement } from '../records/tank-records.ts';
import type { HistoryReader } from '../storage/history/reader.ts';
import type { Period } from '../storage/history/series.ts';
import { Inventory } from '../tanks/inventory.ts';
import { DIPPED_EVERY } from '../tanks/patience.ts';
import type { Tank } from '../tanks/tank.ts';
import { readingFor } from '../tanks/tank-inputs.ts';
import type { Update } from '../tanks/tank-tracker.ts';
import { HOUR, MINUTE } from '../time/duration.ts';
import type { Chunks } from './chunks.ts';
import type { Entries } from './entries.ts';
import { type Farm, Playback } from './playback.ts';
import { AdjustmentRework } from './stored-adjustments.ts';
import { isDuring, type MovementChanges, reconcile, SAME_TIME } from './stored-movements.ts';
import type { PastReading } from './ticks.ts';

export interface Task {
  tank: Tank;
  period: Period;
  /** How far apart its readings are, if that may be hours. */
  every?: number;
}

export interface Setting {
  /** Which instants get new figures: those with a new reading, those of an archive that have none, or all. */
  purpose: 'import' | 'gap' | 'recalculation';
  history: HistoryReader;
  buses: Farm['buses'];
  entries: Entries;
  /** Whether a collector has run here. It then follows any movement that its last readings leave open. */
  hasCollector: boolean;
  /** Is shown each instant's new figures, before they are stored. */
  inspect?(figures: TankFigure[]): void;
}

export interface Reworked extends MovementChanges {
  tank: string;
  /** The number of instants that got new figures. */
  instants: number;
  /** Where they are. No stored figure within these was kept, except in a gap. */
  renewed: Period[];
  /** The number of instants in the period whose stored figures were kept. */
  kept: number;
}

/** The core is played in from this long before, to learn the gauge's noise. After as long a silence, the readings have ended. */
const LOOK_AROUND = 3 * HOUR;
/** The filter needs this many levels before it passes one on, and a movement as many to show. */
const LEVELS_TO_SHOW = 4;
/** By this long after its end, the live core has booked a movement and the history has it. */
const BOOKED_WITHIN = 15 * MINUTE;

/** Works out one tank's figures and movements for a period, with as much before and after it as its movements need. */
export class TankRework {
  /** The first instant that it needs. */
  readonly start: number;

  private readonly end: number;
  private readonly lookAround: number;
  private readonly level?: Input;
  private readonly inventory: Inventory;
  private readonly playback: Playback;
  /** Across a gap, the live core has booked them. */
  private readonly adjustments?: AdjustmentRework;
  /** The adjustments of the instant in hand. */
  private adjusted: TankFact[] = [];
  private readonly movements: TankMovement[] = [];
  /** The starts and ends of the stored movements that are still to come. The next one is last. */
  private readonly edges: number[];
  private readonly witnessed = new Set<number>();
  /** The devices whose latest readings were new. */
  private readonly newFrom = new Set<string>();
  private readonly renewed: Period[] = [];
  private isRenewing = false;
  private update?: Update;
  private lastLevel = { time: Number.NEGATIVE_INFINITY, isNew: false };
  /** With the last level. Undefined if none came with it. */
  private water?: number | null;
  private isMoving = false;
  private levelsAfterEnd = 0;
  /** The monotonic clock of a dipped tank, which keeps up with its times. */
  private dippedAt = 0;
  private instants = 0;
  private kept = 0;

  constructor(
    readonly task: Task,
    private readonly setting: Setting,
    private readonly chunks: Chunks,
  ) {
    const { tank, period, every = 0 } = task;
    this.lookAround = Math.max(LOOK_AROUND, LEVELS_TO_SHOW * every);
    const near = { from: period.from - BOOKED_WITHIN, to: period.to + BOOKED_WITHIN };
    const crossing = setting.history.movements(near, tank.id).filter((one) => isDuring(one, near));
    this.start = Math.min(period.from, crossing[0]?.start ?? period.from) - this.lookAround;
    this.end = crossing.reduce((latest, { end }) => Math.max(latest, end), period.to);
    this.edges = this.storedMovements()
      .flatMap(({ start, end }) => [start, end])
      .sort((one, other) => other - one);
    this.level = readingFor(tank, 'level');
    const farm = { buses: setting.buses, tanks: [tank] };
    this.inventory = new Inventory(farm, (_, update) => {
      this.update = update;
    });
    if (setting.purpose !== 'gap')
      this.adjustments = new AdjustmentRework(tank.id, setting.history, (past) => chunks.addWhole(past));
    this.playback = new Playback(this.inventory, farm, setting.entries);
  }

  /** Whether nothing from `time` on can matter. */
  isOverAt(time: number): boolean {
    const isAtRest = !this.isMoving && this.levelsAfterEnd >= LEVELS_TO_SHOW;
    return isAtRest || time > Math.max(this.end, this.lastLevel.time) + this.lookAround;
  }

  /** Takes its inputs at one instant, and whether the history has figures for it then. */
  take(time: number, readings: PastReading[], hasStored: boolean): void {
    if (time < this.start || this.isOverAt(time)) return;
    const { tank, period } = this.task;
    const level = readings.find((reading) => this.isLevel(reading));
    if (level && level.value !== null) this.noteLevel(level, readings);
    const figures = this.play(time, readings, hasStored);
    for (const { device } of readings) this.newFrom.delete(device);
    for (const { device, isNew } of readings) if (isNew) this.newFrom.add(device);
    const isWithin = time >= period.from && time < period.to;
    const isDue = isWithin && figures && this.isDue(level, hasStored);
    if (hasStored && !isDue) this.adjustments?.keep(time, figures ?? [], this.adjusted);
    if (!isWithin) return;
    if (isDue) this.renew(time, figures, hasStored);
    else if (hasStored) {
      this.chunks.keepStored(tank.id);
      this.kept += 1;
      // Between an archive's records lie the failed polls.
      this.isRenewing &&= this.setting.purpose === 'gap';
    }
  }

  finish(): Reworked {
    this.inventory.finish();
    this.collect();
    this.adjustments?.finish();
    const { lastLevel, witnessed, renewed, instants, kept } = this;
    for (const edge of this.edges) if (edge - lastLevel.time <= SAME_TIME) witnessed.add(edge);
    const isFollowed = this.setting.hasCollector && !lastLevel.isNew;
    const finalUntil = isFollowed ? lastLevel.time - BOOKED_WITHIN : Number.POSITIVE_INFINITY;
    const evidence = { period: this.task.period, renewed, witnessed, finalUntil };
    const changes = reconcile(this.storedMovements(), this.movements, evidence);
    return { tank: this.task.tank.id, instants, renewed, kept, ...changes };
  }

  private storedMovements(): TankMovement[] {
    return this.setting.history.movements({ from: this.start, to: Number.MAX_SAFE_INTEGER }, this.task.tank.id);
  }

  /** Returns the figures to store, or undefined if the instant gives no level to work from. */
  private play(time: number, readings: PastReading[], hasStored: boolean): TankFigure[] | undefined {
    this.update = undefined as Update | undefined;
    this.playback.play(time, readings);
    // A dipped tank has no poll, so its stored figures set the pace, however close they are.
    if (!this.level && hasStored) {
      this.dippedAt = Math.max(time, this.dippedAt + DIPPED_EVERY);
      this.inventory.updateDippedTanks(time, this.dippedAt);
    }
    const figures = this.collect();
    if (!this.update || (!this.level && this.update.figures.level?.value === null)) return undefined;
    const moving = this.update.figures.moving?.value;
    if (typeof moving === 'number') this.isMoving = moving !== 0;
    return figures;
  }

  private collect(): TankFigure[] {
    const figures: TankFigure[] = [];
    this.adjusted = [];
    for (const record of this.inventory.collect(0).records) {
      if ('quantity' in record) figures.push(record);
      else if ('start' in record) this.movements.push(record);
      else if ('fact' in record && record.fact === 'adjustment') this.adjusted.push(record);
    }
    return figures;
  }

  private isLevel({ device, channel, quantity }: Input): boolean {
    const { level } = this;
    return quantity === level?.quantity && device === level.device && channel === level.channel;
  }

  private noteLevel({ time, isNew, source }: PastReading, readings: PastReading[]): void {
    if (!source) this.noteWater(readings.find(({ quantity }) => quantity === 'water_level')?.value);
    for (let edge = this.edges.at(-1); edge !== undefined && edge <= time; edge = this.edges.at(-1)) {
      if (Math.min(time - edge, edge - this.lastLevel.time) <= SAME_TIME) this.witnessed.add(edge);
      this.edges.pop();
    }
    this.lastLevel = { time, isNew };
    if (time > this.end + 2 * BOOKED_WITHIN) this.levelsAfterEnd += 1;
  }

  /** Where a source that knows the water meets one that does not, the product's volume steps, and that is no movement. */
  private noteWater(water: number | null | undefined): void {
    const isStep = water === undefined ? Boolean(this.water) : Boolean(water) && this.water === undefined;
    if (isStep && !this.task.tank.inputs.water) this.inventory.finish();
    this.water = water;
  }

  private isDue(level: PastReading | undefined, hasStored: boolean): boolean {
    const { purpose } = this.setting;
    if (purpose === 'gap') return level?.source === 'archive' && !hasStored;
    return purpose === 'recalculation' || this.newFrom.size > 0;
  }

  private renew(time: number, figures: TankFigure[], hasStored: boolean): void {
    this.setting.inspect?.(figures);
    if (figures.length > 0) this.adjustments?.renew(time, figures, this.adjusted, hasStored);
    this.chunks.addFigures(this.task.tank.id, time, figures, hasStored);
    if (figures.length > 0) this.instants += 1;
    const last = this.renewed.at(-1);
    // An hour with no sample may still have roll-ups, which were not renewed.
    if (last && this.isRenewing && time - last.to < HOUR) last.to = time + 1;
    else this.renewed.push({ from: time, to: time + 1 });
    this.isRenewing = true;
  }
}
