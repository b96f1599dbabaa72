import type { AlarmStates } from '../alarms/alarm-states.ts';
import { PLAN_ALARMS } from '../alarms/built-in.ts';
import type { Conditions } from '../alarms/conditions.ts';
import type { GateTest } from '../alarms/threshold-alarms.ts';
import type { SiteConfig } from '../input/site-settings.ts';
import type { Entry } from '../ledger/entries.ts';
import type { Ledger } from '../ledger/ledger.ts';
import type { Duty } from '../records/duty.ts';
import type { TankFact } from '../records/tank-records.ts';
import { periodOf } from '../tanks/patience.ts';
import { isStandIn } from '../tanks/stand-ins.ts';
import type { Tank } from '../tanks/tank.ts';
import type { Equipment } from '../tanks/tank-inputs.ts';
import type { Update } from '../tanks/tank-tracker.ts';
import type { Clock } from '../time/clock.ts';
import { Zone } from '../time/zone.ts';
import { phrase } from '../words/phrase.ts';
import { gaugingOf } from './gauging.ts';
import { LatchedAlarms } from './latched-alarms.ts';
import { LeapGuard } from './leap-guard.ts';
import { isUnderRepair, runningPlans } from './orders.ts';
import { batchOf, outcomeOf } from './outcomes.ts';
import type { PlanReport } from './plan-report.ts';
import { type PlanState, PlanWatch } from './plan-watch.ts';
import { type Run, type StallReport, StallWatch } from './stall-watch.ts';
import { isPlainlyOpen, TankDuty } from './tank-duty.ts';

/** Plain JSON. A tank that is simply open and at rest is left out. */
export interface OperationsState {
  tanks: [tank: string, { duty?: Duty; run?: Run }][];
  plans: [batch: string, PlanState][];
  /** The latest entry that has been acted on. */
  lastEntered?: string;
}

export interface OperationsReport {
  tanks: { tank: string; duty: Duty; stuck?: StallReport }[];
  plans: PlanReport[];
}

export interface OperationsOptions {
  ledger: Ledger;
  states: Pick<AlarmStates, 'active' | 'activeEvent' | 'judgedState'>;
  conditions: Conditions;
  holds: GateTest;
  clock: Pick<Clock, 'now' | 'wall'>;
  saved?: OperationsState;
}

interface Followed {
  tank: Tank;
  duty: TankDuty;
  stall: StallWatch;
  leaps: LeapGuard;
  plan?: PlanWatch;
}

/** Only the loss of the saved state makes more seem new, and the outcomes of the older ones are stored already. */
const MOST_FRESH_ENTRIES = 1000;
const OPEN: Duty = { state: 'open', since: 0, why: 'file' };

/** Knows what each tank should be doing, and watches that it does so. */
export class Operations {
  private readonly followed: Map<string, Followed>;
  private readonly alarms: LatchedAlarms;
  /** By batch. */
  private plans = new Map<string, PlanWatch>();
  /** Those of an earlier run, until the ledger has been read. */
  private readonly savedPlans: Map<string, PlanState>;
  private lastEntered?: string;
  private facts: TankFact[] = [];
  private mustSave = false;

  constructor(
    private readonly settings: Equipment & { site: SiteConfig; tanks: Tank[] },
    private readonly options: OperationsOptions,
  ) {
    const { ledger, states, conditions, holds } = options;
    const saved = structuredClone(options.saved);
    const [zone, savedTanks] = [new Zone(settings.site.timezone), new Map(saved?.tanks)];
    const periods = new Map(settings.buses.flatMap(({ devices }) => devices.map(({ id, every }) => [id, every])));
    this.alarms = new LatchedAlarms(states, conditions);
    this.savedPlans = new Map(saved?.plans);
    this.lastEntered = saved?.lastEntered;
    const follow = (tank: Tank): Followed => {
      const { duty, run } = savedTanks.get(tank.id) ?? {};
      const signalLag = periods.get(tank.idleWhile?.device ?? '') ?? 0;
      const stall = new StallWatch(tank, { ledger, alarms: this.alarms, signalLag, changed: this.changed }, run);
      return { tank, duty: new TankDuty(tank, zone, holds, duty), stall, leaps: new LeapGuard() };
    };
    this.followed = new Map(settings.tanks.map((tank) => [tank.id, follow(tank)]));
  }

  /** Not a copy, so it is to be saved before the next reading. */
  get state(): OperationsState {
    const tanks: OperationsState['tanks'] = [];
    for (const [id, { duty, stall }] of this.followed)
      if (duty.state || stall.run) tanks.push([id, { duty: duty.state, run: stall.run }]);
    const plans = [...this.plans].map(([batch, { state }]): [string, PlanState] => [batch, state]);
    return { tanks, plans, lastEntered: this.lastEntered };
  }

  /** `time` is now, or that of the reading in hand. */
  dutyOf(tank: string, time: number): Duty {
    return this.followed.get(tank)?.duty.at(time) ?? OPEN;
  }

