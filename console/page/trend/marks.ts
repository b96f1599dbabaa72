import type { MarksView } from '../../api/trend-views.ts';
import type { Format } from '../format.ts';
import { figureScale, withUnit } from '../scales.ts';
import type { Words } from '../words/words.ts';
import type { Period } from './choice.ts';

/** An alarm or a movement, as it lies on a trend. */
export interface Mark {
  key: string;
  /** The tanks and readings on whose charts it belongs. */
  owners: string[];
  start: number;
  end: number;
  goesOn: boolean;
  text: string;
  alarm?: MarksView['alarms'][number];
  kind?: MarksView['movements'][number]['kind'];
}

interface Context {
  now: number;
  words: Words;
  format: Format;
}

/** Those in the period, newest first. */
export function marksIn({ alarms, movements }: MarksView, [from, to]: Period, context: Context): Mark[] {
  const { now, words, format } = context;
  const ofAlarms = alarms.map((alarm) => ({
    key: alarm.id,
    owners: alarm.concerns,
    start: Date.parse(alarm.time),
    end: alarm.clearedAt ? Date.parse(alarm.clearedAt) : now,
    goesOn: !alarm.clearedAt,
    text: format.alarmText(alarm),
    alarm,
  }));
  const ofMovements = movements.map(({ tank, kind, start, end, volume, spansGap, isOpen }) => ({
    key: `${tank} ${kind} ${start}`,
    owners: [tank],
    start: Date.parse(start),
    end: Date.parse(end),
    goesOn: Boolean(isOpen),
    text: [
      words.kinds[kind],
      volume !== undefined && withUnit(volume, figureScale('volume', words, format)),
      spansGap && `(${words.spansGap})`,
    ]
      .filter(Boolean)
      .join(' '),
    kind,
  }));
  return [...ofAlarms, ...ofMovements]
    .filter(({ start, end }) => start <= to && end >= from)
    .sort((one, other) => other.start - one.start);
}
