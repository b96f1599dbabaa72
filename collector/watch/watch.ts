import { AlarmStates } from '../alarms/alarm-states.ts';
import { BUILT_IN, isUnwatchedAlarm, type Publisher } from '../alarms/built-in.ts';
import { Conditions, type Details } from '../alarms/conditions.ts';
import { periodsOf } from '../alarms/movement-alarm.ts';
import { canCompareFigures, OwnFiguresAlarm } from '../alarms/own-figures-alarm.ts';
import { ReadingAlarms } from '../alarms/reading-alarms.ts';
import type { AlarmSettings } from '../alarms/settings.ts';
import { TableAlarms } from '../alarms/table-alarms.ts';
import { TankAlarms } from '../alarms/tank-alarms.ts';
import type { GateTest } from '../alarms/threshold-alarms.ts';
import { alarmIds, figureAlarms, isForWorker, usablePart, watchesOn } from '../alarms/watch-list.ts';
import { satisfies } from '../input/gate.ts';
import type { SiteConfig } from '../input/site-settings.ts';
import type { Entry } from '../ledger/entries.ts';
import type { Ledger } from '../ledger/ledger.ts';
import { Operations, type OperationsState } from '../operations/operations.ts';
import { repairsIn } from '../operations/repairs.ts';
import type { Action, AlarmChange, AlarmEvent, AlarmState } from '../records/alarm-changes.ts';
import type { Duty } from '../records/duty.ts';
import { inputKey, isReading, type Reading, type Sample } from '../records/readings.ts';
import type { Standing } from '../records/standing.ts';
import type { TankRecord } from '../records/tank-records.ts';
import { Inventory, type InventoryState } from '../tanks/inventory.ts';
import type { IdleState } from '../tanks/motion/idle/idle-watch.ts';
import { isStandIn } from '../tanks/stand-ins.ts';
import type { Tank } from '../tanks/tank.ts';
import type { Update } from '../tanks/tank-tracker.ts';
import type { Clock } from '../time/clock.ts';
import { type Phrase, phrase, verbatim, worded } from '../words/phrase.ts';
import { type NameOf, namesOf, withTankNames } from '../words/tank-names.ts';
import { Coverage } from './coverage.ts';
import { Dependencies } from './dependencies.ts';
import { LimitOverrides } from './limit-overrides.ts';
import { withProducts } from './product-names.ts';
import { settingFaults } from './setting-faults.ts';
import { type Unguarded, UnguardedAlarms } from './unguarded-alarms.ts';
import { UnwatchedAlarms } from './unwatched-alarms.ts';

export interface WatchSettings extends AlarmSettings {
  site: SiteConfig;
  tanks: Tank[];
  recipients: { id: string }[];
  reports?: { id: string }[];
  heartbeat?: object;
  publish?: Partial<Record<Publisher, object>>;
  /** Given by a running site. They are about the site file, and no part of what it makes of past readings. */
  unguarded?: Unguarded[];
}

export interface WatchState extends InventoryState {
  operations?: OperationsState;
  idle?: [tank: string, IdleState][];
}

export interface WatchOptions {
  clock: Pick<Clock, 'now' | 'wall'>;
  /** Whether bus workers judge the alarms on their own readings, and `report` them. If not, the watch judges all. */
  hasWorkers: boolean;
  saved?: WatchState;
  /** The watch of an earlier configuration, to carry on from. */
  earlier?: Watch;
}

/** What has come of the inputs since the last `collect`. */
export interface Outcome {
  records: TankRecord[];
  changes: AlarmChange[];
  /** It is time to save the watch's `state`. */
  mustSave: boolean;
}

/**
 * The core. Readings, operators' actions and the time go in; figures, movements and alarm changes come out of
 * `collect`. It touches no disk, socket or timer, so nothing that happens to those can stop it.
 */
