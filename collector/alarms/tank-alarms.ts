import { groupBy } from '../platform/group-by.ts';
import type { Priority } from '../records/alarm-changes.ts';
import type { Duty } from '../records/duty.ts';
import { type Amount, FIGURE_UNITS, type FigureName, type Figures, known } from '../records/figures.ts';
import type { IdleState } from '../tanks/motion/idle/idle-watch.ts';
import type { Tank } from '../tanks/tank.ts';
import type { Update } from '../tanks/tank-tracker.ts';
import { phrase } from '../words/phrase.ts';
import { BUILT_IN } from './built-in.ts';
import { MovementAlarm, type Periods } from './movement-alarm.ts';
import { OverfillForecast } from './overfill-forecast.ts';
import type { AlarmConfig } from './settings.ts';
import type { TankAlarmParts } from './tank-alarm-parts.ts';
import { ThresholdAlarms } from './threshold-alarms.ts';

/** Such as "Tank T1 (diesel): volume". */
export const figureName = ({ id, product }: Tank, quantity: FigureName) =>
  phrase('about', phrase('tank', id, product), phrase('quantity', quantity));

/** A figure as its alarms see it: a tank that is not heading for a limit will never reach it. */
export function judgedFigure(figures: Figures, quantity: FigureName): Amount | undefined {
  const isNever = quantity.startsWith('time_to_') && figures.flow?.quality === 'good';
  return figures[quantity] ?? (isNever ? known(Number.POSITIVE_INFINITY) : undefined);
}

export const LEAK_PRIORITY: Priority = 'high';

const isForecast = ({ quantity, below, while: gate }: AlarmConfig) =>
  quantity === 'time_to_hh' && below !== undefined && !gate;

/** The alarms on one tank's worked-out figures, and its movement and leak alarms. */
export class TankAlarms {
  readonly movement: MovementAlarm;

  private readonly forecasts: OverfillForecast[];
  private readonly thresholds: [FigureName, ThresholdAlarms][];

  constructor(
    private readonly tank: Tank,
    alarms: AlarmConfig[],
    periods: Periods,
    private readonly parts: TankAlarmParts,
    saved?: IdleState,
  ) {
    const { conditions, holds } = parts;
    this.movement = new MovementAlarm(tank, periods, parts, saved);
    this.forecasts = alarms
      .filter(isForecast)
      .map((alarm) => new OverfillForecast(tank, alarm, () => figureName(tank, 'time_to_hh'), parts));
    const plain = alarms.filter((alarm) => !isForecast(alarm));
    this.thresholds = [...groupBy(plain, ({ quantity }) => quantity as FigureName)].map(([quantity, onIt]) => [
      quantity,
      new ThresholdAlarms(onIt, () => figureName(tank, quantity), conditions, holds),
    ]);
  }

  observe(update: Update, duty: Duty, time: number): void {
    const { figures, leak, now } = update;
    const { id: tank, product, leakDetection } = this.tank;
    this.movement.observe(update, duty, time);
    for (const forecast of this.forecasts) {
      const minutes = judgedFigure(figures, 'time_to_hh');
      if (minutes) forecast.observe(minutes, this.movement.level, update, duty, time);
    }
    for (const [quantity, thresholds] of this.thresholds) {
      const amount = judgedFigure(figures, quantity);
      if (!amount) continue;
      const { value, quality, reason, cause } = amount;
      thresholds.observe({ value, quality, reason, cause, time, unit: FIGURE_UNITS[quantity] }, now, { tank });
    }
    if (!leakDetection || (leak.state !== 'leaking' && leak.state !== 'tight')) return;
    const rate = leak.state === 'leaking' ? leak.rate : undefined;
    this.parts.conditions.set(BUILT_IN.leak(tank), rate !== undefined, () => {
      const name = phrase('tank', tank, product);
      const what = rate === undefined ? phrase('leak_over', name) : phrase('leaking', name, rate);
      return { priority: LEAK_PRIORITY, tank, time, value: rate, what };
    });
  }
}
