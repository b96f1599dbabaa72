import { DateTime } from 'luxon';
import { parseDuration } from '../time/duration.ts';
import { UsageError } from '../words/errors.ts';
import { phrase } from '../words/phrase.ts';

const CLOCK = String.raw`(?:[ T,]+(?<hour>\d\d?):(?<minute>\d\d)(?::(?<second>\d\d)(?:[.,](?<fraction>\d{1,9}))?)?)?`;
const FORMS = [
  String.raw`(?<year>\d{4})-(?<month>\d\d?)-(?<day>\d\d?)`,
  String.raw`(?<day>\d\d?)\.(?<month>\d\d?)\.(?<year>\d{4})`,
].map((date) => new RegExp(`^${date}${CLOCK}$`));
const DAYS_AGO: Record<string, number> = { today: 0, yesterday: 1 };

/** Reads a time as people type it, in `zone` unless it names its own. A length of time means that long before `now`. */
export function parseTime(name: string, typed: string, zone: string, now = Date.now()): number {
  const text = typed.trim();
  const ago = text === 'now' ? 0 : parseDuration(text);
  if (ago !== undefined) return now - ago;
  if (Object.hasOwn(DAYS_AGO, text))
    return DateTime.fromMillis(now, { zone }).minus({ days: DAYS_AGO[text] }).startOf('day').toMillis();
  if (/^\d\d?[-/]\d\d?[-/]\d+|^\d\d?\.\d\d?\.\d\d\b/.test(text))
    throw new UsageError(phrase('time_ambiguous', name, typed));
  if (/^\d{4}-\d\d-\d\d[T ].+(Z|[-+]\d\d(:?\d\d)?)$/.test(text)) {
    const exact = DateTime.fromISO(text.replace(' ', 'T'));
    if (exact.isValid) return exact.toMillis();
  }
  const { fraction = '', ...given } = FORMS.map((form) => form.exec(text)?.groups).find(Boolean) ?? {};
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
