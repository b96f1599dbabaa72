/** What people read in place of the names of columns and the codes in cells: on the page, on paper and in files. */
import type { NamedQuantity } from './catalogue/quantities.ts';
import { phrase, worded } from './phrase.ts';
import { LANGUAGES, type Language } from './words.ts';

type Pairs = Record<string, [en: string, ru: string]>;

const TITLES = {
  stock: ['Stock report', 'Ведомость остатков'],
  balance: ['Balance', 'Баланс за период'],
  shift: ['Shift report', 'Сменный отчёт'],
  day: ['Daily report', 'Суточный отчёт'],
  month: ['Monthly report', 'Месячный отчёт'],
  ticket: ['Transfer ticket', 'Акт замера'],
  leaks: ['Leak report', 'Отчёт о герметичности'],
  load: ['Alarm load', 'Поток тревог'],
  readings: ['Readings', 'Показания приборов'],
  tanks: ['Tank figures', 'Показатели резервуаров'],
  movements: ['Movements', 'Приём и отпуск'],
  events: ['Instrument events', 'События приборов'],
  alarms: ['Alarm history', 'Журнал тревог'],
  health: ['Line health', 'Состояние связи'],
} satisfies Pairs;

export type Title = keyof typeof TITLES;

const HEADINGS: Pairs = {
  time: ['Time', 'Время'],
  from: ['Period from', 'Начало периода'],
  to: ['Period to', 'Конец периода'],
  start: ['Start', 'Начало'],
  end: ['End', 'Окончание'],
  tank: ['Tank', 'Резервуар'],
  product: ['Product', 'Продукт'],
  bus: ['Line', 'Линия'],
  device: ['Instrument', 'Прибор'],
  channel: ['Channel', 'Канал'],
  quantity: ['Quantity', 'Величина'],
  measure: ['Measure', 'Показатель'],
  value: ['Value', 'Значение'],
  unit: ['Unit', 'Ед. изм.'],
  quality: ['Quality', 'Достоверность'],
  reason: ['Reason', 'Причина'],
  source: ['Source', 'Источник'],
  basis: ['Basis', 'Способ определения'],
  kind: ['Kind', 'Вид'],
  note: ['Note', 'Примечание'],

  min: ['Least', 'Наименьшее'],
  mean: ['Mean', 'Среднее'],
  max: ['Greatest', 'Наибольшее'],
  last: ['Last', 'Последнее'],
  count: ['Samples', 'Отсчётов'],
  uncertain: ['Uncertain samples', 'Сомнительных отсчётов'],

  level: ['Level, mm', 'Уровень, мм'],
  temperature: ['Temperature, °C', 'Температура, °C'],
  density: ['Density, kg/m³', 'Плотность, кг/м³'],
  volume: ['Volume, m³', 'Объём, м³'],
  volume_15: ['Volume at 15 °C, m³', 'Объём при 15 °C, м³'],
  volume_20: ['Volume at 20 °C, m³', 'Объём при 20 °C, м³'],
  mass: ['Mass, kg', 'Масса, кг'],
  net_mass: ['Net mass, kg', 'Масса нетто, кг'],
  mass_in_air: ['Weight in air, kg', 'Масса в воздухе, кг'],
  total_mass: ['Mass with vapour, kg', 'Масса с паровой фазой, кг'],

  opening: ['Opening', 'На начало'],
  receipts: ['Receipts', 'Принято'],
  dispatches: ['Dispatches', 'Отпущено'],
  adjustments: ['Adjustments', 'Корректировки'],
  closing: ['Closing', 'На конец'],
  unexplained: ['Unexplained', 'Небаланс'],
  gap_minutes: ['No data, min', 'Нет данных, мин'],
  book_receipts: ['Receipts by the book', 'Принято по документам'],
  book_dispatches: ['Dispatches by the book', 'Отпущено по документам'],
  book_closing: ['Book stock', 'Книжный остаток'],
  book_difference: ['Over (+) or short (−)', 'Излишек (+), недостача (−)'],

  opened_at: ['Opening gauged at', 'Начальный замер'],
  closed_at: ['Closing gauged at', 'Конечный замер'],
  change: ['Change', 'Изменение'],
  measured: ['Measured', 'По замеру'],
  stated: ['By the waybills', 'По накладным'],
  difference: ['Difference', 'Расхождение'],
  difference_percent: ['Difference, %', 'Расхождение, %'],
  waybills: ['Waybills', 'Накладные'],

  verdict: ['Verdict', 'Заключение'],
  loss: ['Loss, L/h', 'Убыль, л/ч'],
  ruled_out: ['Loss ruled out above, L/h', 'Исключена утечка более, л/ч'],
  quiet_hours: ['Quiet, h', 'Время покоя, ч'],
  tested_at: ['Last proved', 'Подтверждено'],

  alarm: ['Alarm', 'Тревога'],
  status: ['Status', 'Состояние'],
  state: ['Condition', 'Условие'],
  priority: ['Priority', 'Приоритет'],
  text: ['Text', 'Текст'],
  who: ['Who', 'Кто'],
  comment: ['Comment', 'Комментарий'],
  until: ['Shelved until', 'Отложена до'],
};

