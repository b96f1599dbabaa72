import type { AlarmEvent } from '../collector/alarms/events.ts';
import type { BusStatus } from '../collector/polling/health.ts';
import type { Standing } from '../collector/standing.ts';
import type { TankFigure } from '../collector/tanks/figures.ts';

/** What the hub knows of the site at one moment. */
export interface SiteStatus {
  /** A bus has no `status` while its worker is down or starting. */
  buses: { id: string; pid?: number; restarts: number; status?: BusStatus }[];
  stores: Record<string, Standing>;
  activeAlarms: AlarmEvent[];
  /** The latest of each tank. */
  figures: TankFigure[];
}
