/** Why a request, or something typed, is not taken. */
import type { Catalogue, Words } from '../words.ts';

/** In the genitive, as each follows «нет». */
const RUSSIAN_NOUNS = {
  tank: 'резервуара',
  device: 'прибора',
  bus: 'линии',
  recipient: 'получателя',
  quantity: 'величины',
  group: 'группы',
  product: 'продукта',
};

export type Noun = keyof typeof RUSSIAN_NOUNS;

/** What the console's forms mean by each option that takes a time. */
const RUSSIAN_TIMES: Record<string, string> = {
  from: 'начало периода',
  to: 'конец периода',
  '--at': 'момент',
  '--shift': 'смена',
  '--day': 'сутки',
  '--month': 'месяц',
};

const RUSSIAN_TYPES: Record<string, string> = { string: 'текст', number: 'число', array: 'список', object: 'объект' };
const RUSSIAN_WORK = { logins: 'входов', exports: 'выгрузок', reports: 'отчётов', trends: 'графиков' };

export type LimitedWork = keyof typeof RUSSIAN_WORK | 'event streams';

const aboutTime = (name: string, typed: string, why: Words) => ({
  en: `${name}: "${typed}" ${why.en}`,
  ru: `${RUSSIAN_TIMES[name] ?? name}: «${typed}» — ${why.ru}`,
});

const aboutField = (path: string, why: Words) => ({
  en: `${path || 'the body'}: ${why.en}`,
  ru: `${path ? `поле ${path}` : 'тело запроса'}: ${why.ru}`,
});

const hinted = ({ en, ru }: Words, hint?: Words) =>
  hint ? { en: `${en}; ${hint.en}`, ru: `${ru}; ${hint.ru}` } : { en, ru };

const unknown = (given: string, hint?: Words) =>
  hinted({ en: `"${given}" is not known`, ru: `неизвестное значение «${given}»` }, hint);

const NAMES = {
  hint_nearest: (name: string) => ({ en: `did you mean "${name}"?`, ru: `может быть, «${name}»?` }),
  hint_known: (names: string[]) => ({
    en: `expected ${names.length > 1 ? 'one of ' : ''}${names.join(', ')}`,
    ru: `допустимо: ${names.join(', ')}`,
  }),
  name_unknown: (noun: Noun, name: string, hint?: Words) =>
    hinted({ en: `there is no ${noun} "${name}"`, ru: `нет ${RUSSIAN_NOUNS[noun]} «${name}»` }, hint),
  name_not_in_history: (noun: Noun, name: string, hint?: Words) =>
    hinted({ en: `the history has no ${noun} "${name}"`, ru: `в истории нет ${RUSSIAN_NOUNS[noun]} «${name}»` }, hint),
};

const TIMES = {
  time_ambiguous: (name: string, typed: string) =>
    aboutTime(name, typed, {
      en: 'is ambiguous; write it as 2026-12-01 or 01.12.2026',
      ru: 'неоднозначная дата; пишите 2026-12-01 или 01.12.2026',
    }),
  time_not_understood: (name: string, typed: string) =>
    aboutTime(name, typed, {
      en: 'is not a time; write it as 2026-12-01, 01.12.2026 08:00, 2026-12-01T08:00:00Z, today or 24h',
      ru: 'не дата и не время; пишите 01.12.2026, 01.12.2026 08:00, сегодня, вчера 08:00 или 24 ч',
    }),
  time_nonexistent: (name: string, typed: string) =>
    aboutTime(name, typed, { en: 'does not exist', ru: 'такой даты или времени не существует' }),
  time_skipped: (name: string, typed: string, zone: string) =>
    aboutTime(name, typed, {
      en: `does not exist in ${zone}, as the clocks go forward`,
      ru: `такого времени в поясе ${zone} нет: часы переводятся вперёд`,
    }),
  time_repeated: (name: string, typed: string, zone: string, example: string) =>
    aboutTime(name, typed, {
      en: `comes twice in ${zone}; add its offset, as in ${example}`,
      ru: `это время в поясе ${zone} наступает дважды; укажите смещение, например ${example}`,
    }),
};

const ENTERED_VALUES = {
  entry_out_of_range: (
    input: string,
    quantity: Words,
    unit: Words,
    lowest: number,
    highest: number,
    typed: string,
  ) => ({
    en: `${input}: expected ${unit.en} from ${lowest} to ${highest}, found "${typed}"`,
    ru: `${quantity.ru}: нужно число от ${lowest} до ${highest} ${unit.ru}, а введено «${typed}»`,
  }),
  entry_input_unknown: (input: string, hint?: Words) =>
    hinted({ en: `a tank has no input "${input}"`, ru: `у резервуара нет входной величины «${input}»` }, hint),
  entry_not_used: (tank: string, key: string) => ({
    en: `tank ${tank} would not use it; first set ${key} to "entered"`,
    ru: `для резервуара ${tank} эта величина не вводится вручную; сначала задайте ${key}: entered`,
  }),
  entry_temperature_misplaced: () => ({
    en: '--at, the temperature at which it holds, goes with a density and with nothing else',
    ru: 'температура замера обязательна для плотности и не указывается для других величин',
  }),
  entry_not_stored: (cause: Words) => ({
    en: `The value was not stored: ${cause.en}`,
    ru: `Значение не сохранено: ${cause.ru}`,
  }),
  entry_disk_stalled: () => ({
    en: 'The disk is not answering, so the value may not have been stored; check it once the disk works.',
    ru: 'Диск не отвечает, и значение могло не сохраниться; проверьте его, когда диск заработает.',
  }),
};