export class Watch {
  private readonly states: AlarmStates;
  private readonly conditions: Conditions;
  private readonly inventory: Inventory;
  private readonly operations: Operations;
  private readonly readingAlarms: ReadingAlarms;
  private readonly tankAlarms: Map<string, TankAlarms>;
  private readonly tableAlarms: TableAlarms;
  private readonly dependencies: Dependencies;
  private readonly overrides: LimitOverrides;
  private readonly coverage: Coverage;
  private readonly unwatchedAlarms: UnwatchedAlarms;
  private readonly unguardedAlarms: UnguardedAlarms;
  private readonly ownFigures: Map<string, OwnFiguresAlarm>;
  private readonly possibleAlarms: Set<string>;
  private readonly nameOf: NameOf;
  private readonly clock: WatchOptions['clock'];
  private readonly events: AlarmEvent[] = [];
  private readonly changes: AlarmChange[] = [];
  /** The time that the readings in hand are reckoned from. */
  private sentAt = 0;

  constructor(
    private readonly settings: WatchSettings,
    { clock, hasWorkers, saved, earlier }: WatchOptions,
  ) {
    const usable = usablePart(settings);
    const conditions = new Conditions(settings.site, clock, (event) => this.events.push(event));
    const holds: GateTest = (gate, time) => {
      const value = this.inventory.values.valueAt(gate, time);
      return value === undefined ? undefined : satisfies(gate, value);
    };
    const inputs = watchesOn(usable);
    const ownInputs = inputs.map((input) => ({
      ...input,
      alarms: input.alarms.filter((alarm) => !(hasWorkers && isForWorker(alarm))),
    }));
    this.clock = clock;
    this.nameOf = namesOf(settings.tanks);
    this.conditions = conditions;
    this.possibleAlarms = alarmIds(settings);
    this.states = new AlarmStates(settings.alarms, clock);
    this.inventory = new Inventory(
      settings,
      (...update) => this.takeUpdate(...update),
      earlier?.inventory.state ?? saved,
      (tank, time) => this.operations.dutyOf(tank, time),
    );
    this.operations = new Operations(settings, {
      ledger: this.inventory.ledger,
      states: this.states,
      conditions,
      holds,
      clock,
      saved: earlier?.operations.state ?? saved?.operations,
    });
    this.readingAlarms = new ReadingAlarms(ownInputs, conditions, holds);
    const parts = { states: this.states, ledger: this.inventory.ledger, conditions, holds };
    const idle = new Map(earlier?.idleStates() ?? saved?.idle);
    this.tankAlarms = new Map(
      figureAlarms<Tank>(usable).map(({ tank, alarms }) => [
        tank.id,
        new TankAlarms(tank, alarms, periodsOf(usable, tank), parts, idle.get(tank.id)),
      ]),
    );
    this.tableAlarms = new TableAlarms(usable.tanks, conditions);
    this.overrides = new LimitOverrides(usable, this.inventory.ledger, clock, (event) => this.events.push(event));
    this.dependencies = new Dependencies(usable);
    this.coverage = new Coverage(usable.tanks, settingFaults(settings), this.dependencies, clock.now());
    this.unwatchedAlarms = new UnwatchedAlarms({
      tanks: settings.tanks,
      coverage: this.coverage,
      dependencies: this.dependencies,
      watchedByWorkers: new Set(hasWorkers ? inputs.map(inputKey) : []),
      states: this.states,
      conditions,
      startedAt: clock.now(),
    });
    this.unguardedAlarms = new UnguardedAlarms(settings.unguarded ?? [], this.states, conditions);
    this.ownFigures = new Map(
      usable.tanks
        .filter((tank) => canCompareFigures(usable, tank))
        .map((tank) => [tank.id, new OwnFiguresAlarm(tank, this.inventory.values, conditions)]),
    );
    for (const { id } of usable.tanks)
      if (!this.ownFigures.has(id)) this.possibleAlarms.delete(BUILT_IN.calibration(id));
    if (earlier) this.inherit(earlier);
    this.followLedger();
  }

  /** The alarms, to look at. */
  get alarms(): Pick<AlarmStates, 'all' | 'abnormal' | 'active' | 'judgedState'> {
    return this.states;
  }

