import type { Clock } from '../../collector/time/clock.ts';
import { MINUTE, SECOND } from '../../collector/time/duration.ts';
import { phrase } from '../../collector/words/phrase.ts';
import { Refusal } from '../refusal.ts';

const WINDOW = 5 * MINUTE;
const MOST = { forAName: 5, forAnAddress: 20 };

/** Limits failed logins by where they come from, so that nobody can lock an operator out from elsewhere. */
export class Attempts {
  private recent: { address: string; name: string; at: number }[] = [];

  constructor(private readonly clock: Pick<Clock, 'now'>) {}

  /** An attempt counts from its start, so that many at once get no more tries than one after another. */
  begin(address: string, name: string): void {
    const now = this.clock.now();
    this.recent = this.recent.filter(({ at }) => now - at < WINDOW);
    const fromThere = this.recent.filter((attempt) => attempt.address === address);
    const limiting =
      fromThere.filter((attempt) => attempt.name === name).at(-MOST.forAName) ?? fromThere.at(-MOST.forAnAddress);
    if (limiting) {
      const seconds = Math.ceil((limiting.at + WINDOW - now) / SECOND);
      throw new Refusal(429, phrase('login_locked_out', seconds), { 'retry-after': String(seconds) });
    }
    this.recent.push({ address, name, at: now });
  }

  succeeded(address: string, name: string): void {
    this.recent = this.recent.filter((attempt) => attempt.address !== address || attempt.name !== name);
  }
}
