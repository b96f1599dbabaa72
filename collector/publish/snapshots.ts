import type { Clock } from '../time/clock.ts';
import { Snapshot, type WatchedSite } from './snapshot.ts';

/** Longer than a reload takes. */
const HALTED_AFTER = 5000;

/** Takes a snapshot only when one is asked for, and only one between two reviews, however many ask. */
export class Snapshots {
  private heartbeat = 0;
  private beatAt = Number.NEGATIVE_INFINITY;
  private latest?: { snapshot: Snapshot; isHalted: boolean };

  constructor(
    private site: WatchedSite,
    private readonly clock: Pick<Clock, 'now' | 'wall'>,
  ) {}

  get current(): Snapshot {
    const isHalted = this.clock.now() - this.beatAt > HALTED_AFTER;
    if (this.latest?.isHalted !== isHalted)
      this.latest = { snapshot: new Snapshot(this.site, this.clock.wall(), this.heartbeat, isHalted), isHalted };
    return this.latest.snapshot;
  }

  /** It has no timer of its own, so that the heartbeat stops when the reviews that it vouches for do. */
  beat(): void {
    this.heartbeat += 1;
    this.beatAt = this.clock.now();
    this.latest = undefined;
  }

  follow(site: WatchedSite): void {
    this.site = site;
    this.latest = undefined;
  }
}
