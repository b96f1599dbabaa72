import type { Phrase } from '../words/phrase.ts';

/** A part of the site file that may lack something that it needs, such as a variable. */
export interface MayBeUnusable {
  /** If set, the part keeps its place, its alarms and its queue, but its values must not be acted on. */
  unusable?: Phrase;
}
