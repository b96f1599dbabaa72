/** What is particular to the entries that say what a tank should be doing. */
import type { TankState } from '../records/duty.ts';
import type { Movement } from '../records/tank-records.ts';

export interface StateOrder {
  kind: 'state';
  /** With `auto`, the site file decides again. */
  state: TankState | 'auto';
}

/** What was in a tank at one moment. */
export interface Gauging {
  level: number;
  volume?: number;
  /** At 15 °C. */
  standardVolume?: number;
  mass?: number;
  /** What its table or geometry gave for that level, by which a new table is told from a movement. */
  byCurve?: number;
}

/** One tank's part in a plan. */
export interface Side {
  tank: string;
  direction: Movement['kind'];
  /** Absent if the tank had no level then. */
  opening?: Gauging;
}

export const TARGET_UNITS = { level: 'mm', volume: 'm3', mass: 'kg' };

/** A level to reach, or an amount to move. */
export interface Target {
  quantity: keyof typeof TARGET_UNITS;
  value: number;
}

/** What has gone the planned way, so an amount that went the other is negative. */
export interface Moved {
  /** Where the level has come to. */
  level: number;
  volume?: number;
  /** At 15 °C. */
  standardVolume?: number;
  mass?: number;
}

export interface PlanOrder {
  kind: 'plan';
  /** The plan's own id, which its corrections keep. */
  batch: string;
  /** The target is measured in the first. A transfer between tanks has a second. */
  sides: [Side] | [Side, Side];
  target: Target;
  /** Why it may pass a limit. */
  override?: string;
  warnAhead: number;
  startWithin: number;
  /** What the line between the two tanks holds. */
  lineFill?: number;
}

/** A person says that the flow has stopped. */
export interface FinishOrder {
  kind: 'finish';
  /** The plan that this ends, if there was one. */
  batch?: string;
  /** For those of its tanks that had a level at both ends. */
  sides?: (Omit<Side, 'opening'> & { moved: Moved })[];
}
