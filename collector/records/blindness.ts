import type { Phrase } from '../words/phrase.ts';

/** Why a tank is not fully watched. */
export interface Blindness {
  cause: Phrase;
  /** The ids of its alarms that are not being judged. */
  unjudged: string[];
}
