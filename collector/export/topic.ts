/** What a file holds, as its name and its caption say it. */
import { DAY } from '../time/duration.ts';
import type { Zone } from '../time/zone.ts';
import { type Title, titleOf } from '../words/headings.ts';
import { phrase, worded } from '../words/phrase.ts';
import type { Language } from '../words/words.ts';
import type { Format } from './sheet.ts';

/** The stock at an instant has only `to`. */
export interface Topic {
  title: Title;
  /** The tanks, groups, instruments or product that were selected, as people call them. */
  selected: string[];
  from?: number;
  to?: number;
}

/** In bytes. With the title and the times, a name stays within the 255 that file systems allow. */
const LONGEST_SELECTION = 120;
/** What Windows allows in no name, and what would turn the text around. */
const UNFIT = /[\s\p{C}<>:"/\\|?*]+/gu;

/** Such as `Сменный отчёт РВС-1 2026-12-20 08-00 - 2026-12-20 20-00.xlsx`, so that a folder of them sorts by time. */
export function fileNameOf(topic: Topic, format: Format, language: Language, zone: Zone): string {
  const all = topic.selected.join(', ');
  const { read } = new TextEncoder().encodeInto(all, new Uint8Array(LONGEST_SELECTION));
  const parts = [titleOf(topic.title, language), all.slice(0, read), timesInName(topic, zone)];
  return `${parts.join(' ').replace(UNFIT, ' ').trim()}.${format}`;
}

/** The title with its period, and then what was selected. */
export function captionOf({ title, selected, from, to }: Topic, language: Language, zone: Zone): string[] {
  const times = [from, to].flatMap((time) => (time === undefined ? [] : zone.plain(time).slice(0, 16)));
  const [first = '', second] = times;
  const period = worded(second ? phrase('report_period', first, second) : phrase('report_instant', first), language);
  return [`${titleOf(title, language)} ${period}`, ...(selected.length > 0 ? [selected.join(', ')] : [])];
}

function timesInName({ title, from, to }: Topic, zone: Zone): string {
  const ends = [from, to].filter((time) => time !== undefined);
  const isOfDays = ends.length === 2 && ends.every((time) => zone.floor(time, DAY) === time);
  if (!isOfDays) return ends.map((time) => zone.plain(time).slice(0, 16).replace(':', '-')).join(' - ');
  // The end is the midnight after the last day.
  const dates = ends.map((time, index) => zone.plain(time - index).slice(0, title === 'month' ? 7 : 10));
  return [...new Set(dates)].join(' - ');
}