  /** By tank, leaving out those that are open because nothing says otherwise. */
  duties(): Map<string, Duty> {
    const [duties, time] = [new Map<string, Duty>(), this.options.clock.wall()];
    for (const [tank, { duty }] of this.followed) {
      const now = duty.at(time);
      if (!isPlainlyOpen(now)) duties.set(tank, now);
    }
    return duties;
  }

  report(): OperationsReport {
    const time = this.options.clock.wall();
    return {
      tanks: [...this.followed].map(([tank, { duty, stall }]) => ({
        tank,
        duty: duty.at(time),
        stuck: stall.report(time),
      })),
      plans: [...this.plans.values()].map((plan) => plan.report(time)),
    };
  }

  inherit(earlier: Operations): void {
    for (const [id, { duty }] of earlier.followed) this.followed.get(id)?.duty.inherit(duty);
  }

  observe(id: string, update: Update, time: number): void {
    const followed = this.followed.get(id);
    if (!followed) return;
    const { tank, duty, stall, leaps, plan } = followed;
    const { figures, now } = update;
    const level = figures.level?.value ?? undefined;
    const isByHand = typeof tank.source !== 'object' || isStandIn(figures.level);
    const isBelieved = level !== undefined && (isByHand || leaps.admits(level, now));
    if (duty.at(time).state === 'repair' || !(plan || stall.hasWork(update))) return;
    const gauging = isBelieved ? gaugingOf(update.tank, (name) => figures[name]?.value) : undefined;
    if (gauging) plan?.observe(id, update, gauging, time, this.options.clock.now());
    stall.observe(update, isByHand ? undefined : gauging, duty.isSignalIdle, time);
  }

  /** Acts on the entries that are new. The ledger has them already, and `followLedger` is still to be called. */
  enter(all: Entry[]): void {
    const { ledger, clock } = this.options;
    const batches = new Set<string | undefined>();
    const fresh = all.slice(all.findLastIndex(({ id }) => id === this.lastEntered) + 1);
    for (const entry of fresh.slice(-MOST_FRESH_ENTRIES)) {
      const batch = batchOf(entry, ledger);
      batches.add(batch);
      if (entry.kind === 'finish' || (entry.kind === 'state' && entry.state === 'idle')) {
        const { sides = [entry] } = ledger.ofAll('plan').find((plan) => plan.batch === batch) ?? {};
        for (const { tank } of sides) this.followed.get(tank)?.stall.confirm(entry, clock.wall());
      }
      this.lastEntered = entry.id;
    }
    for (const batch of batches) {
      const outcome = batch && outcomeOf(batch, ledger, this.plans.get(batch)?.report(clock.wall()));
      if (outcome) this.facts.push(outcome);
    }
  }

  /** To be called at the start, and whenever the ledger has changed or alarms have been restored. */
  followLedger(): void {
    const { ledger, clock } = this.options;
    const [running, earlier, time] = [runningPlans(ledger), this.plans, clock.wall()];
    const tankOf = (id: string) => {
      const { tank } = this.followed.get(id) ?? {};
      return tank && { tank, period: periodOf(this.settings, tank) };
    };
    const parts = { alarms: this.alarms, tankOf, changed: this.changed };
    this.plans = new Map(
      [...new Set(running.values())].map((plan) => {
        const known = earlier.get(plan.batch);
        const saved = known?.state ?? this.savedPlans.get(plan.batch);
        return [plan.batch, known?.plan.id === plan.id ? known : new PlanWatch(plan, parts, saved)];
      }),
    );
    this.clearEndedPlans(earlier, time);
    for (const [id, followed] of this.followed) {
      const { duty, stall } = followed;
      const plan = running.get(id);
      const direction = plan?.sides.find(({ tank }) => tank === id)?.direction;
      const watch = plan && this.plans.get(plan.batch);
      followed.plan = watch;
      duty.follow(ledger, plan);
      stall.expected = watch &&
        direction && { batch: plan.batch, startWithin: plan.startWithin, direction, progress: watch };
      if (isUnderRepair(followed.tank, ledger)) stall.forget(time);
      else stall.judge(time);
    }
  }

  shift(step: number): void {
    for (const { duty, stall } of this.followed.values()) {
      duty.shift(step);
      stall.shift(step);
    }
  }

  /** Hands over the outcomes since the last call, and says whether the state has changed in a way that a kill must not undo. */
  collect(): { facts: TankFact[]; mustSave: boolean } {
    const { facts, mustSave } = this;
    this.facts = [];
    this.mustSave = false;
    return { facts, mustSave };
  }

  private readonly changed = () => {
    this.mustSave = true;
  };

  private clearEndedPlans(earlier: Map<string, PlanWatch>, time: number): void {
    const ownerIn = (plans: Map<string, PlanWatch>, alarm: string) =>
      [...plans].find(([, plan]) => plan.owns(alarm))?.[0];
    for (const event of this.alarms.active) {
      const { alarm } = event;
      if (!PLAN_ALARMS.some((kind) => alarm.startsWith(`${kind}/`))) continue;
      const owner = ownerIn(this.plans, alarm);
      if (!owner || owner !== (ownerIn(earlier, alarm) ?? owner)) this.alarms.clear(event, phrase('plan_over'), time);
    }
  }
}
