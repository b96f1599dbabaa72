import { failing, type Standing } from '../../collector/records/standing.ts';
import type { Phrase } from '../../collector/words/phrase.ts';
import type { Assignment } from '../links/messages.ts';
import type { BusHandle } from './bus-handle.ts';

/** A bus that lacks something it needs. It has no worker, and keeps its place so that its alarm says why. */
export class IdleBus implements BusHandle {
  readonly restarts = 0;
  readonly standing: Standing;

  constructor(
    readonly assignment: Assignment,
    cause: Phrase,
  ) {
    this.standing = failing(cause);
  }

  get bus(): string {
    return this.assignment.bus.id;
  }

  async stop(): Promise<void> {}
}
