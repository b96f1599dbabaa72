import type { Config } from '../collector/config/schema.ts';
import type { OpenItem } from '../collector/ledger/handover.ts';
import type { Ledger } from '../collector/ledger/ledger.ts';
import type { OperationsReport } from '../collector/operations/operations.ts';
import type { BusStatus } from '../collector/polling/health.ts';
import type { Action, AlarmChange, AlarmEvent, AlarmState } from '../collector/records/alarm-changes.ts';
import type { Blindness } from '../collector/records/blindness.ts';
import type { Duty } from '../collector/records/duty.ts';
import type { Amount, TankFigure } from '../collector/records/figures.ts';
import type { Leak } from '../collector/records/leak-tests.ts';
import type { Reading } from '../collector/records/readings.ts';
import type { Standing } from '../collector/records/standing.ts';
import type { Tank } from '../collector/tanks/tank.ts';

/** What the hub knows of the site at one moment. */
export interface SiteStatus {
  /** A bus has no `status` while its worker is down, starting or out of reach. Only a remote one has a `host`. */
  buses: { id: string; pid?: number; host?: string; restarts: number; standing: Standing; status?: BusStatus }[];
  stores: Record<string, Standing>;
  /** Every alarm that has been judged, the normal ones too. */
  alarms: AlarmState[];
  activeAlarms: AlarmEvent[];
  /** The latest, by tank. A list that is the same object as before has not changed. */
  figures: Map<string, TankFigure[]>;
  /** By tank. One that is watched is not here. */
  unwatched: Map<string, Blindness>;
  /** By tank. One that is open because nothing says otherwise is not here. */
  duties: Map<string, Duty>;
  /** By tank. A verdict that is the same object as before has not changed. */
  leaks: Map<string, Leak>;
}

/** All that the console needs of the hub. */
export interface Site {
  readonly config: Config;
  readonly tanks: Tank[];
  /** Changes whenever the configuration or the ledger may have. */
  readonly revision: string;
  readonly ledger: Ledger;
  status(): SiteStatus;
  operations(): OperationsReport;
  /** What a hand-over would pass on now. */
  openItems(): OpenItem[];
  /** Resolves once the watch has what is in the ledger's file. */
  rereadLedger(): Promise<void>;
  /** The one in force, which an entry may have changed. */
  productOf(tank: Tank): string | undefined;
  /** The latest of each, however old. */
  readings(): Reading[];
  temperatureProfile(tank: Tank): { height: number; temperature: Amount }[];
  /** Resolves once the changes are on disk. */
  act(action: Action): Promise<AlarmChange[]>;
  /** Returns the function that ends the subscription. */
  onAlarmChanges(listener: (changes: AlarmChange[]) => void): () => void;
}
