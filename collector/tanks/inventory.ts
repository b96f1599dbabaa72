import { isDeepStrictEqual } from 'node:util';
import { doubted, listFigures, type TankFigure } from '../records/figures.ts';
import { groupByInput, type InputMap } from '../records/input-map.ts';
import type { Reading } from '../records/readings.ts';
import type { TankRecord } from '../records/tank-records.ts';
import type { Moment } from '../time/steady-time.ts';
import { phrase } from '../words/phrase.ts';
import { describeEntered, type EnteredValue } from './entered.ts';
import { LatestValues } from './latest-values.ts';
import { DIPPED_EVERY, patienceFor, periodOf } from './patience.ts';
import type { Tank } from './tank.ts';
import type { Equipment } from './tank-inputs.ts';
import { readingFor } from './tank-inputs.ts';
import type { TrackerState, Update } from './tank-tracker.ts';
import { TankTracker } from './tank-tracker.ts';

export interface InventoryState {
  motion: [tank: string, TrackerState][];
  /** The latest entered value that has been recorded as an event. */
  lastEntered?: string;
  /** The values in force, in case their file is lost. */
  entered?: EnteredValue[];
}

/** Faster polls still count for movements and alarms, but would only bloat the stores. */
const STORE_EVERY = 900;
const SAVE_EVERY = 60_000;
/**
 * A save costs in proportion to the tanks, so one for a movement that has only begun waits this long for each of them.
 * If a crash comes first, the movement is found again from the stock before it.
 */
const SAVE_SOON_A_TANK = 20;
const STALE = phrase('about', phrase('quantity', 'level'), phrase('stale'));

interface Followed {
  tracker: TankTracker;
  patience: number;
  latest: TankFigure[];
  storedAt: number;
}

/** A tank's figures have been worked out anew, from a level that was read at `time`. */
export type Listener = (tank: string, update: Update, time: number) => void;

/** Works out every tank's figures and movements as its level arrives. */
export class Inventory {
  readonly values: LatestValues;

  private readonly followed: Followed[];
  private readonly byLevel: InputMap<Followed[]>;
  private readonly dipped: Followed[];
  private lastEntered?: string;
  private records: TankRecord[] = [];
  private savedAt = 0;
  private dippedAt = Number.NEGATIVE_INFINITY;
  private mustSave = false;
  private hasTurned = false;

  constructor(
    equipment: Equipment & { tanks: Tank[] },
    private readonly listener: Listener,
    saved?: InventoryState,
  ) {
    const motion = new Map(saved?.motion);
    this.values = new LatestValues(equipment);
    this.lastEntered = saved?.lastEntered;
    for (const entered of saved?.entered ?? []) this.values.enter(entered);
    this.followed = equipment.tanks.map((tank) => {
      const every = periodOf(equipment, tank);
      const tracker = new TankTracker(tank, every, motion.get(tank.id));
      return { tracker, patience: patienceFor(every), latest: [], storedAt: Number.NEGATIVE_INFINITY };
    });
    const levelOf = ({ tracker }: Followed) => readingFor(tracker.tank, 'level');
    this.byLevel = groupByInput(this.followed, levelOf);
    this.dipped = this.followed.filter((followed) => !levelOf(followed));
  }

  /** Not a copy, so it is to be saved before the next reading. */
  get state(): InventoryState {
    return {
      motion: this.followed.map(({ tracker }) => [tracker.tank.id, tracker.state]),
      lastEntered: this.lastEntered,
      entered: this.values.latestEntered,
    };
  }

  /**
   * The latest figures by tank, marked if they should have been replaced by `time`, or claim to be from after it. A
   * tank's list is the same object for as long as it is fresh.
   */
  figuresAt(time: number): Map<string, TankFigure[]> {
    const figures = new Map<string, TankFigure[]>();
    for (const { tracker, latest, patience } of this.followed) {
      const isStale = Math.abs(time - (latest[0]?.time ?? time)) > patience;
      figures.set(tracker.tank.id, isStale ? latest.map((one) => ({ ...doubted(one, STALE), stale: true })) : latest);
    }
    return figures;
  }

