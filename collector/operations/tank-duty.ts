import type { GateTest } from '../alarms/threshold-alarms.ts';
import type { Ledger } from '../ledger/ledger.ts';
import type { Duty, TankState } from '../records/duty.ts';
import type { TankConfig } from '../tanks/settings.ts';
import { MINUTE } from '../time/duration.ts';
import type { Zone } from '../time/zone.ts';
import { timeInto } from './idle-hours.ts';
import { isUnderRepair, lastStateEntry, type Plan } from './orders.ts';

export const isPlainlyOpen = ({ state, why }: Duty) => state === 'open' && why === 'file';

/** Decides what one tank should be doing: repair comes first, then a plan, an operator, the signal, the hours and the file. */
export class TankDuty {
  /** What the signal last said. Its loss changes nothing, and has an alarm that names the tank. */
  isSignalIdle?: boolean;

  private duty?: Duty;
  /** What people have decided, which goes before all else. */
  private ordered?: Omit<Duty, 'since'>;
  /** When people last gave it a state, or ended its plan. */
  private orderedAt = 0;
  private askedAt = 0;

  /** `saved` is the duty that an earlier run left. */
  constructor(
    private readonly tank: TankConfig,
    private readonly zone: Zone,
    private readonly holds: GateTest,
    private saved?: Duty,
  ) {
    if (tank.idleWhile && saved?.why === 'signal') this.isSignalIdle = saved.state === 'idle';
  }

  /** Undefined for the usual case, which there is no need to save. */
  get state(): Duty | undefined {
    const duty = this.duty ?? this.saved;
    return duty && isPlainlyOpen(duty) ? undefined : duty;
  }

  inherit(earlier: TankDuty): void {
    this.duty = earlier.duty;
    if (this.tank.idleWhile) this.isSignalIdle = earlier.isSignalIdle;
  }

  follow(ledger: Ledger, plan: Plan | undefined): void {
    const { id } = this.tank;
    const { state = 'auto', who, time = 0 } = lastStateEntry(id, ledger) ?? {};
    const expects = plan?.sides.find(({ tank }) => tank === id)?.direction;
    this.orderedAt = Math.max(time, ledger.of('finish', id).at(-1)?.time ?? 0);
    if (plan && !isUnderRepair(this.tank, ledger))
      this.ordered = { state: 'open', why: 'plan', who: plan.who, expects };
    else this.ordered = state === 'auto' ? undefined : { state, why: 'operator', who };
  }

  shift(step: number): void {
    this.duty &&= { ...this.duty, since: this.duty.since + step };
    this.askedAt += step;
  }

  at(asked: number): Duty {
    // A reading comes a little after its time, and must not bring back hours that are over.
    const time = asked < this.askedAt && asked > this.askedAt - MINUTE ? this.askedAt : asked;
    this.askedAt = time;
    const { state = 'open', idleHours, idleWhile } = this.tank;
    const { ordered } = this;
    if (idleWhile) this.isSignalIdle = this.holds(idleWhile, asked) ?? this.isSignalIdle;
    if (ordered) return this.become(ordered.state, ordered.why, time);
    if (state === 'repair') return this.become(state, 'file', time);
    if (this.isSignalIdle) return this.become('idle', 'signal', time);
    if (idleHours && timeInto(idleHours, this.zone, time) !== undefined) return this.become('idle', 'hours', time);
    if (this.isSignalIdle === false) return this.become('open', 'signal', time);
    return idleHours ? this.become('open', 'hours', time) : this.become(state, 'file', time);
  }

  private become(state: TankState, why: Duty['why'], time: number): Duty {
    const { duty, ordered } = this;
    const [who, expects] = [ordered?.who, ordered?.expects];
    if (duty?.state === state && duty.why === why && duty.who === who && duty.expects === expects) return duty;
    const since = duty?.state === state && duty.expects === expects ? duty.since : this.resumed(state, why, time);
    this.duty = { state, why, who, expects, since };
    this.saved = undefined;
    return this.duty;
  }

  /** While the collector was down, the hours may have ended and begun again, and nobody knows what a pump did. */
  private resumed(state: TankState, why: Duty['why'], time: number): number {
    const { saved, tank, zone } = this;
    if (saved?.state !== state || (tank.idleWhile && !this.ordered && state !== 'repair')) return time;
    const began = why === 'hours' ? time - (timeInto(tank.idleHours ?? [], zone, time) ?? 0) : 0;
    return Math.min(time, Math.max(saved.since, this.orderedAt, began));
  }
}
