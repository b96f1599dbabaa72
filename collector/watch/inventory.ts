import { isDeepStrictEqual } from 'node:util';
import type { Conditions } from '../alarms/conditions.ts';
import { GatedAlarms, satisfies } from '../alarms/gated-alarms.ts';
import type { AlarmSettings } from '../alarms/settings.ts';
import { TankAlarms } from '../alarms/tank-alarms.ts';
import type { GateTest } from '../alarms/threshold-alarms.ts';
import { doubted, listFigures, type TankFigure } from '../records/figures.ts';
import { inputKey, isReading, type Reading, type Sample } from '../records/readings.ts';
import type { TankRecord } from '../records/tank-records.ts';
import { describeEntered, type EnteredValue } from '../tanks/entered.ts';
import { LatestValues } from '../tanks/latest-values.ts';
import type { MotionState } from '../tanks/motion/tank-motion.ts';
import { DIPPED_EVERY, patienceFor, periodOf } from '../tanks/patience.ts';
import type { Tank } from '../tanks/tank.ts';
import { readingFor } from '../tanks/tank-inputs.ts';
import { TankTracker } from '../tanks/tank-tracker.ts';
import type { Moment } from '../time/steady-time.ts';

export interface InventoryState {
  motion: [tank: string, MotionState][];
  /** The latest entry taken from each bus. */
  taken: [bus: string, { run: string; seq: number }][];
  /** The latest entered value that has been recorded as an event. */
  lastEntered?: string;
}

/** Faster polls still count for movements and alarms, but would only bloat the stores. */
const STORE_EVERY = 900;
const SAVE_EVERY = 60_000;

interface Followed {
  tracker: TankTracker;
  alarms: TankAlarms;
  every: number;
  latest: TankFigure[];
  storedAt: number;
}

/** Works out every tank's figures as its level arrives. It runs in the hub, where the readings of all buses meet. */
export class Inventory {
  readonly values: LatestValues;

  private readonly gated: GatedAlarms;
  private readonly followed: Followed[];
  private readonly byLevel = new Map<string, Followed[]>();
  private readonly taken: Map<string, { run: string; seq: number }>;
  private lastEntered?: string;
  private records: TankRecord[] = [];
  private savedAt = 0;
  private dippedAt = Number.NEGATIVE_INFINITY;
  private mustSave = false;

  constructor(config: AlarmSettings, tanks: Tank[], conditions: Conditions, saved?: InventoryState) {
    const motion = new Map(saved?.motion);
    this.values = new LatestValues(config);
    this.taken = new Map(saved?.taken);
    this.lastEntered = saved?.lastEntered;
    const holds: GateTest = (gate, time) => {
      const value = this.values.valueAt(gate, time);
      return value === undefined ? undefined : satisfies(gate, value);
    };
    this.gated = new GatedAlarms(config, conditions, holds);
    this.followed = tanks.map((tank) => {
      const every = periodOf(config, tank);
      const [tracker, alarms] = [
        new TankTracker(tank, every, motion.get(tank.id)),
        new TankAlarms(config, tank, every, conditions, holds),
      ];
      const followed = { tracker, alarms, every, latest: [], storedAt: Number.NEGATIVE_INFINITY };
      const level = readingFor(tank, 'level');
      if (level) this.byLevel.set(inputKey(level), [...(this.byLevel.get(inputKey(level)) ?? []), followed]);
      return followed;
    });
  }

  /** The latest figures of every tank, marked if they should have been replaced by `time`, or claim to be from after it. */
  figuresAt(time: number): TankFigure[] {
    return this.followed.flatMap(({ latest, every }) =>
      latest.map((figure) =>
        Math.abs(time - figure.time) > patienceFor(every)
          ? { ...figure, ...doubted(figure, 'level: stale'), stale: true }
          : figure,
      ),
    );
  }

  get state(): InventoryState {
    return {
      motion: this.followed.map(({ tracker }) => [tracker.tank.id, tracker.state]),
      taken: [...this.taken],
      lastEntered: this.lastEntered,
    };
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

  /** An entry that comes again is passed over. Archive readings are history, and make no figures. */
  observe(bus: string, { run, seq, records }: { run: string; seq: number; records: Sample[] }): void {
    const taken = this.taken.get(bus);
    if ((this.followed.length === 0 && this.gated.isEmpty) || (taken?.run === run && seq <= taken.seq)) return;
    this.taken.set(bus, { run, seq });
    const live = records.filter((sample): sample is Reading => isReading(sample) && !sample.source);
    let levels: Reading[] = [];
    for (const [index, reading] of live.entries()) {
      this.values.observe(reading);
      this.gated.observe(reading, run);
      if (this.byLevel.has(inputKey(reading))) levels.push(reading);
      // A level waits for the rest of its reply.
      const next = live[index + 1];
      if (next?.time === reading.time && next.device === reading.device) continue;
      for (const level of levels)
        for (const followed of this.byLevel.get(inputKey(level)) ?? []) this.update(followed, { ...level, run });
      levels = [];
    }
  }

  /** Takes all that has ever been entered, oldest first. */
  enter(all: EnteredValue[]): void {
    for (const entered of all) this.values.enter(entered);
    for (const entered of all.slice(all.findIndex(({ id }) => id === this.lastEntered) + 1)) {
      const { id, time, who, tank } = entered;
      this.records.push({ id, time, bus: '', device: tank, kind: 'entered', text: describeEntered(entered), who });
      this.lastEntered = id;
      this.mustSave = true;
    }
    this.dippedAt = Number.NEGATIVE_INFINITY;
  }

  /** A tank whose level is entered has no poll to set its pace. `now` is monotonic. */
  updateDippedTanks(time: number, now: number): void {
    if (now - this.dippedAt < DIPPED_EVERY) return;
    this.dippedAt = now;
    for (const followed of this.followed.filter(({ tracker }) => typeof tracker.tank.source !== 'object')) {
      followed.storedAt = Number.NEGATIVE_INFINITY;
      this.update(followed, { time, steady: now });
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
    const { tracker, alarms } = followed;
    const { id: tank, product } = tracker.tank;
    const update = tracker.update(this.values.inputsOf(tracker.tank, moment.time), moment);
    followed.latest = listFigures(update.figures).map((figure) => ({ time: moment.time, tank, product, ...figure }));
    alarms.observe(update, moment.time);
    this.records.push(...update.finished.map((movement) => ({ ...movement, tank, product })));
    this.mustSave ||= update.mustSave;
    if (update.now - followed.storedAt < STORE_EVERY) return;
    followed.storedAt = update.now;
    this.records.push(...followed.latest);
  }
}
