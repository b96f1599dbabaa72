import { isDeepStrictEqual } from 'node:util';
import { groupBy } from '../platform/group-by.ts';
import { doubted, listFigures, type TankFigure } from '../records/figures.ts';
import { inputKey, type Reading } from '../records/readings.ts';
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
  private readonly byLevel: Map<string | undefined, Followed[]>;
  private lastEntered?: string;
  private records: TankRecord[] = [];
  private savedAt = 0;
  private dippedAt = Number.NEGATIVE_INFINITY;
  private mustSave = false;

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
    this.byLevel = groupBy(this.followed, ({ tracker }) => {
      const level = readingFor(tracker.tank, 'level');
      return level && inputKey(level);
    });
  }

  get state(): InventoryState {
    return {
      motion: this.followed.map(({ tracker }) => [tracker.tank.id, tracker.state]),
      lastEntered: this.lastEntered,
      entered: this.values.latestEntered,
    };
  }

  /** The latest figures of every tank, marked if they should have been replaced by `time`, or claim to be from after it. */
  figuresAt(time: number): TankFigure[] {
    return this.followed.flatMap(({ latest, patience }) =>
      latest.map((figure) =>
        Math.abs(time - figure.time) > patience ? { ...doubted(figure, STALE), stale: true } : figure,
      ),
    );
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
      for (const followed of this.byLevel.get(inputKey(reading)) ?? []) this.update(followed, { ...reading, run });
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
    for (const followed of this.byLevel.get(undefined) ?? []) {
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
    if (!this.mustSave && (records.length === 0 || now - this.savedAt < SAVE_EVERY)) return { records };
    this.mustSave = false;
    this.savedAt = now;
    return { records, state: this.state };
  }

  private update(followed: Followed, moment: Moment): void {
    const { tracker } = followed;
    const { id: tank, product } = tracker.tank;
    const update = tracker.update(this.values.inputsOf(tracker.tank, moment.time), moment);
    followed.latest = listFigures(update.figures).map((figure) => ({ time: moment.time, tank, product, ...figure }));
    this.listener(tank, update, moment.time);
    this.records.push(...update.finished.map((movement) => ({ ...movement, tank, product })));
    this.mustSave ||= update.mustSave;
    if (update.now - followed.storedAt < STORE_EVERY) return;
    followed.storedAt = update.now;
    this.records.push(...followed.latest);
  }
}
