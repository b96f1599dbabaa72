import type { GateTest } from '../alarms/threshold-alarms.ts';
import type { Duty, TankState } from '../records/duty.ts';
import type { TankConfig } from '../tanks/settings.ts';
import type { Zone } from '../time/zone.ts';
import { isWithin } from './idle-hours.ts';

/** Decides what one tank should be doing. */
export class TankDuty {
  private duty?: Duty;
  /** What the signal last said. A lost one changes nothing, and has an alarm that names the tank. */
  private isSignalIdle?: boolean;

  constructor(
    private readonly tank: TankConfig,
    private readonly zone: Zone,
    private readonly holds: GateTest,
  ) {}

  at(time: number): Duty {
    const { state = 'open', idleHours, idleWhile } = this.tank;
    if (idleWhile) this.isSignalIdle = this.holds(idleWhile, time) ?? this.isSignalIdle;
    if (state === 'repair') return this.become(state, 'file', time);
    if (this.isSignalIdle) return this.become('idle', 'signal', time);
    if (idleHours && isWithin(idleHours, this.zone, time)) return this.become('idle', 'hours', time);
    if (this.isSignalIdle === false) return this.become('open', 'signal', time);
    return idleHours ? this.become('open', 'hours', time) : this.become(state, 'file', time);
  }

  private become(state: TankState, why: Duty['why'], time: number): Duty {
    const { duty } = this;
    if (duty?.state === state && duty.why === why) return duty;
    this.duty = { state, why, since: duty?.state === state ? duty.since : time };
    return this.duty;
  }
}
