import type { Clock } from '../time/clock.ts';
import { MINUTE } from '../time/duration.ts';
import type { Phrase } from '../words/phrase.ts';
import { failing, SOUND, type Standing } from './standing.ts';

const LASTS = MINUTE;

/** Trouble that is over in a moment, but must stand long enough to be seen as an alarm. */
export class Incident {
  private latest?: { cause: Phrase; at: number };

  constructor(private readonly clock: Pick<Clock, 'now'>) {}

  get standing(): Standing {
    return this.latest && this.clock.now() - this.latest.at < LASTS ? failing(this.latest.cause) : SOUND;
  }

  report(cause: Phrase): void {
    this.latest = { cause, at: this.clock.now() };
  }
}
