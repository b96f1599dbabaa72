import type { Reading } from '../records/readings.ts';
import type { Conditions, Details } from './conditions.ts';
import type { Phrases } from './phrases.ts';
import { type Rule, ruleFor, withUnit } from './rules.ts';
import type { AlarmConfig, Gate } from './settings.ts';
import { Threshold } from './threshold.ts';

type Observed = Pick<Reading, 'time' | 'value' | 'unit' | 'quality' | 'reason'>;

/** Whether an alarm's `while` holds at a time. Undefined if that is not known. */
export type GateTest = (gate: Gate, time: number) => boolean | undefined;

/** The configured alarms on one value. */
export class ThresholdAlarms {
  private readonly judged: { alarm: AlarmConfig; rule: Rule; threshold: Threshold }[];

  /** `name` is such as "Tank T1: level". */
  constructor(
    alarms: AlarmConfig[],
    private readonly name: (say: Phrases, alarm: AlarmConfig) => string,
    private readonly conditions: Conditions,
    private readonly holds: GateTest = () => undefined,
  ) {
    this.judged = alarms.map((alarm) => {
      const rule = ruleFor(alarm);
      return { alarm, rule, threshold: new Threshold({ ...alarm, ...rule.limits }) };
    });
  }

  /** `now` is monotonic. */
  observe(observed: Observed, now: number, place: Pick<Details, 'tank' | 'bus' | 'device'>): void {
    for (const { alarm, rule, threshold } of this.judged) {
      const applies = !alarm.while || this.holds(alarm.while, observed.time);
      if (applies === undefined) continue;
      if (!applies) rule.forget?.();
      const measured = applies ? rule.measure(observed, now) : undefined;
      const side = measured ? threshold.judge(measured, now) : threshold.seeNormal(now);
      if (!side) continue;
      this.conditions.set(alarm.id, side !== 'normal', (say) => {
        const { unit, reason, time } = observed;
        const value = Number.isFinite(observed.value) ? observed.value : null;
        const subject = `${this.name(say, alarm)} ${value === null ? '' : withUnit(say, value, unit)}`.trim();
        const text =
          side === 'normal'
            ? say[applies ? 'normal' : 'lapsed'](subject)
            : rule.explain(say, { subject, unit, side, number: measured?.value ?? 0 });
        const label = alarm.limit && /^(LL?|HH?)$/.test(alarm.limit) ? ` [${alarm.limit}]` : '';
        const doubt = reason ? say.doubtful(reason) : '';
        return {
          priority: alarm.priority,
          text: text + label + doubt,
          value,
          time,
          ...place,
          tank: alarm.tank ?? place.tank,
        };
      });
    }
  }
}
