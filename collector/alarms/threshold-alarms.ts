import type { Clock } from '../clock.ts';
import type { AlarmConfig } from '../config/schema.ts';
import type { Reading } from '../readings.ts';
import type { Conditions } from './events.ts';
import { Threshold } from './threshold.ts';
import { nameOf, type Watch } from './watch-list.ts';

/** The configured alarms on one input. */
export class ThresholdAlarms {
  private readonly thresholds: [AlarmConfig, Threshold][];

  constructor(
    private readonly watch: Watch,
    private readonly conditions: Conditions,
    private readonly clock: Clock,
  ) {
    this.thresholds = watch.alarms.map((alarm) => [alarm, new Threshold(alarm)]);
  }

  observe(reading: Reading): void {
    for (const [alarm, threshold] of this.thresholds) {
      const finding = threshold.judge(reading, this.clock.now());
      if (!finding) continue;
      this.conditions.set(alarm.id, finding !== 'normal', (say) => {
        const { value, unit, reason, time, bus, device } = reading;
        const amount = (figure?: number | null) => `${figure} ${say.unit(unit)}`.trim();
        const subject = `${nameOf(this.watch, say)} ${amount(value)}`;
        const text = finding === 'normal' ? say.normal(subject) : say[finding](subject, amount(alarm[finding]));
        const doubt = reason ? say.doubtful(reason) : '';
        return { priority: alarm.priority, text: text + doubt, value, time, tank: this.watch.tank?.id, bus, device };
      });
    }
  }
}