  get ledger(): Ledger {
    return this.inventory.ledger;
  }

  get state(): WatchState {
    return { ...this.inventory.state, operations: this.operations.state, idle: this.idleStates() };
  }

  /** Whether this configuration has the alarm. Those under `unwatched/` come and go, and are not counted. */
  canRaise(alarm: string): boolean {
    return this.possibleAlarms.has(alarm);
  }

  dutyOf(tank: string, time = this.clock.wall()): Duty {
    return this.operations.dutyOf(tank, time);
  }

  duties(): Map<string, Duty> {
    return this.operations.duties();
  }

  /** What each tank should be doing, and how far each plan has come. */
  operationsReport() {
    return this.operations.report();
  }

  figures() {
    return [...this.figuresByTank().values()].flat();
  }

  figuresByTank() {
    return this.inventory.figuresAt(this.clock.wall());
  }

  /** The latest of each, however old. */
  readings(): Reading[] {
    return this.inventory.values.all();
  }

  leaks() {
    return this.inventory.leaksAt(this.clock.wall());
  }

  unwatched() {
    return this.coverage.unwatched(this.clock.now());
  }

  productOf(tank: string): string | undefined {
    return this.inventory.productOf(tank);
  }

  temperatureProfile(tank: Tank) {
    return this.inventory.values.profile(tank, this.clock.wall());
  }

  /**
   * Takes what one worker's `run` has read, in order. `sentAt` is the time by that worker's clock, which gives the
   * readings' age however wrong the clock is. Archive readings are history, and are passed over.
   */
  observe(samples: Sample[], run: string, sentAt = this.clock.wall()): void {
    this.sentAt = sentAt;
    for (const reply of repliesIn(samples)) {
      this.inventory.observe(reply, run);
      const readAt = this.readAt(reply[0].time);
      for (const reading of reply) {
        this.readingAlarms.observe(reading, run);
        this.coverage.noteReading(reading, readAt);
      }
      this.settle();
    }
  }

  /** Takes conditions that were judged elsewhere, as of one moment. */
  report(events: AlarmEvent[]): void {
    this.events.push(...events);
    this.settle();
    // They may have waited in a journal since before the configuration changed.
    if (events.some(({ alarm }) => !this.possibleAlarms.has(alarm))) this.clearRemovedAlarms();
  }

  /** Makes an alarm of how some part is doing. */
  follow(alarm: string, standing: Standing, describe: (cause?: Phrase) => Details): void {
    this.conditions.follow(alarm, standing, describe);
    this.settle();
  }

  /** Throws a `UsageError`, with nothing changed, if the action cannot be taken. */
  act(action: Action): void {
    this.changes.push(...this.states.act(action));
  }

  /** Takes what has been entered, oldest first. Returns the known entries that are missing from it. */
  enter(all: Entry[]): Entry[] {
    const missing = this.inventory.enter(all);
    this.operations.enter(all);
    this.followLedger();
    return missing;
  }

  /** Takes in the alarm states that an earlier run left. */
  restore(saved: AlarmState[]): void {
    this.changes.push(...this.states.restore(saved));
    this.followLedger();
    this.clearRemovedAlarms();
  }

  /** To be called, before anything else, when the system clock has been set. */
  shift(step: number): void {
    this.states.shift(step);
    this.operations.shift(step);
  }

  /** Does what time alone makes due. To be called every `REVIEW_EVERY`. */
  review(): void {
    this.sentAt = this.clock.wall();
    this.inventory.list(this.sentAt);
    this.inventory.updateDippedTanks(this.sentAt, this.clock.now());
    this.tableAlarms.review(this.sentAt, this.clock.now());
    this.settle();
    this.unwatchedAlarms.review(this.clock.now());
    this.unguardedAlarms.review();
    this.settle();
    this.changes.push(...this.states.review());
  }

  /** For when no more readings will come. Books the movements in progress. */
  finish(): void {
    this.inventory.finish();
  }

