import { Incident } from '../../collector/records/incident.ts';
import { failing, type Standing } from '../../collector/records/standing.ts';
import type { Clock } from '../../collector/time/clock.ts';
import { type ClockMonitor, LEAST_STEP } from '../../collector/time/clock-monitor.ts';
import { SECOND } from '../../collector/time/duration.ts';
import { iso } from '../../collector/time/iso-time.ts';
import { phrase } from '../../collector/words/phrase.ts';

/** A time service corrects a clock by less than this in the ordinary way. */
const ALARMING_STEP = 5 * SECOND;

/** How the hub's system clock is doing. */
export class ClockSteps {
  private readonly stepped: Incident;
  /** The system clock less the monotonic one, as of the last step that was taken. */
  private ahead: number;

  constructor(
    private readonly monitor: ClockMonitor,
    private readonly clock: Pick<Clock, 'now' | 'wall'>,
  ) {
    this.stepped = new Incident(clock);
    this.ahead = this.aheadNow();
  }

  get standing(): Standing {
    return this.monitor.doubt
      ? failing(phrase('clock_doubted', iso(this.clock.wall()).slice(0, 10)))
      : this.stepped.standing;
  }

  /** The system clock without a step that is yet to be taken, which would end every deadline before it is moved. */
  readonly wall = (): number => {
    const [wall, expected] = [this.clock.wall(), this.clock.now() + this.ahead];
    return Math.abs(wall - expected) < LEAST_STEP ? wall : Math.round(expected);
  };

  /** How far the clock has been set since the last call. */
  take(): number {
    let step = 0;
    do {
      this.ahead = this.aheadNow();
      step += this.monitor.takeStep();
    } while (Math.abs(this.aheadNow() - this.ahead) >= LEAST_STEP);
    if (Math.abs(step) >= ALARMING_STEP) this.stepped.report(phrase('clock_stepped', Math.round(step / SECOND)));
    return step;
  }

  private aheadNow(): number {
    return this.clock.wall() - this.clock.now();
  }
}