const QUESTIONS = {
  period_reversed: () => ({ en: '"to" must be later than "from"', ru: 'конец периода должен быть позже начала' }),
  period_not_begun: () => ({ en: 'that period has not begun', ru: 'этот период ещё не начался' }),
  period_unclear: () => ({
    en: 'give one of --at, --shift, --day, --month, or --from with an optional --to',
    ru: 'укажите что-то одно: момент, смену, сутки, месяц или начало периода (можно с его концом)',
  }),
  period_needed_for_load: () => ({
    en: 'the alarm load is of a period, not of an instant',
    ru: 'поток тревог считается за период, а не на момент',
  }),
  shifts_not_set: () => ({ en: 'site.shifts names no shift', ru: 'в site.shifts не задано ни одной смены' }),
  export_selected_by_tank: (what: string) => ({
    en: `${what} are selected by tank, not by device`,
    ru: `данные ${what} выбираются по резервуару, а не по прибору`,
  }),
  export_selected_by_device: (what: string) => ({
    en: `${what} are selected by device, not by tank`,
    ru: `данные ${what} выбираются по прибору, а не по резервуару`,
  }),
  export_has_no_series: (what: string) => ({
    en: `${what} have no step or quantity`,
    ru: `для данных ${what} не задаются ни шаг, ни величина`,
  }),
  export_needs_alarms: () => ({
    en: 'priority, change and text select among alarms, so they need what to be "alarms"',
    ru: 'приоритет, событие и текст задаются только при выгрузке тревог',
  }),
  export_step_invalid: (typed: string) => ({
    en: `step: expected raw, or whole minutes such as 1m, 15m, 1h or 1d, found "${typed}"`,
    ru: `шаг: нужно raw или целое число минут, например 1m, 15m, 1h или 1d, а указано «${typed}»`,
  }),
  export_wide_needs_series: (what: string) => ({
    en: `${what} have no series, so they cannot be exported wide`,
    ru: `в данных ${what} нет рядов, поэтому разложить их по столбцам нельзя`,
  }),
  export_needs_wide: () => ({
    en: 'a statistic is chosen, and uncertain values are kept, only in a wide export',
    ru: 'выбор статистики и сохранение сомнительных значений задаются только при выгрузке по столбцам (wide)',
  }),
  export_statistic_needs_step: () => ({ en: 'a statistic needs a step', ru: 'для статистики нужен шаг' }),
  export_too_wide: (series: number, most: number) => ({
    en: `a wide export holds at most ${most} series, and this has ${series}; choose tanks, devices or quantities`,
    ru: `по столбцам выгружается не больше ${most} рядов, а выбрано ${series}; укажите резервуары, приборы или величины`,
  }),
  export_parquet_too_long: (columns: number, rows: number) => ({
    en: `a Parquet file of ${columns} columns holds at most ${rows} rows; choose a shorter period or fewer series`,
    ru: `в файле Parquet с числом столбцов ${columns} строк не больше ${rows}; сократите период или число рядов`,
  }),
  trend_too_many: (asked: number, most: number) => ({
    en: `a trend holds at most ${most} series, and this one has ${asked}; choose fewer tanks, quantities or readings`,
    ru: `на графиках может быть не больше ${most} линий, а выбрано ${asked}; уберите часть резервуаров, величин или показаний`,
  }),
  reading_unknown: (name: string, hint?: Words) =>
    hinted(
      {
        en: `there is no reading "${name}"; one is named by its device, channel and quantity`,
        ru: `нет показания «${name}»; оно задаётся прибором, каналом и величиной`,
      },
      hint,
    ),
  trend_too_long: () => ({ en: 'a trend spans at most ten years', ru: 'график охватывает не больше десяти лет' }),
  report_too_slow: () => ({
    en: 'The report was not done within a minute; use "tankwatch report".',
    ru: 'Отчёт не построен за минуту; воспользуйтесь командой «tankwatch report».',
  }),
  report_process_ended: () => ({
    en: 'The process that builds the report ended before it was done.',
    ru: 'Процесс построения отчёта завершился досрочно.',
  }),
  query_no_history: (file: string) => ({
    en: `there is no history at ${file}; it is created by "tankwatch run"`,
    ru: `нет файла ${file}; его создаёт «tankwatch run»`,
  }),
  query_history_not_set_up: (file: string) => ({
    en: `${file} is not set up yet; "tankwatch run" does that`,
    ru: `файл ${file} ещё не подготовлен; это делает «tankwatch run»`,
  }),
  query_failed: (cause: Words) => ({ en: cause.en, ru: `не удаётся прочитать историю: ${cause.ru}` }),
  query_stalled: () => ({
    en: 'The history is not answering: its disk has stalled, or its file is locked.',
    ru: 'История не отвечает: завис диск или файл занят другой программой.',
  }),
};

