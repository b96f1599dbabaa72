import { tellingIn } from '../../collector/alarms/telling.ts';
import type { NamedQuantity } from '../../collector/words/catalogue/quantities.ts';
import { limitInRussian } from '../../collector/words/limit-names.ts';
import { type Phrase, phrase, worded } from '../../collector/words/phrase.ts';
import { renamed } from '../../collector/words/tank-names.ts';
import { LANGUAGES } from '../../collector/words/words.ts';
import type { SiteView } from '../api/views.ts';
import type { Words } from './words/words.ts';

/** Each figure as the console shows it: its unit, its decimals, and what the API's value is divided by. */
const SHOWN: Record<string, [unit: keyof Words['units'], decimals: number, divisor?: number]> = {
  level: ['mm', 0],
  water_level: ['mm', 0],
  temperature: ['celsius', 1],
  density: ['density', 1],
  density_15: ['density', 1],
  density_20: ['density', 1],
  total_volume: ['m3', 1],
  water_volume: ['m3', 1],
  roof_volume: ['m3', 1],
  volume: ['m3', 1],
  volume_15: ['m3', 1],
  volume_20: ['m3', 1],
  mass: ['tonnes', 1, 1000],
  sediment: ['percent', 2],
  net_mass: ['tonnes', 1, 1000],
  mass_in_air: ['tonnes', 1, 1000],
  vapour_mass: ['tonnes', 2, 1000],
  total_mass: ['tonnes', 1, 1000],
  room: ['m3', 1],
  percent_full: ['percent', 1],
  flow: ['flow', 1],
  time_to_high: ['minutes', 0],
  time_to_hh: ['minutes', 0],
  time_to_empty: ['minutes', 0],
};

export const FIGURES = Object.keys(SHOWN);

/** The one comment that the hub writes itself, in the site's language. */
const FOR_REPAIR = phrase('out_for_repair');

/** Which values of a code are times in ISO 8601. */
const TIME_VALUES = { entered_for_period: [1, 2] };

export type Format = ReturnType<typeof formatFor>;

/** Numbers as the reader writes them, and times by the site's clock wherever the reader is. */
export function formatFor(words: Words, site?: Pick<SiteView, 'timezone' | 'tanks' | 'alarms'>) {
  const timeZone = site?.timezone ?? 'UTC';
  const numbers = [0, 1, 2, 3].map(
    (decimals) =>
      new Intl.NumberFormat(words.locale, {
        minimumFractionDigits: decimals,
        maximumFractionDigits: decimals,
        signDisplay: 'negative',
      }),
  );
  // Thousands are set off by a space in any language, as a Russian reader takes 9,223 for a fraction.
  const separator = numbers[0]?.formatToParts(1e6).find(({ type }) => type === 'group')?.value ?? ',';
  const written = (value: number, format?: Intl.NumberFormat) =>
    format?.format(value).replaceAll(separator, '\u202f') ?? '';
  const number = (value: number, decimals = 0) => written(value, numbers[decimals]);
  const inFull = new Intl.NumberFormat(words.locale, { maximumSignificantDigits: 7 });
  const times = (options: Intl.DateTimeFormatOptions) => {
    const format = new Intl.DateTimeFormat(words.locale, { ...options, timeZone, hourCycle: 'h23' });
    return (time: string | number) => format.format(new Date(time));
  };
  const dateTime = times({ dateStyle: 'short', timeStyle: 'medium' });
  const telling = tellingIn(words.language, site ?? { tanks: [], alarms: [] });
  const scaled = (quantity: string, value: number) => value / (SHOWN[quantity]?.[2] ?? 1);
  return {
    number,
    /** A difference, with a plus if it is above zero as it is shown. */
    signed: (value: number, decimals = 0) =>
      `${Number(value.toFixed(decimals)) > 0 ? '+' : ''}${number(value, decimals)}`,
    /** For what a person has set, which must not be rounded. */
    exact: (value: number) => written(value, inFull),
    scaled,
    quantity: (quantity: string) =>
      Object.hasOwn(words.figures, quantity)
        ? wordFor(words.figures, quantity)
        : worded(phrase('quantity', quantity as NamedQuantity), words.language),
    ...telling,
    told: (cause: Phrase | undefined, text?: string) =>
      telling.told(cause && renamed(cause, TIME_VALUES, dateTime), text),
    /** HH, H, L or LL. */
    limit: (name: string) => (words.language === 'ru' ? limitInRussian(name) : name),
    /** Where nobody logs in, the hub records `console`. */
    who: (name = '') => (name === 'console' ? words.atTheConsole : name),
    /** The comment on an alarm, and the end of its shelving. */
    remarks({ comment, until }: { comment?: string; until?: string }): string {
      const isForRepair = LANGUAGES.some((language) => comment === worded(FOR_REPAIR, language));
      const said = isForRepair ? worded(FOR_REPAIR, words.language) : comment;
      return [said, until && words.until(dateTime(until))].filter(Boolean).join(' · ');
    },
    figure: (quantity: string, value: number) => number(scaled(quantity, value), SHOWN[quantity]?.[1]),
    unit: (quantity: string) => words.units[SHOWN[quantity]?.[0] ?? 'none'],
    dateTime,
    time: times({ timeStyle: 'medium' }),
    minute: times({ timeStyle: 'short' }),
    /** Such as "10:03:10 Москва, стандартное время". */
    timeAndZone: times({ timeStyle: 'full' }),
    /** Such as +03:00. */
    offset: (time: string | number) =>
      new Date(time).toLocaleString('en', { timeZone, timeZoneName: 'longOffset' }).split('GMT')[1] || '+00:00',
    /** As 01.12.2026 08:00, which the hub reads in either language. */
    typed: (time: number) =>
      new Date(time).toLocaleString('ru-RU', { timeZone, dateStyle: 'short', timeStyle: 'short' }).replace(',', ''),
    day: times({ day: 'numeric', month: 'short' }),
  };
}

/** The word for a key that comes from the hub, or the key itself if a newer hub has sent one that is not known. */
export const wordFor = (table: Record<string, string>, key: string) =>
  (Object.hasOwn(table, key) ? table[key] : key) ?? key;