  collect(): Outcome {
    const { records, mustSave } = this.inventory.collect(this.clock.now());
    const operations = this.operations.collect();
    records.push(...operations.facts);
    return { records, mustSave: mustSave || operations.mustSave, changes: this.changes.splice(0) };
  }

  private inherit(earlier: Watch): void {
    this.inventory.inherit(earlier.inventory);
    this.operations.inherit(earlier.operations);
    this.overrides.inherit(earlier.overrides);
    this.coverage.inherit(earlier.coverage);
    // Running workers will not report the normal ones again.
    this.states.inherit(earlier.states, (alarm) => this.possibleAlarms.has(alarm));
    this.clearRemovedAlarms();
  }

  /** What an entry ends is cleared first, so that the end of a repair does not bring it into view. */
  private followLedger(): void {
    this.operations.followLedger();
    this.settle();
    this.changes.push(...this.states.followRepairs(repairsIn(this.settings, this.ledger)));
  }

  private takeUpdate(tank: string, update: Update, time: number): void {
    this.tankAlarms.get(tank)?.observe(update, this.operations.dutyOf(tank, time), time);
    this.operations.observe(tank, update, time);
    this.overrides.observe(tank, update, time);
    this.ownFigures.get(tank)?.observe(update, time);
    // A dip is no watch.
    if (!isStandIn(update.figures.level)) this.coverage.noteFigures(tank, update.figures, this.readAt(time));
  }

  private idleStates(): [string, IdleState][] {
    const states: [string, IdleState][] = [];
    for (const [tank, { movement }] of this.tankAlarms) {
      const { state } = movement;
      if (state) states.push([tank, state]);
    }
    return states;
  }

  private readAt(time: number): number {
    return this.clock.now() - Math.max(0, this.sentAt - time);
  }

  private settle(): void {
    if (this.events.length === 0) return;
    const admitted = this.events.splice(0).filter((event) => this.overrides.admits(event));
    this.changes.push(...this.states.report(...admitted.map((event) => this.inWords(this.withTanks(event)))));
  }

  /** The text is for people, so it has the tanks' names. The phrase keeps their ids. */
  private inWords(event: AlarmEvent): AlarmEvent {
    if (!event.phrase) return event;
    const told = withProducts(event.phrase, (tank) => this.productOf(tank));
    return { ...event, phrase: told, text: worded(withTankNames(told, this.nameOf), this.settings.site.language) };
  }

  /** A worker knows its devices, but only here is it known which tanks rest on each. */
  private withTanks(event: AlarmEvent): AlarmEvent {
    const tanks = this.dependencies.tanksBehind(event.alarm);
    if (tanks.length === 0) return event;
    if (event.state === 'cleared' || tanks.every((tank) => tank === event.tank)) return { ...event, tanks };
    const told = phrase('affecting', event.phrase ?? verbatim(event.text), phrase('names', tanks));
    return { ...event, tanks, phrase: told };
  }

  private clearRemovedAlarms(): void {
    for (const { alarm, priority, tank, bus, device } of this.states.active) {
      if (this.possibleAlarms.has(alarm) || isUnwatchedAlarm(alarm)) continue;
      // What an unusable tank's inputs are is not known, so none of its alarms is known to be gone.
      if (this.settings.tanks.some(({ id, unusable }) => unusable && id === tank)) continue;
      this.conditions.announce(alarm, false, { priority, tank, bus, device, what: phrase('alarm_removed', alarm) });
    }
    this.settle();
  }
}

/** The live readings, grouped by the reply that they came in. */
function repliesIn(samples: Sample[]): [Reading, ...Reading[]][] {
  const replies: [Reading, ...Reading[]][] = [];
  for (const sample of samples) {
    if (!isReading(sample) || sample.source) continue;
    const reply = replies.at(-1);
    if (reply?.[0].time === sample.time && reply[0].device === sample.device) reply.push(sample);
    else replies.push([sample]);
  }
  return replies;
}
