import { limitInRussian } from '../limit-names.ts';
import type { Catalogue, Words } from '../words.ts';

const tenths = (mm: number) => Math.round(10 * mm) / 10;
const signed = (number: number) => (number > 0 ? `+${number}` : `${number}`);

/** What an entry says. Only the command line, which is English, knows an entry by its id. */
const ENTRIES = {
  entered_value: (input: string, quantity: Words, value: number, unit: Words, at?: number) => ({
    en: `${input} ${value} ${unit.en}${at === undefined ? '' : ` at ${at} °C`}`,
    ru: `${quantity.ru} ${value} ${unit.ru}${at === undefined ? '' : ` при ${at} °C`}`,
  }),
  entered_dip: (level: number, gauge?: number, standsIn?: boolean) => {
    const off = tenths((gauge ?? level) - level);
    const [en, ru] =
      gauge === undefined
        ? [
            standsIn ? 'which stands in for the gauge' : 'with no gauge level to compare',
            standsIn ? 'используется вместо уровнемера' : 'показаний уровнемера для сравнения нет',
          ]
        : [
            `and the gauge shows ${tenths(gauge)} mm (${signed(off)})`,
            `уровнемер показывает ${tenths(gauge)} мм (${signed(off)})`,
          ];
    return { en: `dipped at ${level} mm, ${en}`, ru: `ручной замер ${level} мм, ${ru}` };
  },
  entered_limit: (limit: string, value?: number) => ({
    en: value === undefined ? `${limit} is as in the site file again` : `${limit} moved to ${value} mm`,
    ru:
      value === undefined
        ? `уставка ${limitInRussian(limit)} снова по файлу объекта`
        : `уставка ${limitInRussian(limit)} перенесена на ${value} мм`,
  }),
  entered_for_period: (value: Words, from: string, to: string) => ({
    en: `${value.en}, for the figures from ${from} to ${to}`,
    ru: `${value.ru}, для расчёта с ${from} по ${to}`,
  }),
  entered_cancel: (id: string) => ({ en: `entry ${id} is taken back`, ru: 'запись отменена' }),
  entered_instead: (id: string) => ({ en: `in place of entry ${id}`, ru: 'взамен прежней записи' }),
  dip_stands_in: () => ({
    en: 'a dip by hand stands in for the gauge',
    ru: 'вместо уровнемера используется ручной замер',
  }),
};

/** Why one is not taken. */
const REFUSED = {
  entry_field_missing: (field: string) => ({ en: `${field} must be given`, ru: `не заполнено поле ${field}` }),
  entry_too_long: (field: string, most: number) => ({
    en: `${field} may have at most ${most} characters`,
    ru: `поле ${field}: не более ${most} знаков`,
  }),
  entry_number_invalid: (field: string, unit: Words, lowest: number, highest: number, typed: string) => ({
    en: `${field}: expected a number from ${lowest} to ${highest} ${unit.en}, such as 1234.5, found "${typed}"`,
    ru: `поле ${field}: нужно число от ${lowest} до ${highest} ${unit.ru}, например 1234,5; введено «${typed}»`,
  }),
  entry_in_future: (typed: string) => ({ en: `${typed} has not come yet`, ru: `время «${typed}» ещё не наступило` }),
  entry_long_ago: (days: number) => ({ en: `that was ${days} days ago`, ru: `с тех пор прошло суток: ${days}` }),
  entry_unlikely: (doubts: Words) => ({
    en: `this is unlikely, so it must be confirmed: ${doubts.en}`,
    ru: `запись маловероятна и требует подтверждения: ${doubts.ru}`,
  }),
  entry_unknown: (id: string) => ({
    en: `"${id}" is not the id of one entry in the ledger`,
    ru: `в журнале операций нет единственной записи с номером «${id}»`,
  }),
  entry_replaced_already: (id: string, by: string) => ({
    en: `entry ${id} has been replaced by entry ${by}`,
    ru: 'эта запись уже исправлена или отменена',
  }),
  entry_is_cancel: (id: string) => ({
    en: `entry ${id} only takes another back; make that one again instead`,
    ru: 'эта запись лишь отменяет другую; введите ту запись заново',
  }),
  entry_of_other_kind: (id: string) => ({
    en: `entry ${id} is of another kind; take it back, and make a new one`,
    ru: 'эта запись другого вида; отмените её и сделайте новую',
  }),
  dip_without_gauge: (tank: string) => ({
    en: `tank ${tank} has no gauge to compare with; enter its level instead`,
    ru: `у резервуара ${tank} нет уровнемера; введите его уровень как значение`,
  }),
  dip_gauge_works: (tank: string, level: number) => ({
    en: `a dip stands in only for a gauge that gives no level, and that of ${tank} shows ${tenths(level)} mm`,
    ru: `замер заменяет только неработающий уровнемер, а уровнемер резервуара ${tank} показывает ${tenths(level)} мм`,
  }),
  limit_not_set: (tank: string, limit: string) => ({
    en: `the site file gives tank ${tank} no ${limit} to move`,
    ru: `в файле объекта у резервуара ${tank} нет уставки ${limitInRussian(limit)}`,
  }),
  limit_out_of_order: (limit: string, other: string, value: number) => ({
    en: `${limit} cannot pass ${other}, which is at ${value} mm`,
    ru: `уставка ${limitInRussian(limit)} не может заходить за ${limitInRussian(other)} (${value} мм)`,
  }),
  limit_would_alarm: (limit: string, level: number) => ({
    en: `at ${tenths(level)} mm, the level is past that ${limit} already`,
    ru: `уровень ${tenths(level)} мм уже за такой уставкой ${limitInRussian(limit)}`,
  }),
  limit_would_clear: (limit: string, level: number) => ({
    en: `at ${tenths(level)} mm, that would clear the ${limit} alarm`,
    ru: `при уровне ${tenths(level)} мм это снимет тревогу ${limitInRussian(limit)}`,
  }),
};

export const LEDGER = { ...ENTRIES, ...REFUSED } satisfies Catalogue;
