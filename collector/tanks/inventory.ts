import { isDeepStrictEqual } from 'node:util';
import { describe } from '../ledger/describe.ts';
import { type Entry, withKind } from '../ledger/entries.ts';
import { Ledger } from '../ledger/ledger.ts';
import type { DutyOf } from '../records/duty.ts';
import { doubted, listFigures, type TankFigure } from '../records/figures.ts';
import { groupByInput, type InputMap } from '../records/input-map.ts';
import type { Leak } from '../records/leak-tests.ts';
import type { Reading } from '../records/readings.ts';
import type { TankRecord } from '../records/tank-records.ts';
import type { Moment } from '../time/steady-time.ts';
import { inEnglish, phrase } from '../words/phrase.ts';
import { LatestValues } from './latest-values.ts';
import { type Listed, listedIn, listingFacts } from './listing.ts';
import { withMovedLimits } from './moved-limits.ts';
import { DIPPED_EVERY, patienceFor, periodOf } from './patience.ts';
import { type ProductState, TankProduct } from './product.ts';
import { isStandIn, StandIns } from './stand-ins.ts';
import type { Tank } from './tank.ts';
import type { Equipment } from './tank-inputs.ts';
import { readingFor } from './tank-inputs.ts';
import type { TrackerState, Update } from './tank-tracker.ts';
import { TankTracker } from './tank-tracker.ts';

export interface InventoryState {
  motion: [tank: string, TrackerState][];
  /** The latest entry that has been recorded as an event. */
  lastEntered?: string;
  /** The entries in force, in case their file is lost. */
  entered?: Entry[];
  lapsedDips?: StandIns['state'];
  products?: [tank: string, ProductState][];
  /** The site file's tanks, as the history has last been told of them. */
  listed?: Listed;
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
  product: TankProduct;
  patience: number;
  latest: TankFigure[];
  storedAt: number;
}

/** A tank's figures have been worked out anew, from a level that was read at `time`. */
export type Listener = (tank: string, update: Update, time: number) => void;

/** Works out every tank's figures and movements as its level arrives. */
export class Inventory {
  readonly ledger: Ledger;
  readonly values: LatestValues;

  private readonly followed: Followed[];
  private readonly products: Map<string, TankProduct>;
  /** What was saved of the tanks that cannot be used for now. */
  private readonly dormant: Required<Pick<InventoryState, 'motion' | 'products'>>;
  private listed: Listed;
  /** Until the first review has recorded it. */
  private toList?: Listed;
  private readonly byLevel: InputMap<Followed[]>;
  private readonly standIns: StandIns;
  /** Those that have a dip which may stand in for their gauge. */
  private stoodIn: Followed[] = [];
  private readonly dipped: Followed[];
  private lastEntered?: string;
  private records: TankRecord[] = [];
  private savedAt = 0;
  private dippedAt = Number.NEGATIVE_INFINITY;
  private mustSave = false;
  private hasTurned = false;

  constructor(
    equipment: Omit<Equipment, 'tanks'> & { tanks: Tank[] },
    private readonly listener: Listener,
    saved?: InventoryState,
    private readonly dutyOf?: DutyOf,
  ) {
    const [motion, products] = [new Map(saved?.motion), new Map(saved?.products)];
    const unusable = new Set(equipment.tanks.filter((tank) => tank.unusable).map(({ id }) => id));
    const dormant = <State>(states: Map<string, State>) => [...states].filter(([id]) => unusable.has(id));
    this.dormant = { motion: dormant(motion), products: dormant(products) };
    this.listed = saved?.listed ?? [];
    this.toList = listedIn(equipment);
    this.ledger = new Ledger(saved?.entered?.map(withKind));
    this.values = new LatestValues(equipment, this.ledger);
    this.standIns = new StandIns(this.ledger, saved?.lapsedDips);
    this.lastEntered = saved?.lastEntered;
    this.followed = equipment.tanks
      .filter(({ id }) => !unusable.has(id))
      .map((tank) => {
        const every = periodOf(equipment, tank);
        const product = new TankProduct(tank, this.ledger, products.get(tank.id));
        const tracker = new TankTracker(withMovedLimits(product.tank, this.ledger), every, motion.get(tank.id));
        return { tracker, product, patience: patienceFor(every), latest: [], storedAt: Number.NEGATIVE_INFINITY };
      });
    this.products = new Map(this.followed.map(({ product }) => [product.tank.id, product]));
    const levelOf = ({ tracker }: Followed) => readingFor(tracker.tank, 'level');
    this.byLevel = groupByInput(this.followed, levelOf);
    this.dipped = this.followed.filter((followed) => !levelOf(followed));
  }

  /** Not a copy, so it is to be saved before the next reading. */
  get state(): InventoryState {
    return {
      motion: this.dormant.motion.concat(this.followed.map(({ tracker }) => [tracker.tank.id, tracker.state])),
      products: this.dormant.products.concat(this.followed.map(({ product }) => [product.tank.id, product.state])),
      listed: this.listed,
      lastEntered: this.lastEntered,
      entered: this.ledger.inForce,
      lapsedDips: this.standIns.state,
    };
  }

