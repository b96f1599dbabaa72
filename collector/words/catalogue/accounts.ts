/** Products, densities, tickets and sales, and the adjustments that the books make. */
import type { Catalogue, Words } from '../words.ts';

const brief = (amount: number, decimals = 3) => Number(amount.toFixed(decimals));
const DIRECTIONS = { receipt: 'приём', dispatch: 'отпуск' };
const CURVES = {
  table: { en: 'a new calibration table', ru: 'новая градуировочная таблица' },
  instrument: { en: "the instrument's own volume is used", ru: 'используется объём по прибору' },
};

const ADJUSTMENTS = {
  adjusted_product: (former?: string, product?: string) => ({
    en: `the product changed from ${former ?? 'none'} to ${product ?? 'none'}`,
    ru: `смена продукта: ${former ?? 'не указан'} → ${product ?? 'не указан'}`,
  }),
  adjusted_table: (kind: string) =>
    kind === 'table' || kind === 'instrument'
      ? CURVES[kind]
      : { en: 'a new geometry', ru: 'новая геометрия резервуара' },
  adjusted_correction: (standard: string, group: string) => ({
    en: `the density is now corrected by ${standard}, in the group ${group}`,
    ru: `плотность теперь приводится по ${standard}, группа ${group}`,
  }),
  adjusted_by_entry: (density: Words, who: string) => ({
    en: `revaluation at the ${density.en} that ${who} entered`,
    ru: `переоценка: ${density.ru}, запись сделал(а) ${who}`,
  }),
  adjusted_by_recalculation: () => ({
    en: 'recalculated figures meet those that were kept',
    ru: 'граница периода, для которого выполнен пересчёт',
  }),
  adjusted_to_gauge: () => ({
    en: "revaluation at the gauge's density, in place of the entered one",
    ru: 'переоценка: вместо введённой плотности используется измеренная',
  }),
  adjusted_by_gauge: (from: number, to: number, isAtBase: boolean) => ({
    en: `revaluation, as the gauge's density stepped from ${brief(from, 1)} to ${brief(to, 1)} kg/m3${isAtBase ? ' at 15 °C' : ''}`,
    ru: `переоценка: измеренная плотность изменилась с ${brief(from, 1)} до ${brief(to, 1)} кг/м³${isAtBase ? ' при 15 °C' : ''}`,
  }),
  density_lapsed: () => ({
    en: 'none has been entered since the product changed',
    ru: 'после смены продукта значение не введено',
  }),
};

/** What an entry says. */
const ENTRIES = {
  entered_product: (product: string) => ({ en: `the product is now ${product}`, ru: `продукт теперь ${product}` }),
  entered_ticket: (direction: keyof typeof DIRECTIONS, number: string | undefined, amounts: Words) => ({
    en: `ticket ${number ? `${number} ` : ''}for a ${direction} of ${amounts.en}`,
    ru: `документ ${number ? `${number} ` : ''}на ${DIRECTIONS[direction]}: ${amounts.ru}`,
  }),
  ticket_amount: (stated: number, unit: Words, isAtBase: boolean, measured?: number) => ({
    en: `${stated} ${unit.en}${isAtBase ? ' at 15 °C' : ''}${measured ? ` (measured ${brief(measured)})` : ''}`,
    ru: `${stated} ${unit.ru}${isAtBase ? ' при 15 °C' : ''}${measured ? ` (по замеру ${brief(measured)})` : ''}`,
  }),
  entered_sales: (count: number, total: number, isMass: boolean, tanks: Words, repeated: number) => ({
    en: `${count} ${count === 1 ? 'sale' : 'sales'} of ${brief(total)} ${isMass ? 'kg' : 'L'} in all from ${tanks.en}${repeated ? `; ${repeated} of them were in the ledger already, and count once` : ''}`,
    ru: `продаж: ${count}, всего ${brief(total)} ${isMass ? 'кг' : 'л'}, из ${tanks.ru}${repeated ? `; из них уже были в журнале и учтены один раз: ${repeated}` : ''}`,
  }),
};