const ACCESS = {
  login_wrong: () => ({ en: 'The name or the password is wrong.', ru: 'Неверное имя или пароль.' }),
  login_locked_out: (seconds: number) => ({
    en: `Too many failed logins; try again in ${seconds} s.`,
    ru: `Слишком много неудачных попыток входа; повторите через ${seconds} с.`,
  }),
  login_needed: () => ({ en: 'Log in, or send an API token.', ru: 'Войдите или передайте токен API.' }),
  login_users_unread: () => ({
    en: 'The disk is not answering, so the users cannot be read yet.',
    ru: 'Диск не отвечает, поэтому список пользователей пока не прочитан.',
  }),
  operator_needed: () => ({ en: 'Only an operator may do this.', ru: 'Это может сделать только оператор.' }),
  request_host_forged: () => ({
    en: 'The Host header must name a loopback address, or a name in http.hosts.',
    ru: 'В заголовке Host должен быть локальный адрес или имя из http.hosts.',
  }),
  request_from_other_site: () => ({ en: 'Other sites may not ask.', ru: 'Запросы с других сайтов запрещены.' }),
};

/** Where a value is called `told`, it is the validator's own English. */
const REQUESTS = {
  request_too_early: () => ({ en: 'Starting.', ru: 'Идёт запуск.' }),
  request_too_many: (most: number, work: LimitedWork) => ({
    en: `At most ${most} ${work} run at once.`,
    ru: `Слишком много ${work === 'event streams' ? 'потоков событий' : RUSSIAN_WORK[work]} одновременно: предел — ${most}.`,
  }),
  request_address_too_long: (most: number) => ({
    en: `The address may hold at most ${most} characters.`,
    ru: `Адрес слишком длинный: предел в символах — ${most}.`,
  }),
  request_address_invalid: () => ({ en: 'The address is not valid.', ru: 'Неверный адрес.' }),
  request_route_unknown: () => ({
    en: 'There is no such route; /api/openapi.json lists them.',
    ru: 'Такого адреса нет; все они перечислены в /api/openapi.json.',
  }),
  request_method_unsupported: (allowed: string) => ({
    en: `Only ${allowed} is supported here.`,
    ru: `Здесь поддерживается только ${allowed}.`,
  }),
  request_type_unsupported: () => ({
    en: 'The body must be application/json.',
    ru: 'Тело запроса должно иметь тип application/json.',
  }),
  request_body_too_large: (kilobytes: number) => ({
    en: `The body may hold at most ${kilobytes} KB.`,
    ru: `Тело запроса должно быть не больше ${kilobytes} КБ.`,
  }),
  request_body_not_json: () => ({ en: 'the body is not valid JSON', ru: 'тело запроса — не JSON' }),
  request_parameter_unknown: (name: string, hint?: Words) =>
    hinted({ en: `parameter: "${name}" is not known`, ru: `неизвестный параметр «${name}»` }, hint),
  request_parameter_repeated: (name: string) => ({
    en: `parameter: "${name}" takes one value here, and was given several`,
    ru: `параметр «${name}» здесь принимает одно значение, а задано несколько`,
  }),
  request_field_missing: (path: string) => aboutField(path, { en: 'is missing', ru: 'не заполнено' }),
  request_field_unknown_value: (path: string, given: string, hint?: Words) => aboutField(path, unknown(given, hint)),
  request_field_wrong_type: (path: string, told: string, expected: string) =>
    aboutField(path, { en: told, ru: `ожидается ${RUSSIAN_TYPES[expected] ?? expected}` }),
  request_field_too_long: (path: string, told: string, most: number) =>
    aboutField(path, { en: told, ru: `слишком длинное, предел — ${most}` }),
  request_field_empty: (path: string, told: string) => aboutField(path, { en: told, ru: 'не может быть пустым' }),
  request_fields_unknown: (path: string, told: string, names: string[]) =>
    aboutField(path, { en: told, ru: `лишние поля: ${names.join(', ')}` }),
  request_field_invalid: (path: string, told: string) => aboutField(path, { en: told, ru: 'недопустимое значение' }),
};

export const REFUSALS = {
  ...NAMES,
  ...TIMES,
  ...ENTERED_VALUES,
  ...QUESTIONS,
  ...ACCESS,
  ...REQUESTS,
} satisfies Catalogue;
