import { orNothing } from '../../platform/or-nothing.ts';
import type { Clock } from '../../time/clock.ts';

/** A hub that publishes says so every five seconds, or after each round on a slow link. */
const RIVAL_GONE_AFTER = 30_000;

/**
 * Keeps two hubs that were given the same topics from mixing their tanks and taking away each other's. The one that
 * comes second holds back for as long as it hears the first.
 */
export class Claim {
  /** This hub has begun to publish. */
  isMade = false;

  private rivalHeardAt = Number.NEGATIVE_INFINITY;
  private readonly connectedAt: number;
  private readonly left = { isAnother: false, isOnline: false };

  constructor(
    private readonly hub: string,
    private readonly clock: Pick<Clock, 'now'>,
  ) {
    this.connectedAt = clock.now();
  }

  /** `doubtful` means that another was there, and has not been seen to leave. */
  get state(): 'free' | 'doubtful' | 'taken' {
    const now = this.clock.now();
    if (now - this.rivalHeardAt < RIVAL_GONE_AFTER) return 'taken';
    const { isAnother, isOnline } = this.left;
    return !this.isMade && isAnother && isOnline && now - this.connectedAt < RIVAL_GONE_AFTER ? 'doubtful' : 'free';
  }

  hearStatus(status: string): void {
    this.left.isOnline = status === 'online';
  }

  /** Returns whether it shows another hub at work. */
  hearSite(payload: string, isRetained: boolean): boolean {
    const hub: unknown = orNothing(() => JSON.parse(payload).hub);
    if (typeof hub !== 'string' || hub === this.hub) return false;
    if (isRetained) this.left.isAnother = true;
    // If both have begun, only one must give way.
    else if (!this.isMade || hub < this.hub) {
      this.rivalHeardAt = this.clock.now();
      this.isMade = false;
    }
    return !isRetained;
  }
}