/** Those that the catalogue has no name for, or none that suits a cell. */
const QUANTITIES: Pairs = {
  density_15: ['Density at 15 °C', 'Плотность при 15 °C'],
  density_20: ['Density at 20 °C', 'Плотность при 20 °C'],
  volume_15: ['Volume at 15 °C', 'Объём при 15 °C'],
  volume_20: ['Volume at 20 °C', 'Объём при 20 °C'],
  mass_in_air: ['Weight in air', 'Масса в воздухе'],
  total_mass: ['Mass with vapour', 'Масса с паровой фазой'],
  up: ['Working', 'На связи'],
  polls: ['Polls', 'Опросов'],
  skipped_turns: ['Skipped polls', 'Пропущено опросов'],
  timeouts: ['Unanswered requests', 'Запросов без ответа'],
  crc_errors: ['Checksum errors', 'Ошибок контрольной суммы'],
  exceptions: ['Refusals', 'Отказов прибора'],
  stale_replies: ['Late replies', 'Опоздавших ответов'],
  reply_ms: ['Reply time, ms', 'Время ответа, мс'],
  load: ['Load on the line', 'Загрузка линии'],
  backlog: ['Records waiting', 'Записей в очереди'],
  dropped_records: ['Records dropped', 'Потеряно записей'],
  refused_lines: ['Lines that InfluxDB refused', 'Строк отклонено базой данных'],
  dropped_bytes: ['Stray bytes', 'Отброшено байтов'],
};

const STATUSES: Pairs = {
  normal: ['Normal', 'Норма'],
  unacknowledged: ['Unacknowledged', 'Не квитирована'],
  acknowledged: ['Acknowledged', 'Квитирована'],
  returned: ['Cleared, unacknowledged', 'Снята, не квитирована'],
  shelved: ['Shelved', 'Отложена'],
  suppressed: ['Suppressed', 'Подавлена'],
  'out-of-service': ['Out of service', 'Выведена из работы'],
};

