import { type AlarmChange, asChange } from '../records/alarm-changes.ts';
import type { Entry } from '../storage/journal/entry.ts';
import { Fault } from '../words/errors.ts';
import type { Phrase } from '../words/phrase.ts';

/** A change on its way to recipients. */
export interface Notice extends AlarmChange {
  /** Why it is sent now, if that is not simply because it happened. */
  notice?: 'reminder' | 'escalation';
  /** The ids of its recipients. */
  to?: string[];
  /** The recipients that failed to take it, if it has come to a fallback. */
  insteadOf?: string[];
}

export const noticesIn = (entries: Entry<Notice>[]): Notice[] =>
  entries.flatMap(({ records }) => records.map(asChange));

/** One address of a recipient. Each has a queue of its own, so none waits for another. */
export interface Sender {
  /** Tells apart the addresses of a recipient that has several. */
  address?: string;
  /** A person may be given several notices as one digest; a program always gets one. */
  isPerson: boolean;
  /** Resolves once the other end has taken them. No error holds a secret. Any but `RefusedForGood` is retried. */
  send(notices: Notice[]): Promise<void>;
}

export const SEND_TIMEOUT = 10_000;

/** Retrying would only hold up the alarms behind this one. */
export class RefusedForGood extends Fault {
  constructor(
    cause: Phrase,
    /** Then the other lines of a digest may yet be taken. */
    readonly isAboutText = false,
  ) {
    super(cause);
  }
}

/** The other end has answered no, but may yet say yes. */
export class Declined extends Fault {
  constructor(
    cause: Phrase,
    readonly traits: {
      /** It might take another message. */
      mayBeText?: boolean;
      /** Each try may be charged for, or count against the account. */
      isCostly?: boolean;
    },
  ) {
    super(cause);
  }
}

/** The other end must be left alone for `wait` milliseconds. */
export class RetryAfter extends Fault {
  constructor(
    cause: Phrase,
    readonly wait: number,
  ) {
    super(cause);
  }
}

/** Whether the next message to the same address is worth trying. */
export const mayBeAboutMessage = (error: unknown) =>
  error instanceof RefusedForGood || (error instanceof Declined && error.traits.mayBeText === true);
