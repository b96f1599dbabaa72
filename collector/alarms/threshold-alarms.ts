import type { AlarmConfig } from '../config/schema.ts';
import type { Reading } from '../readings.ts';
import type { Conditions, Details } from './events.ts';
import type { Phrases } from './phrases.ts';
import { Threshold } from './threshold.ts';

type Observed = Pick<Reading, 'time' | 'value' | 'unit' | 'quality' | 'reason'>;

/** The configured alarms on one value. */
export class ThresholdAlarms {
  private readonly thresholds: [AlarmConfig, Threshold][];

  /** `name` is such as "Tank T1: level". */
  constructor(
    alarms: AlarmConfig[],
    private readonly name: (say: Phrases) => string,
    private readonly conditions: Conditions,
  ) {
    this.thresholds = alarms.map((alarm) => [alarm, new Threshold(alarm)]);
  }

  /** `now` is monotonic. */
  observe(observed: Observed, now: number, place: Pick<Details, 'tank' | 'bus' | 'device'>): void {
    for (const [alarm, threshold] of this.thresholds) {
      const finding = threshold.judge(observed, now);
      if (!finding) continue;
      this.conditions.set(alarm.id, finding !== 'normal', (say) => {
        const { unit, reason, time } = observed;
        const value = Number.isFinite(observed.value) ? observed.value : null;
        const amount = (figure?: number | null) => (figure === null ? '' : `${figure} ${say.unit(unit)}`.trim());
        const subject = `${this.name(say)} ${amount(value)}`.trim();
        const text = finding === 'normal' ? say.normal(subject) : say[finding](subject, amount(alarm[finding]));
        return { priority: alarm.priority, text: text + (reason ? say.doubtful(reason) : ''), value, time, ...place };
      });
    }
  }
}
