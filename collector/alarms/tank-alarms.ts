import { groupBy } from '../platform/group-by.ts';
import type { Priority } from '../records/alarm-changes.ts';
import { type Amount, FIGURE_UNITS, type FigureName, type Figures, known } from '../records/figures.ts';
import type { Tank } from '../tanks/tank.ts';
import type { Update } from '../tanks/tank-tracker.ts';
import { phrase } from '../words/phrase.ts';
import { BUILT_IN } from './built-in.ts';
import type { Conditions } from './conditions.ts';
import type { AlarmConfig } from './settings.ts';
import { type GateTest, ThresholdAlarms } from './threshold-alarms.ts';

/** Such as "Tank T1 (diesel): volume". */
export const figureName = ({ id, product }: Tank, quantity: FigureName) =>
  phrase('about', phrase('tank', id, product), phrase('quantity', quantity));

/** A figure as its alarms see it: a tank that is not heading for a limit will never reach it. */
export function judgedFigure(figures: Figures, quantity: FigureName): Amount | undefined {
  const isNever = quantity.startsWith('time_to_') && figures.flow?.quality === 'good';
  return figures[quantity] ?? (isNever ? known(Number.POSITIVE_INFINITY) : undefined);
}

export const LEAK_PRIORITY: Priority = 'high';

/** The alarms on one tank's worked-out figures, and its leak alarm. */
export class TankAlarms {
  private readonly thresholds: [FigureName, ThresholdAlarms][];

  constructor(
    private readonly tank: Tank,
    alarms: AlarmConfig[],
    private readonly conditions: Conditions,
    holds: GateTest,
  ) {
    this.thresholds = [...groupBy(alarms, ({ quantity }) => quantity as FigureName)].map(([quantity, onIt]) => [
      quantity,
      new ThresholdAlarms(onIt, () => figureName(tank, quantity), conditions, holds),
    ]);
  }

  observe({ figures, leak, now }: Update, time: number): void {
    const { id: tank, product, leakDetection } = this.tank;
    for (const [quantity, thresholds] of this.thresholds) {
      const amount = judgedFigure(figures, quantity);
      if (!amount) continue;
      const { value, quality, reason, cause } = amount;
      thresholds.observe({ value, quality, reason, cause, time, unit: FIGURE_UNITS[quantity] }, now, { tank });
    }
    if (!leakDetection || leak.state === 'unknown') return;
    const rate = leak.state === 'leaking' ? Number(leak.rate.toPrecision(2)) : undefined;
    this.conditions.set(BUILT_IN.leak(tank), rate !== undefined, () => {
      const name = phrase('tank', tank, product);
      const what = rate === undefined ? phrase('leak_over', name) : phrase('leaking', name, rate);
      return { priority: LEAK_PRIORITY, tank, time, value: rate, what };
    });
  }
}
