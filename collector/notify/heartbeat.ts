import { failing, SOUND, type Standing, UNKNOWN } from '../records/standing.ts';
import type { Clock } from '../time/clock.ts';
import { causeOf, Fault } from '../words/errors.ts';
import { phrase } from '../words/phrase.ts';
import { request } from './request.ts';
import type { HeartbeatConfig } from './settings.ts';

/** One lost call is not worth an alarm. */
const MISSES_BEFORE_ALARM = 2;

/** Calls an outside monitor, which raises its own alarm when the calls stop. */
export class Heartbeat {
  standing: Standing;

  private dueAt = Number.NEGATIVE_INFINITY;
  private isCalling = false;
  private misses = 0;

  constructor(
    private readonly config: HeartbeatConfig,
    private readonly clock: Pick<Clock, 'now'>,
  ) {
    this.standing = config.unusable ? failing(config.unusable) : UNKNOWN;
  }

  /** It has no timer of its own, so that it stops when the work that it vouches for does. */
  async beat(): Promise<void> {
    if (this.config.unusable || this.isCalling || this.clock.now() < this.dueAt) return;
    this.dueAt = this.clock.now() + this.config.every;
    this.isCalling = true;
    try {
      const { ok, status } = await request(this.config.url, this.config);
      if (!ok) throw new Fault(phrase('heartbeat_monitor_answered', status));
      this.misses = 0;
      this.standing = SOUND;
    } catch (error) {
      this.misses += 1;
      if (this.misses >= MISSES_BEFORE_ALARM) this.standing = failing(causeOf(error));
    }
    this.isCalling = false;
  }
}
