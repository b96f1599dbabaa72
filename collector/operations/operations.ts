import type { GateTest } from '../alarms/threshold-alarms.ts';
import type { SiteConfig } from '../input/site-settings.ts';
import type { Duty } from '../records/duty.ts';
import type { Tank } from '../tanks/tank.ts';
import { Zone } from '../time/zone.ts';
import { TankDuty } from './tank-duty.ts';

const OPEN: Duty = { state: 'open', since: 0, why: 'file' };

/** Knows what each tank should be doing. */
export class Operations {
  private readonly duties: Map<string, TankDuty>;

  constructor({ site, tanks }: { site: SiteConfig; tanks: Tank[] }, { holds }: { holds: GateTest }) {
    const zone = new Zone(site.timezone);
    this.duties = new Map(tanks.map((tank) => [tank.id, new TankDuty(tank, zone, holds)]));
  }

  /** `time` is now, or that of the reading in hand. */
  dutyOf(tank: string, time: number): Duty {
    return this.duties.get(tank)?.at(time) ?? OPEN;
  }
}
