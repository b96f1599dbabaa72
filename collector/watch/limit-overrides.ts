import { Conditions } from '../alarms/conditions.ts';
import { limitAlarms } from '../alarms/limits.ts';
import { figureName } from '../alarms/tank-alarms.ts';
import { ThresholdAlarms } from '../alarms/threshold-alarms.ts';
import type { SiteConfig } from '../input/site-settings.ts';
import { MOVABLE_LIMITS, type MovableLimit } from '../ledger/entries.ts';
import type { Ledger } from '../ledger/ledger.ts';
import type { AlarmEvent } from '../records/alarm-changes.ts';
import { movedLimits } from '../tanks/moved-limits.ts';
import { isStandIn } from '../tanks/stand-ins.ts';
import type { Tank } from '../tanks/tank.ts';
import type { Update } from '../tanks/tank-tracker.ts';
import type { Clock } from '../time/clock.ts';

interface Override {
  /** Absent while the site file's limit holds. */
  movedTo?: number;
  judge: ThresholdAlarms;
  state?: AlarmEvent['state'];
}

const alarmOf = (tank: string, limit: MovableLimit) => `limit/${tank}/${limit}`;

/**
 * Workers judge the site file's limits on the gauge's level. While a limit is moved, or a dip stands in for the gauge, its
 * alarm is judged here instead. It is handed back once both judges agree, as a worker speaks only of changes.
 */
export class LimitOverrides {
  /** By tank, and then by limit. */
  private readonly overrides = new Map<string, Map<MovableLimit, Override>>();
  private readonly overridden = new Set<string>();
  /** What the usual judge last said of each limit. */
  private readonly usual = new Map<string, AlarmEvent['state']>();
  private readonly own = new WeakSet<AlarmEvent>();
  private readonly tanks: Map<string, Tank>;
  private revision = -1;

  constructor(
    private readonly settings: { site: SiteConfig; tanks: Tank[] },
    private readonly ledger: Ledger,
    private readonly clock: Pick<Clock, 'wall'>,
    private readonly emit: (event: AlarmEvent) => void,
  ) {
    this.tanks = new Map(settings.tanks.map((tank) => [tank.id, tank]));
  }

  inherit(earlier: LimitOverrides): void {
    for (const [alarm, state] of earlier.usual) this.usual.set(alarm, state);
    for (const [id, overrides] of earlier.overrides) {
      const tank = this.tanks.get(id);
      for (const limit of overrides.keys()) if (tank) this.takeOver(tank, limit);
    }
  }

  /** Whether an event is to reach the alarm's state. */
  admits(event: AlarmEvent): boolean {
    if (!event.alarm.startsWith('limit/') || this.own.has(event)) return true;
    this.followLedger();
    this.usual.set(event.alarm, event.state);
    return !this.overridden.has(event.alarm);
  }

  observe(id: string, { figures: { level }, now }: Update, time: number): void {
    this.followLedger();
    const dipped = isStandIn(level) && this.tanks.get(id);
    if (dipped)
      for (const limit of MOVABLE_LIMITS) if (!this.overrides.get(id)?.has(limit)) this.takeOver(dipped, limit);
    const overrides = this.overrides.get(id);
    if (!overrides || !level) return;
    for (const [limit, override] of overrides) {
      override.judge.observe({ ...level, time, unit: 'mm' }, now, { tank: id });
      const alarm = alarmOf(id, limit);
      if (dipped || override.movedTo !== undefined || !override.state || override.state !== this.usual.get(alarm))
        continue;
      overrides.delete(limit);
      this.overridden.delete(alarm);
    }
  }

  private followLedger(): void {
    if (this.revision === this.ledger.revision) return;
    this.revision = this.ledger.revision;
    for (const tank of this.tanks.values()) {
      const moved = movedLimits(tank, this.ledger);
      for (const limit of MOVABLE_LIMITS)
        if (moved[limit] !== this.overrides.get(tank.id)?.get(limit)?.movedTo) this.takeOver(tank, limit, moved[limit]);
    }
  }

  private takeOver(tank: Tank, limit: MovableLimit, movedTo?: number): void {
    const limits = { ...tank.limits, ...(movedTo !== undefined && { [limit]: movedTo }) };
    const alarms = limitAlarms({ ...tank, limits }).filter((alarm) => alarm.limit === limit);
    if (alarms.length === 0) return;
    const conditions = new Conditions(this.settings.site, this.clock, (event) => {
      override.state = event.state;
      this.own.add(event);
      this.emit(event);
    });
    const override: Override = {
      movedTo,
      judge: new ThresholdAlarms(alarms, () => figureName(tank, 'level'), conditions),
    };
    this.overrides.set(tank.id, (this.overrides.get(tank.id) ?? new Map()).set(limit, override));
    this.overridden.add(alarmOf(tank.id, limit));
  }
}
