/** What the hub remembers of its alarms from one run to the next, and where it finds that again. */

import type { Followed } from '../../collector/notify/router.ts';
import { type AlarmChange, type AlarmEvent, type AlarmState, asChange } from '../../collector/records/alarm-changes.ts';
import type { Recalled } from '../../collector/storage/history/recall.ts';
import type { Opened } from '../../collector/storage/journal/journal.ts';
import { type ClockMark, EARLIEST_TIME } from '../../collector/time/clock-monitor.ts';

/** The state of the alarm journal. */
export interface SavedAlarms {
  /** Those that are not normal. */
  alarms?: AlarmState[];
  followed?: Followed[];
  /** The latest entry taken from each bus, as `run/seq`. */
  taken?: [bus: string, entry: string][];
  /** The clock by which the deadlines here were set. */
  clock?: ClockMark;
  /** In place of `alarms` and `followed`, in a journal that predates them: the event that raised each active alarm. */
  active?: AlarmEvent[];
}

/** Each source is absent while it cannot be read, which is not the same as empty. */
export interface Found {
  journal?: Opened<SavedAlarms>;
  history?: Recalled;
}

export interface Remembered extends Required<Pick<SavedAlarms, 'alarms' | 'followed' | 'taken'>> {
  /** The changes whose notices may have been lost. */
  unconfirmed: AlarmChange[];
}

/** The journal is believed, but for what the history has seen since the journal was last written. */
export function remembered({ journal, history }: Found, recipients: { id: string }[]): Remembered {
  const { alarms = [], followed = [], taken = [], clock } = upgraded(journal?.state ?? {}, recipients);
  const stored = history?.alarms ?? [];
  const newer = stored.filter(({ latest }) => !journal?.state || (clock && latest.time > clock.wall));
  const replaced = new Set(newer.map(({ latest }) => latest.alarm));
  const kept = followed.filter(({ change }) => !replaced.has(change.alarm));
  const unanswered = kept.filter(({ waitingSince }) => waitingSince !== undefined).map(({ change }) => change);
  const clearings = stored.map(({ latest }) => latest).filter(({ change }) => change === 'cleared');
  return {
    alarms: [...newer.map(({ state }) => state), ...alarms.filter(({ event }) => !replaced.has(event.alarm))],
    followed: kept,
    taken,
    unconfirmed: [...(journal?.isWhole ? [] : [...clearings, ...unanswered]), ...newer.map(({ latest }) => latest)],
  };
}

/** Without a mark of its own, a data folder still shows by its newest record how late the clock must be. */
export function clockMarkIn({ journal, history }: Found, now: number): ClockMark | undefined {
  const wall = history?.newestTime;
  // A store that was copied from another machine may be a little ahead of this one.
  return journal?.state?.clock ?? (wall !== undefined && (wall <= now || now < EARLIEST_TIME) ? { wall } : undefined);
}

/** Every recipient was told of every alarm, and nobody could acknowledge one. */
function upgraded({ active, ...state }: SavedAlarms, recipients: { id: string }[]): SavedAlarms {
  if (!active) return state;
  return {
    taken: state.taken,
    alarms: active.map((event) => ({ event, raised: event, status: 'unacknowledged' })),
    followed: active.map((event) => ({
      change: asChange(event),
      waitingSince: event.time,
      told: recipients.map(({ id }) => [id, event.time]),
    })),
  };
}
