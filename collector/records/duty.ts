import type { Movement } from './tank-records.ts';

/** An idle tank must not move, an open one may, and one under repair raises no alarms. */
export const TANK_STATES = ['idle', 'open', 'repair'] as const;
export type TankState = (typeof TANK_STATES)[number];

export const DUTY_SOURCES = ['operator', 'plan', 'signal', 'hours', 'file'] as const;

/** What a tank should be doing. It is the same object for as long as none of this changes. */
export interface Duty {
  state: TankState;
  /** The wall time from which it is known to have been in this state without a break. */
  since: number;
  why: (typeof DUTY_SOURCES)[number];
  /** Who set the state or made the plan. */
  who?: string;
  /** The direction in which a plan has it move. */
  expects?: Movement['kind'];
}

export type DutyOf = (tank: string, time: number) => Duty;
