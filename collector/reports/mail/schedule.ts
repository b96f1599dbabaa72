/** Which periods a mailing owes. It goes by the periods that have been taken up, so none is skipped or taken twice. */
import { randomUUID } from 'node:crypto';
import type { SiteConfig } from '../../input/site-settings.ts';
import type { Period } from '../../storage/history/series.ts';
import { periodHolding, type Span } from '../periods.ts';

export interface Owed extends Period {
  /** Its mail's, on every retry. */
  id: string;
  sentTo: string[];
}

/** Plain JSON, as it is saved. */
export interface Schedule {
  /** Every period up to this time has been sent, or is owed. */
  until: number;
  /** Oldest first. */
  owed: Owed[];
}

/** After a long outage the oldest go as one report, so that nobody gets hundreds of mails. */
const MOST_OWED = 14;

/** The first to be sent is the period that holds `time`. */
export const scheduleFrom = (time: number, every: Span, site: SiteConfig): Schedule => ({
  until: periodHolding(every, time, site).from,
  owed: [],
});

/** Takes up the periods that have ended by `time`. Gives the very same schedule if there are none. */
export function takeUp(schedule: Schedule, time: number, every: Span, site: SiteConfig): Schedule {
  const until = periodHolding(every, time, site).from;
  if (until <= schedule.until) return schedule;
  const ended: Owed[] = [];
  for (let to = until; to > schedule.until; to = ended[0]?.from ?? 0) {
    const from = ended.length < MOST_OWED ? periodHolding(every, to - 1, site).from : schedule.until;
    ended.unshift({ from: Math.max(from, schedule.until), to, id: randomUUID(), sentTo: [] });
  }
  const owed = [...schedule.owed, ...ended];
  if (owed.length > MOST_OWED) owed.unshift(owed.splice(0, owed.length - MOST_OWED + 1).reduce(joined));
  return { until, owed };
}

const joined = (older: Owed, newer: Owed): Owed => ({
  ...newer,
  from: older.from,
  sentTo: older.sentTo.filter((address) => newer.sentTo.includes(address)),
});