/** Why one is doubted or refused. */
const REFUSED = {
  value_above_top: (top: number) => ({
    en: `the tank is only ${top} mm high`,
    ru: `высота резервуара всего ${top} мм`,
  }),
  density_unlike: (now: number, next: number) => ({
    en: `the density would change from ${brief(now, 1)} to ${brief(next, 1)} kg/m3`,
    ru: `плотность изменится с ${brief(now, 1)} до ${brief(next, 1)} кг/м³`,
  }),
  product_name_invalid: (name: string) => ({
    en: `product: expected a name of at most 64 characters, without slashes, found "${name}"`,
    ru: `название продукта — не более 64 знаков, без косых черт; введено «${name}»`,
  }),
  product_same: (tank: string, product: string) => ({
    en: `tank ${tank} holds ${product} already, and its entered density would lapse`,
    ru: `в резервуаре ${tank} уже ${product}, а введённая плотность перестанет действовать`,
  }),
  product_not_drained: (tank: string, percent: number) => ({
    en: `tank ${tank} is ${percent} % full, and all of that would be booked to the new product`,
    ru: `резервуар ${tank} заполнен на ${percent} %, и весь остаток перейдёт на новый продукт`,
  }),
  ticket_without_amount: () => ({
    en: 'a ticket needs a volume, a standard volume or a mass',
    ru: 'в документе нужен объём, приведённый объём или масса',
  }),
  ticket_number_used: (number: string, tank: string) => ({
    en: `tank ${tank} has a ticket ${number} already`,
    ru: `документ ${number} по резервуару ${tank} уже введён`,
  }),
  ticket_without_movement: (direction: keyof typeof DIRECTIONS) => ({
    en: `no ${direction} was measured within a day of that time`,
    ru: `в пределах суток от этого времени ${DIRECTIONS[direction]} не зафиксирован`,
  }),
  ticket_unlike: (stated: number, measured: number, unit: Words, others: number) => ({
    en: `${others ? `the ${others + 1} tickets for this movement say` : 'the ticket says'} ${brief(stated)} ${unit.en}, and ${brief(measured)} was measured`,
    ru: `по ${others ? `документам этой операции (${others + 1})` : 'документу'} ${brief(stated)} ${unit.ru}, а по замеру ${brief(measured)}`,
  }),
};

const SALES_FILE = {
  sales_line: (line: number, cause: Words) => ({ en: `line ${line}: ${cause.en}`, ru: `строка ${line}: ${cause.ru}` }),
  sales_heading_missing: () => ({
    en: 'no line heads the columns of a time and an amount, as in "time,tank,litres"',
    ru: 'нет строки с заголовками времени и количества, например «время;резервуар;литры»',
  }),
  sales_none: () => ({ en: 'the file holds no sales', ru: 'в файле нет продаж' }),
  sales_too_many: (most: number) => ({
    en: `a file may hold at most ${most} sales; split it`,
    ru: `в файле может быть не более ${most} продаж; разделите его`,
  }),
  sales_unit_unclear: (headed?: string) => ({
    en: headed
      ? `the heading says that the amounts are in ${headed}, and another unit was given`
      : 'the heading does not say what the amounts are in; give the unit: l, m3, kg or t',
    ru: headed
      ? `по заголовку количество указано в ${headed}, а задана другая единица`
      : 'в заголовке нет единицы количества; укажите её: л, м³, кг или т',
  }),
  sales_tank_unclear: () => ({
    en: 'no column is headed "tank"; say which tank the file is for',
    ru: 'нет столбца «резервуар»; укажите, к какому резервуару относится файл',
  }),
  sales_other_tank: (found: string, given: string) => ({
    en: `this sale is from ${found}, and the file was said to be for ${given}`,
    ru: `продажа из ${found}, а файл отнесён к ${given}`,
  }),
  sales_quote_open: () => ({ en: 'a quotation mark is opened and not closed', ru: 'кавычка открыта и не закрыта' }),
  sales_line_too_long: (most: number) => ({
    en: `it is longer than ${most} characters`,
    ru: `она длиннее ${most} знаков`,
  }),
  sales_row_too_long: (headings: number) => ({
    en: `it has more cells than the ${headings} headings`,
    ru: `ячеек больше, чем заголовков (${headings})`,
  }),
  sales_amount_invalid: (typed: string) => ({
    en: `the amount ${typed} is not a number, or could be read in two ways; write it as 1234 or 1234.50`,
    ru: `количество ${typed} не число или читается двояко; запишите его как 1234 или 1234,50`,
  }),
  sales_time_invalid: (typed: string) => ({
    en: `${typed} is not a time such as 2026-12-01 08:15 or 01.12.2026 08:15`,
    ru: `${typed} не время вида 01.12.2026 08:15 или 2026-12-01 08:15`,
  }),
  sales_date_ambiguous: (typed: string) => ({
    en: `nothing in the file shows whether ${typed} begins with the day or the month; write dates as 2026-12-01`,
    ru: `по файлу не понять, начинается ли ${typed} с числа или с месяца; пишите даты как 01.12.2026`,
  }),
  sales_two_amounts: (one: string, other: string) => ({
    en: `both ${one} and ${other} could be the amount; remove one of the two columns`,
    ru: `количеством может быть и ${one}, и ${other}; удалите один из столбцов`,
  }),
  sale_above_capacity: (tank: string) => ({
    en: `this sale is more than tank ${tank} holds`,
    ru: `продажа больше вместимости резервуара ${tank}`,
  }),
  sales_amid_earlier: (count: number, tank: string) => ({
    en: `${count} sales from ${tank} fall within the times of an earlier file that lacks them, and would be added to it`,
    ru: `продаж из ${tank}, которые приходятся на время прежнего файла, но отсутствуют в нём и будут добавлены: ${count}`,
  }),
};

export const ACCOUNTS = { ...ADJUSTMENTS, ...ENTRIES, ...REFUSED, ...SALES_FILE } satisfies Catalogue;
