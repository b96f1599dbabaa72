import { holdsText, type SoughtText } from '../alarms/search.ts';
import type { ChangeFilter, WordedChange } from '../storage/history/alarm-log.ts';
import type { HistoryReader } from '../storage/history/reader.ts';

/** No index holds the text that is sought, so one question reads only this many. */
const MOST_READ = 10_000;
const READ_AT_ONCE = 1000;

export interface FoundChanges {
  changes: WordedChange[];
  /** The last that was read, if there may be earlier ones. */
  last?: ChangeFilter['before'];
}

/** The latest changes of alarms that pass a filter, newest first. */
export function findChanges(
  { alarms }: HistoryReader,
  filter: ChangeFilter,
  most: number,
  sought?: SoughtText,
): FoundChanges {
  const [isWanted, batch] = sought ? [holdsText(sought), READ_AT_ONCE] : [() => true, most];
  const changes: WordedChange[] = [];
  let last = filter.before;
  for (let read = 0; read < MOST_READ; read += batch) {
    const page = alarms.latest({ ...filter, before: last }, batch);
    for (const change of page) {
      last = { time: change.time, row: change.row };
      if (isWanted(change) && changes.push(change) === most) return { changes, last };
    }
    if (page.length < batch) return { changes };
  }
  return { changes, last };
}
