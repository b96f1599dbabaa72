import type { Gate } from '../input/gate.ts';
import { causeIn } from '../records/figures.ts';
import type { Reading } from '../records/readings.ts';
import { isLevelLimit } from '../words/limit-names.ts';
import { roundedToShow } from '../words/numbers.ts';
import { type Phrase, phrase } from '../words/phrase.ts';
import type { Conditions, Details } from './conditions.ts';
import { type Rule, ruleFor, withUnit } from './rules.ts';
import type { AlarmConfig } from './settings.ts';
import { Threshold } from './threshold.ts';

type Observed = Pick<Reading, 'time' | 'value' | 'unit' | 'quality' | 'reason' | 'cause'>;

/** Whether an alarm's `while` holds at a time. Undefined if that is not known. */
export type GateTest = (gate: Gate, time: number) => boolean | undefined;

/** The configured alarms on one value. */
export class ThresholdAlarms {
  private readonly judged: { alarm: AlarmConfig; rule: Rule; threshold: Threshold }[];

  /** `name` is such as "Tank T1: level". */
  constructor(
    alarms: AlarmConfig[],
    private readonly name: (alarm: AlarmConfig) => Phrase,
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
      this.conditions.set(alarm.id, side !== 'normal', () => {
        const { unit, time } = observed;
        const value = Number.isFinite(observed.value) ? observed.value : null;
        const shown = value !== null && withUnit(roundedToShow(value, unit, [alarm.above, alarm.below]), unit);
        const subject = shown ? phrase('joined', ' ', [this.name(alarm), shown]) : this.name(alarm);
        const finding =
          side === 'normal'
            ? phrase(applies ? 'back_to_normal' : 'lapsed', subject)
            : rule.explain({ subject, unit, side, number: measured?.value ?? 0 });
        const what = annotated(finding, alarm, causeIn(observed));
        return { priority: alarm.priority, what, value, time, ...place, tank: alarm.tank ?? place.tank };
      });
    }
  }
}

function annotated(finding: Phrase, { limit = '' }: AlarmConfig, doubt?: Phrase): Phrase {
  const labelled = isLevelLimit(limit) ? phrase('joined', ' ', [finding, phrase('limit_mark', limit)]) : finding;
  return doubt ? phrase('doubtful', labelled, doubt) : labelled;
}