  /** Carries on from the inventory of an earlier configuration. Its workers may not repeat a slow reading for an hour. */
  inherit(earlier: Inventory): void {
    this.values.inherit(earlier.values);
    const before = new Map(earlier.followed.map((followed) => [followed.tracker.tank.id, followed]));
    for (const followed of this.followed) {
      const { tracker, latest = [] } = before.get(followed.tracker.tank.id) ?? {};
      if (isDeepStrictEqual(tracker?.tank, followed.tracker.tank)) followed.latest = latest;
    }
  }

  /** Takes the readings of one reply, as a level must wait for what came with it. */
  observe(reply: Reading[], run: string): void {
    for (const reading of reply) this.values.observe(reading);
    for (const reading of reply) {
      const { time, steady, every } = reading;
      for (const followed of this.byLevel.get(reading) ?? []) this.update(followed, { time, steady, run, every });
    }
  }

  /** Takes all that has ever been entered, oldest first. Returns the values in force that are missing from it. */
  enter(all: EnteredValue[]): EnteredValue[] {
    const isReplaced = ({ id, tank, input, time }: EnteredValue) =>
      all.some((one) => one.id === id || (one.tank === tank && one.input === input && one.time >= time));
    const missing = this.values.latestEntered.filter((entered) => !isReplaced(entered));
    for (const entered of [...all, ...missing]) this.values.enter(entered);
    for (const entered of all.slice(all.findIndex(({ id }) => id === this.lastEntered) + 1)) {
      const { id, time, who, tank } = entered;
      this.records.push({ id, time, bus: '', device: tank, kind: 'entered', text: describeEntered(entered), who });
      this.lastEntered = id;
      this.mustSave = true;
    }
    this.dippedAt = Number.NEGATIVE_INFINITY;
    return missing;
  }

  /** A tank whose level is entered has no poll to set its pace. `now` is monotonic. */
  updateDippedTanks(time: number, now: number): void {
    if (now - this.dippedAt < DIPPED_EVERY) return;
    this.dippedAt = now;
    for (const followed of this.dipped) {
      followed.storedAt = Number.NEGATIVE_INFINITY;
      this.update(followed, { time, steady: now });
    }
  }

  /** For when no more readings will come. Books the movements in progress as far as they were seen. */
  finish(): void {
    for (const { tracker } of this.followed) {
      const { id: tank, product } = tracker.tank;
      this.records.push(...tracker.finish().map((movement) => ({ ...movement, tank, product })));
    }
  }

  /** Hands over what has been worked out since the last call, with the state if it is time to save that. */
  collect(now: number): { records: TankRecord[]; state?: InventoryState } {
    const { records } = this;
    this.records = [];
    const wait = this.hasTurned ? Math.min(SAVE_EVERY, SAVE_SOON_A_TANK * this.followed.length) : SAVE_EVERY;
    const isDue = (this.hasTurned || records.length > 0) && now - this.savedAt >= wait;
    if (!this.mustSave && !isDue) return { records };
    this.mustSave = false;
    this.hasTurned = false;
    this.savedAt = now;
    return { records, state: this.state };
  }

  private update(followed: Followed, moment: Moment): void {
    const { tracker } = followed;
    const { id: tank, product } = tracker.tank;
    const update = tracker.update(this.values.inputsOf(tracker.tank, moment.time), moment);
    followed.latest = listFigures(update.figures, tracker.tank, moment.time);
    this.listener(tank, update, moment.time);
    for (const movement of update.finished) this.records.push({ ...movement, tank, product });
    // Otherwise a crash would have the movement booked twice.
    this.mustSave ||= update.finished.length > 0;
    this.hasTurned ||= update.hasTurned;
    if (update.now - followed.storedAt < STORE_EVERY) return;
    followed.storedAt = update.now;
    this.records.push(...followed.latest);
  }
}
