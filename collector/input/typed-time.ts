import { DateTime } from 'luxon';
import { parseDuration } from '../time/duration.ts';
import { UsageError } from '../words/errors.ts';
import { phrase } from '../words/phrase.ts';

const CLOCK = String.raw`(?:(?:[ t,]+|,? (?:в|at) )(?<hour>\d\d?):(?<minute>\d\d)(?::(?<second>\d\d)(?:[.,](?<fraction>\d{1,9}))?)?)?`;
const FORMS = [
  String.raw`(?<year>\d{4})-(?<month>\d\d?)-(?<day>\d\d?)`,
  String.raw`(?<day>\d\d?)\.(?<month>\d\d?)\.(?<year>\d{4})(?: ?г\.?)?`,
].map((date) => new RegExp(`^${date}${CLOCK}$`));
const DAYS_AGO = new Map(
  Object.entries({ tomorrow: -1, today: 0, yesterday: 1, завтра: -1, сегодня: 0, вчера: 1, позавчера: 2 }),
);
const RUSSIAN_SPANS = Object.entries({
  s: /(?<=[\d ])с(ек)?\.?$/,
  m: /мин(ут[уы]?)?\.?$/,
  h: /ч(ас(а|ов)?)?\.?$/,
  d: /(сут(ки|ок)?|д(ень|ня|ней|н)?)\.?$/,
});

/** Reads a time as people type it, in `zone` unless it names its own. A length of time means that long before `now`. */
export function parseTime(name: string, typed: string, zone: string, now = Date.now()): number {
  const text = typed.trim().replace(/\s+/g, ' ').toLowerCase();
  const ago = text === 'now' || text === 'сейчас' ? 0 : lengthIn(typed);
  if (ago !== undefined) return now - ago;
  if (/^\d\d?[-/]\d\d?[-/]\d+|^\d\d?\.\d\d?\.\d\d\b/.test(text))
    throw new UsageError(phrase('time_ambiguous', name, typed));
  if (/^\d{4}-\d\d-\d\d[t ].+(z|[-+]\d\d(:?\d\d)?)$/.test(text)) {
    const exact = DateTime.fromISO(text.replace(' ', 'T').toUpperCase());
    if (exact.isValid) return exact.toMillis();
  }
  const dated = withDate(text, zone, now);
  const { fraction = '', ...given } = FORMS.map((form) => form.exec(dated)?.groups).find(Boolean) ?? {};
  if (!given.year) throw new UsageError(phrase('time_not_understood', name, typed));
  const parts = Object.fromEntries(Object.entries(given).map(([part, digits]) => [part, Number(digits ?? 0)]));
  const time = DateTime.fromObject(
    { ...parts, millisecond: Math.floor(1000 * Number(`0.${fraction}0`) + 1e-6) },
    { zone },
  );
  if (!time.isValid) throw new UsageError(phrase('time_nonexistent', name, typed));
  if (given.hour && time.hour !== parts.hour && parts.hour !== 24)
    throw new UsageError(phrase('time_skipped', name, typed, zone));
  if (given.hour && time.getPossibleOffsets().length > 1)
    throw new UsageError(phrase('time_repeated', name, typed, zone, time.toISO()));
  return time.toMillis();
}

/** Only a small letter is a unit, as `1M` may well mean a month. */
function lengthIn(typed: string): number | undefined {
  const length = typed
    .trim()
    .replace(/\s+/g, ' ')
    .replace(/ (ago|назад)$/, '')
    .replace(/^(\d+),(?=\d\d?\D)/, '$1.');
  return parseDuration(RUSSIAN_SPANS.reduce((sofar, [unit, russian]) => sofar.replace(russian, unit), length));
}

/** Puts a date in place of a word such as `yesterday`, and today's before a time of day that stands alone. */
function withDate(text: string, zone: string, now: number): string {
  return text.replace(/^(?=\d\d?:)/, 'today ').replace(/^\p{L}+/u, (word) => {
    const days = DAYS_AGO.get(word);
    return days === undefined ? word : DateTime.fromMillis(now, { zone }).minus({ days }).toFormat('yyyy-MM-dd');
  });
}