  /** The one in force. Undefined too for a tank that cannot be used. */
  productOf(tank: string): string | undefined {
    return this.products.get(tank)?.tank.product;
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

  leaksAt(time: number): Map<string, Leak> {
    return new Map(this.followed.map(({ tracker }) => [tracker.tank.id, tracker.leakTest.verdictAt(time)]));
  }

  /** Carries on from the inventory of an earlier configuration. Its workers may not repeat a slow reading for an hour. */
  inherit(earlier: Inventory): void {
    this.take([...earlier.ledger.all]);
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

  /** Takes what has been entered, oldest first. Returns the known entries that are missing from it. */
  enter(all: Entry[]): Entry[] {
    const missing = this.take(all);
    for (const entry of all.slice(all.findIndex(({ id }) => id === this.lastEntered) + 1)) {
      const { id, time, who, tank } = entry;
      this.records.push(
        { id, time, bus: '', device: tank, kind: 'entered', text: inEnglish(describe(entry)), who },
        { fact: 'entry', id, time, tank, details: entry },
      );
      this.lastEntered = id;
      this.mustSave = true;
    }
    this.dippedAt = Number.NEGATIVE_INFINITY;
    return missing;
  }

  /** Records, once, what has changed in the site file's list of tanks. */
  list(time: number): void {
    if (!this.toList) return;
    this.records.push(...listingFacts(this.listed, this.toList, time));
    this.listed = this.toList;
    this.toList = undefined;
  }

  /** A tank whose level is entered has no poll to set its pace. `now` is monotonic. */
  updateDippedTanks(time: number, now: number): void {
    for (const followed of this.stoodIn) {
      const [level] = followed.latest;
      const isDue = Math.abs(time - (level?.time ?? 0)) > followed.patience / (isStandIn(level) ? 2 : 1);
      if (isDue && this.standIns.dipFor(followed.tracker.tank, time)) this.update(followed, { time, steady: now });
    }
    if (now - this.dippedAt < DIPPED_EVERY) return;
    this.dippedAt = now;
    this.stoodIn = this.followed.filter(({ tracker }) => this.standIns.dipFor(tracker.tank, time));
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
  collect(now: number): { records: TankRecord[]; mustSave: boolean } {
    const { records } = this;
    this.records = [];
    const wait = this.hasTurned ? Math.min(SAVE_EVERY, SAVE_SOON_A_TANK * this.followed.length) : SAVE_EVERY;
    const isDue = (this.hasTurned || records.length > 0) && now - this.savedAt >= wait;
    if (!this.mustSave && !isDue) return { records, mustSave: false };
    this.mustSave = false;
    this.hasTurned = false;
    this.savedAt = now;
    return { records, mustSave: true };
  }

  private take(entries: Entry[]): Entry[] {
    const missing = this.ledger.take(entries);
    for (const { tracker, product } of this.followed) {
      product.followLedger();
      tracker.tank = withMovedLimits(product.tank, this.ledger);
    }
    return missing;
  }

  private testForLeaks({ leakTest, tank: { id: tank, product } }: TankTracker, update: Update, time: number): Leak {
    leakTest.follow(update, time, this.dutyOf?.(tank, time));
    const leak = leakTest.verdictAt(time);
    // Otherwise a crash would bring back the verdict before, and with it clear or raise the alarm.
    this.mustSave ||= leak.state !== (leakTest.state.stored ?? leak).state;
    if (leakTest.isDue(leak, time))
      this.records.push({
        fact: 'leak-test',
        id: `leak-test/${tank}/${time}`,
        time,
        tank,
        details: { ...leak, product },
      });
    return leak;
  }

  private update(followed: Followed, moment: Moment): void {
    const { tracker } = followed;
    tracker.followTables(moment);
    const { id: tank, product } = tracker.tank;
    const inputs = this.standIns.applied(tracker.tank, this.values.inputsOf(tracker.tank, moment.time), moment.time);
    inputs.sediment = followed.product.sedimentAt(moment.time);
    const update = tracker.update(followed.product.withDensity(inputs, moment.time), moment);
    if (update.open?.kind === 'receipt') followed.product.noteReceipt(update.open.start);
    followed.latest = listFigures(update.figures, tracker.tank, moment.time);
    update.leak = this.testForLeaks(tracker, update, moment.time);
    this.listener(tank, update, moment.time);
    for (const movement of update.finished) this.records.push({ product, ...movement, tank });
    for (const details of update.adjustments) {
      const { time } = moment;
      this.records.push({ fact: 'adjustment', id: `${details.kind}/${tank}/${time}`, time, tank, details });
      // The books must see the stock step when the adjustment says that it did.
      followed.storedAt = Number.NEGATIVE_INFINITY;
    }
    // Otherwise a crash would have them booked twice.
    this.mustSave ||= update.finished.length > 0 || update.adjustments.length > 0;
    this.hasTurned ||= update.hasTurned;
    if (update.now - followed.storedAt < STORE_EVERY) return;
    followed.storedAt = update.now;
    this.records.push(...followed.latest);
  }
}
