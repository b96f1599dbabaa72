import { type Amount, FIGURE_UNITS, type FigureName, known } from '../records/figures.ts';
import { patienceFor } from '../tanks/patience.ts';
import type { Tank } from '../tanks/tank.ts';
import type { Update } from '../tanks/tank-tracker.ts';
import { BUILT_IN } from './built-in.ts';
import type { Conditions } from './conditions.ts';
import type { Phrases } from './phrases.ts';
import type { AlarmSettings } from './settings.ts';
import { type GateTest, ThresholdAlarms } from './threshold-alarms.ts';
import { figureAlarms } from './watch-list.ts';

interface WatchedFigure {
  quantity: FigureName;
  name(say: Phrases): string;
  thresholds: ThresholdAlarms;
  unusableSince?: number;
}

/** The alarms on one tank's worked-out figures, and its leak alarm. */
export class TankAlarms {
  private readonly watched: WatchedFigure[];

  constructor(
    config: AlarmSettings,
    private readonly tank: Tank,
    private readonly every: number,
    private readonly conditions: Conditions,
    holds?: GateTest,
  ) {
    const alarms = figureAlarms(config, tank);
    this.watched = [...new Set(alarms.map(({ quantity }) => quantity as FigureName))].map((quantity) => {
      const name = (say: Phrases) => `${say.tank(tank.id, tank.product)}: ${say.quantity(quantity)}`;
      return {
        quantity,
        name,
        thresholds: new ThresholdAlarms(
          alarms.filter((alarm) => alarm.quantity === quantity),
          name,
          conditions,
          holds,
        ),
      };
    });
  }

  observe({ figures, leak, now }: Update, time: number): void {
    const { id: tank, product, leakDetection, source } = this.tank;
    for (const watched of this.watched) {
      const { quantity, thresholds } = watched;
      // A tank that is not heading for a limit will never reach it.
      const isNever = quantity.startsWith('time_to_') && figures.flow?.quality === 'good';
      const amount = figures[quantity] ?? (isNever ? known(Number.POSITIVE_INFINITY) : undefined);
      if (amount) thresholds.observe({ ...amount, time, unit: FIGURE_UNITS[quantity] }, now, { tank });
      // A gauge's level has an alarm of its own, which covers all that rests on it.
      if (figures.level?.quality !== 'bad' || typeof source !== 'object') this.watchForBlindness(watched, amount, now);
    }
    if (!leakDetection || leak.state === 'unknown') return;
    const rate = leak.state === 'leaking' ? Number(leak.rate.toPrecision(2)) : undefined;
    this.conditions.set(BUILT_IN.leak(tank), rate !== undefined, (say) => ({
      priority: 'high',
      tank,
      time,
      value: rate,
      text: say.leak(say.tank(tank, product), rate),
    }));
  }

  private watchForBlindness(watched: WatchedFigure, amount: Amount | undefined, now: number): void {
    const isUsable = amount !== undefined && amount.quality !== 'bad';
    watched.unusableSince = isUsable ? undefined : (watched.unusableSince ?? now);
    // The flow takes a few polls to be known.
    if (!isUsable && now - (watched.unusableSince ?? now) < (amount ? 1 : 6) * patienceFor(this.every)) return;
    this.conditions.set(BUILT_IN.figure(this.tank.id, watched.quantity), !isUsable, (say) => {
      return {
        priority: 'high',
        tank: this.tank.id,
        text: say.input(watched.name(say), isUsable ? undefined : (amount?.reason ?? say.absent)),
      };
    });
  }
}
