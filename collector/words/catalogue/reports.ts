/** The notes of reports, the health report's among them, and why a total is missing or in doubt. */
import type { Catalogue, Words } from '../words.ts';

const RUSSIAN_MISSING = { volume: 'объёма', mass: 'массы', room: 'свободного объёма' };

export type Summed = keyof typeof RUSSIAN_MISSING;

const listed = (tanks: string[], hasMore: boolean) => `${tanks.join(', ')}${hasMore ? '…' : ''}`;
const inRussianOrder = (time: string) => time.replace(/^(\d+)-(\d+)-(\d+)/, '$3.$2.$1');

export const REPORTS = {
  note_no_data: () => ({ en: 'no data', ru: 'нет данных' }),
  note_last_known: (time: string) => ({
    en: `last known at ${time}`,
    ru: `последние данные на ${inRussianOrder(time)}`,
  }),
  note_uncertain: () => ({ en: 'uncertain', ru: 'данные сомнительны' }),
  note_gap: (from: string, to: string) => ({
    en: `no data from ${from} to ${to}`,
    ru: `нет данных с ${inRussianOrder(from)} по ${inRussianOrder(to)}`,
  }),
  note_more_gaps: (count: number) => ({ en: `${count} more gaps`, ru: `ещё пропусков: ${count}` }),
  note_unfinished_movement: () => ({
    en: 'a movement has not finished, and is counted so far',
    ru: 'операция не завершена и учтена по текущему значению',
  }),
  note_estimated: () => ({
    en: 'what moved while the density was not known is valued at the nearest known one',
    ru: 'движение при неизвестной плотности оценено по ближайшей известной',
  }),
  note_undocumented: (count: number) => ({
    en: `movements without a ticket, which the book takes as measured: ${count}`,
    ru: `операций без документа, учтённых по замеру: ${count}`,
  }),
  note_removed: (time: string) => ({
    en: `taken out of the site file at ${time}`,
    ru: `исключён из файла объекта ${inRussianOrder(time)}`,
  }),
  note_adjusted: (time: string, what: Words) => ({
    en: `adjustment at ${time}: ${what.en}`,
    ru: `корректировка ${inRussianOrder(time)}: ${what.ru}`,
  }),
  note_on_opening: (doubt: Words) => ({ en: `opening: ${doubt.en}`, ru: `на начало: ${doubt.ru}` }),
  note_on_closing: (doubt: Words) => ({ en: `closing: ${doubt.en}`, ru: `на конец: ${doubt.ru}` }),
  note_see_tanks: (tanks: string[]) => ({ en: `see ${tanks.join(', ')}`, ru: `см. ${tanks.join(', ')}` }),
  note_spans_gap: () => ({ en: 'spans a gap in the data', ru: 'часть операции пришлась на пропуск данных' }),

  report_period: (from: string, to: string) => ({
    en: `from ${from} to ${to}`,
    ru: `с ${inRussianOrder(from)} по ${inRussianOrder(to)}`,
  }),
  report_instant: (time: string) => ({ en: `at ${time}`, ru: `на ${inRussianOrder(time)}` }),
  report_attached: (hasNotes: boolean) => ({
    en: `The report is attached.${hasNotes ? ' Some of its rows have notes; read them before using the figures.' : ''}`,
    ru: `Отчёт во вложении.${hasNotes ? ' К некоторым строкам есть примечания: прочтите их, прежде чем использовать цифры.' : ''}`,
  }),
  report_not_made: (cause: Words) => ({
    en: `it could not be made: ${cause.en}`,
    ru: `не удалось его составить: ${cause.ru}`,
  }),
  report_schedule_unsaved: (cause: Words) => ({
    en: `the list of mailed reports cannot be read or written: ${cause.en}`,
    ru: `список отправленных отчётов не читается или не записывается: ${cause.ru}`,
  }),
  readable_format: () => ({
    en: 'readable headings are for csv and xlsx; the other formats are for programs',
    ru: 'заголовки для чтения есть только в форматах csv и xlsx',
  }),
  load_has_no_product: () => ({
    en: 'the alarm load is selected by tank or group, not by product',
    ru: 'поток тревог отбирается по резервуару или группе, а не по продукту',
  }),
  ticket_needs_tank: () => ({
    en: 'a ticket is of one or more tanks, named one by one',
    ru: 'акт составляется по резервуару: укажите один или несколько',
  }),
  ticket_no_movement_near: (tank: string) => ({
    en: `tank ${tank} had no receipt or dispatch within a day of that time`,
    ru: `в резервуаре ${tank} не было приёма или отпуска в пределах суток от этого времени`,
  }),
  ticket_nothing_moved: () => ({ en: 'no movement was measured', ru: 'движение продукта не зафиксировано' }),
  ticket_measured_at_rest: () => ({
    en: 'what moved is measured from mean levels at rest, without what the tank did in pauses, so it differs from the change',
    ru: 'количество определено по средним уровням в покое и без изменений в перерывах, поэтому отличается от разности замеров',
  }),

  wide_doubt: (column: string, value: number | undefined, doubt: Words) => ({
    en: `${column}${value === undefined ? '' : ` = ${value}`} is ${doubt.en}`,
    ru: `${column}${value === undefined ? '' : ` = ${String(value).replace('.', ',')}`} — ${doubt.ru}`,
  }),
  wide_quality: (isBad: boolean, reason?: string) => ({
    en: `${isBad ? 'bad' : 'uncertain'}${reason ? `: ${reason}` : ''}`,
    ru: `${isBad ? 'недостоверно' : 'сомнительно'}${reason ? `: ${reason}` : ''}`,
  }),
  wide_samples_uncertain: (uncertain: number, count: number) => ({
    en: `uncertain: ${uncertain} of ${count} samples`,
    ru: `сомнительных отсчётов: ${uncertain} из ${count}`,
  }),
  wide_more_doubts: (count: number) => ({ en: `and ${count} more`, ru: `и ещё ${count}` }),

  total_incomplete: (quantity: Summed, tanks: string[], hasMore: boolean) => ({
    en: `no ${quantity} for ${listed(tanks, hasMore)}`,
    ru: `нет ${RUSSIAN_MISSING[quantity]} по ${listed(tanks, hasMore)}`,
  }),
  total_uncertain: (tanks: string[], hasMore: boolean) => ({
    en: `uncertain for ${listed(tanks, hasMore)}`,
    ru: `данные по ${listed(tanks, hasMore)} сомнительны`,
  }),

  health_worker_not_started: () => ({ en: 'its worker is not running yet', ru: 'процесс опроса ещё не запущен' }),
} satisfies Catalogue;