/** By column. */
const CELLS: Record<string, Pairs> = {
  tank: { '(total)': ['Total', 'Итого'] },
  // Where nobody logs in, the hub records this.
  who: { console: ['console', 'пульт'] },
  quantity: QUANTITIES,
  measure: {
    ...QUANTITIES,
    alarms: ['Alarms', 'Тревог'],
    'mean per 10 minutes': ['Mean per 10 minutes', 'В среднем за 10 минут'],
    'most in 10 minutes': ['Most in 10 minutes', 'Наибольшее за 10 минут'],
    flood: ['Flood', 'Лавина'],
    frequent: ['Frequent', 'Частая'],
    chattering: ['Chattering', 'Дребезг'],
    standing: ['Standing for over 24 hours', 'Активна дольше суток'],
  },
  quality: { good: ['Good', 'Достоверно'], uncertain: ['Uncertain', 'Сомнительно'], bad: ['Bad', 'Недостоверно'] },
  source: { archive: ["The instrument's archive", 'Архив прибора'] },
  basis: {
    instrument: ['From the instrument', 'По прибору'],
    table: ['From the table', 'По градуировочной таблице'],
    geometry: ['From the geometry', 'По геометрии'],
    entered: ['Entered', 'Введено вручную'],
    points: ['From the submerged sensors', 'По погружённым датчикам'],
  },
  kind: {
    receipt: ['Receipt', 'Приём'],
    dispatch: ['Dispatch', 'Отпуск'],
    log: ["The instrument's log", 'Журнал прибора'],
    changed: ['A setting changed', 'Настройка изменилась'],
    write: ['Written to the instrument', 'Запись в прибор'],
    entered: ['Entered', 'Ручной ввод'],
    recalculated: ['Recalculated', 'Пересчёт'],
  },
  verdict: {
    tight: ['Tight', 'Герметичен'],
    leaking: ['Leaking', 'Утечка'],
    gaining: ['Gaining', 'Приток'],
    untested: ['Not tested', 'Не проверен'],
  },
  status: STATUSES,
  value: STATUSES,
  change: {
    ...STATUSES,
    raised: ['Raised', 'Возникла'],
    cleared: ['Cleared', 'Снята'],
    unshelved: ['Unshelved', 'Возвращена'],
    unsuppressed: ['No longer suppressed', 'Подавление снято'],
    'removed-from-service': ['Removed from service', 'Выведена из работы'],
    'returned-to-service': ['Returned to service', 'Введена в работу'],
  },
  state: { active: ['Holds', 'Выполняется'], cleared: ['Does not hold', 'Не выполняется'] },
  priority: {
    low: ['Low', 'Низкий'],
    medium: ['Medium', 'Средний'],
    high: ['High', 'Высокий'],
    critical: ['Critical', 'Критический'],
  },
};

const lookUp = (pairs: Pairs, key: string, language: Language) =>
  Object.hasOwn(pairs, key) ? pairs[key]?.[LANGUAGES.indexOf(language)] : undefined;

export const titleOf = (title: Title, language: Language) => lookUp(TITLES, title, language) ?? title;

export const headingOf = (column: string, language: Language) => lookUp(HEADINGS, column, language) ?? column;

/** Text that is no code stays as it is. */
export function cellWords(column: string, code: string, language: Language): string {
  const listed = lookUp(CELLS[column] ?? {}, code, language);
  if (listed) return listed;
  if (column === 'unit') return worded(phrase('unit', code), language).replace('m3', 'm³');
  if (column !== 'quantity' && column !== 'measure') return code;
  const [, adjusted] = /^(.+)_adjustment$/.exec(code) ?? [];
  if (adjusted) return `${cellWords(column, adjusted, language)} (${headingOf('adjustments', language).toLowerCase()})`;
  return worded(phrase('quantity', code as NamedQuantity), language).replace(/^./, (first) => first.toUpperCase());
}

const DECIMALS: Record<string, number> = {
  mm: 0,
  kg: 0,
  '°C': 1,
  'kg/m3': 1,
  level: 0,
  temperature: 1,
  density: 1,
  gap_minutes: 0,
  difference_percent: 2,
  loss: 2,
  ruled_out: 2,
  quiet_hours: 1,
};

/** How finely a report gives a number: by its column, or else by its row's unit. A volume is to the litre. */
export const decimalsOf = (column: string, unit?: unknown) =>
  DECIMALS[column.includes('mass') ? 'kg' : column] ?? DECIMALS[String(unit)] ?? 3;
