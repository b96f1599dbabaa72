import { failing, SOUND, type Standing, UNKNOWN } from '../records/standing.ts';
import type { Clock } from '../time/clock.ts';
import { messageOf } from '../words/errors.ts';
import { requestStatus } from './request.ts';
import type { HeartbeatConfig } from './settings.ts';

/** One lost call is not worth an alarm. */
const MISSES_BEFORE_ALARM = 2;

/** Calls an outside monitor, which raises its own alarm when the calls stop. */
export class Heartbeat {
  standing: Standing = UNKNOWN;

  private dueAt = Number.NEGATIVE_INFINITY;
  private isCalling = false;
  private misses = 0;

  constructor(
    private readonly config: HeartbeatConfig,
    private readonly clock: Pick<Clock, 'now'>,
  ) {}

  /** It has no timer of its own, so that it stops when the work that it vouches for does. */
  async beat(): Promise<void> {
    if (this.isCalling || this.clock.now() < this.dueAt) return;
    this.dueAt = this.clock.now() + this.config.every;
    this.isCalling = true;
    try {
      const { ok, status } = await requestStatus(this.config.url);
      if (!ok) throw new Error(`the monitor answered ${status}`);
      this.misses = 0;
      this.standing = SOUND;
    } catch (error) {
      this.misses += 1;
      if (this.misses >= MISSES_BEFORE_ALARM) this.standing = failing(messageOf(error));
    }
    this.isCalling = false;
  }
}
