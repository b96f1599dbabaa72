import type { BusStatus } from '../../collector/polling/health.ts';
import { failing, SOUND, type Standing, UNKNOWN } from '../../collector/records/standing.ts';
import type { Clock } from '../../collector/time/clock.ts';
import { type Phrase, phrase } from '../../collector/words/phrase.ts';
import type { Assignment } from '../links/messages.ts';
import type { BusHandle } from '../supervision/bus-handle.ts';
import type { Report } from './protocol.ts';

const SILENT_AFTER = 8000;
/** A worker may need one lost request to notice that the hub is new. */
const FIRST_PATIENCE = 15_000;
/** A process that has missed this many reports is gone, and another of the same owner may follow it. */
const ALIVE_FOR = 5000;
/** A report can be seconds on its way, which looks like a clock that is behind. */
const SKEW = { sound: 3000, failing: 8000 };

/** What the hub knows of a bus that another host polls. */
export class RemoteBus implements BusHandle {
  session?: { id: string; process: string; owner: string; protocol: number };
  host?: string;
  /** Why its worker was turned away, if it was. */
  obstacle?: Phrase;
  clockStanding: Standing = UNKNOWN;

  private latest?: { report: Report; at: number };
  private readonly offeredAt: number;

  constructor(
    readonly assignment: Assignment,
    private readonly clock: Pick<Clock, 'now' | 'wall'>,
    private readonly withdraw: () => void,
  ) {
    this.offeredAt = clock.now();
  }

  get bus(): string {
    return this.assignment.bus.id;
  }

  get restarts(): number {
    return this.latest?.report.restarts ?? 0;
  }

  get status(): BusStatus | undefined {
    return this.heardWithin(SILENT_AFTER) ? this.latest?.report.status : undefined;
  }

  get standing(): Standing {
    if (this.latest && this.heardWithin(SILENT_AFTER)) return this.latest.report.standing;
    if (!this.latest && this.clock.now() - this.offeredAt < FIRST_PATIENCE) return UNKNOWN;
    const silence = this.host ? phrase('remote_out_of_reach', this.host) : phrase('remote_never_came');
    return failing(this.obstacle ?? silence);
  }

  get isAlive(): boolean {
    return this.heardWithin(ALIVE_FOR);
  }

  /** What its worker's system clock shows now, going by the latest report. */
  get workerTime(): number {
    return this.latest ? this.latest.report.time + Math.round(this.clock.now() - this.latest.at) : this.clock.wall();
  }

  hear(report: Report): void {
    this.latest = { report, at: this.clock.now() };
    const ahead = report.time - this.clock.wall();
    const cause = phrase(ahead > 0 ? 'remote_clock_ahead' : 'remote_clock_behind', Math.round(Math.abs(ahead) / 1000));
    if (Math.abs(ahead) < SKEW.sound) this.clockStanding = SOUND;
    else if (Math.abs(ahead) > SKEW.failing) this.clockStanding = failing(cause);
  }

  async stop(): Promise<void> {
    this.withdraw();
  }

  private heardWithin(time: number): boolean {
    return this.latest !== undefined && this.clock.now() - this.latest.at < time;
  }
}
