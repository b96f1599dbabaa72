/** What one shift leaves to the next. */
import type { Priority, Status } from '../records/alarm-changes.ts';
import { type Phrase, phrase } from '../words/phrase.ts';

export const OPEN_HEADINGS = ['standing', 'shelved', 'out-of-service', 'repair', 'in-progress'] as const;

/** One thing that the next shift must know of. */
export interface OpenItem {
  heading: (typeof OPEN_HEADINGS)[number];
  tank?: string;
  what: Phrase;
  alarm?: { alarm: string; priority: Priority; status: Status; active: boolean };
  since?: number;
  /** When a shelving ends, or a plan is expected to. */
  until?: number;
  who?: string;
  comment?: string;
}

export interface Handover {
  kind: 'handover';
  /** Absent if it is the person who made the entry. */
  giver?: string;
  taker: string;
  /** As it stood then. */
  open: OpenItem[];
}

export function describeHandover({ giver, who, taker, open }: Handover & { who: string }): Phrase {
  const counts = OPEN_HEADINGS.flatMap((heading) => {
    const count = open.filter((item) => item.heading === heading).length;
    return count > 0 ? phrase('open_count', heading, count) : [];
  });
  const left = counts.length > 0 ? phrase('joined', ', ', counts) : phrase('open_nothing');
  return phrase('entered_handover', giver ?? who, taker, left);
}
