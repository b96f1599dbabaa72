import { Incident } from '../../collector/records/incident.ts';
import { failing, type Standing } from '../../collector/records/standing.ts';
import type { Clock } from '../../collector/time/clock.ts';
import type { ClockMonitor } from '../../collector/time/clock-monitor.ts';
import { SECOND } from '../../collector/time/duration.ts';
import { iso } from '../../collector/time/iso-time.ts';
import { phrase } from '../../collector/words/phrase.ts';

/** A time service corrects a clock by less than this in the ordinary way. */
const ALARMING_STEP = 5 * SECOND;

/** How the hub's system clock is doing. */
export class ClockSteps {
  private readonly stepped: Incident;

  constructor(
    private readonly monitor: ClockMonitor,
    private readonly clock: Pick<Clock, 'now' | 'wall'>,
  ) {
    this.stepped = new Incident(clock);
  }

  get standing(): Standing {
    return this.monitor.doubt
      ? failing(phrase('clock_doubted', iso(this.clock.wall()).slice(0, 10)))
      : this.stepped.standing;
  }

  /** How far the clock has been set since the last call. */
  take(): number {
    const step = this.monitor.takeStep();
    if (Math.abs(step) >= ALARMING_STEP) this.stepped.report(phrase('clock_stepped', Math.round(step / SECOND)));
    return step;
  }
}
