import { holdsText, type SoughtText } from '../alarms/search.ts';
import { CHANGE_COLUMNS, type WordedChange } from '../storage/history/alarm-log.ts';
import type { HistoryReader } from '../storage/history/reader.ts';
import type { Period } from '../storage/history/series.ts';
import type { Sheet } from './sheet.ts';

interface AlarmQuestion extends Period {
  /** Tanks and devices. An empty list selects everything. */
  owners: string[];
  priority?: string;
  change?: string;
  sought?: SoughtText;
}

/** The changes of alarms. A person gets each text as the console words it, and a program as it was stored. */
export function alarmSheet({ alarms }: HistoryReader, question: AlarmQuestion): Sheet {
  const { owners, priority, change, sought } = question;
  const holds = sought && holdsText(sought);
  const isWanted = (one: WordedChange) =>
    (owners.length === 0 || owners.includes(one.tank ?? '') || owners.includes(one.device ?? '')) &&
    (!priority || one.priority === priority) &&
    (!change || one.change === change) &&
    (!holds || holds(one));
  function* pages(textOf: (change: WordedChange) => string) {
    for (const page of alarms.wordedPages(question))
      yield page.filter(isWanted).map(({ phrase, ...one }) => ({ ...one, text: textOf({ ...one, phrase }) }));
  }
  return {
    columns: CHANGE_COLUMNS,
    times: ['time', 'until'],
    pages: pages(({ text }) => text),
    forPeople: ({ alarmText }) => ({ pages: pages(alarmText) }),
  };
}
