import type { Catalogue, Words } from '../words.ts';

/** Starting, reloading, supervision and scheduling. */
export const RUNNING = {
  site_variables_unset: (names: string[]) =>
    names.length > 1
      ? {
          en: `the environment variables ${names.join(', ')} are not set`,
          ru: `не заданы переменные окружения ${names.join(', ')}`,
        }
      : { en: `the environment variable ${names[0]} is not set`, ru: `не задана переменная окружения ${names[0]}` },
  user_file_damaged: (file: string, line: number) => ({
    en: `${file ? `${file}:` : 'line '}${line}: the file is UTF-8, but this line holds a byte that is not; type it again`,
    ru: `${file ? `${file}, ` : ''}строка ${line}: в ней есть знак из другой кодировки; наберите её заново`,
  }),
  user_file_missing: (file: string) => ({
    en: `cannot read ${file}: no such file`,
    ru: `не удаётся прочитать ${file}: файл не найден`,
  }),
  user_file_unreadable: (file: string, cause: Words) => ({
    en: `cannot read ${file}: ${cause.en}`,
    ru: `не удаётся прочитать ${file}: ${cause.ru}`,
  }),
  user_file_not_a_file: () => ({ en: 'it is not a file', ru: 'это не файл' }),
  user_file_too_large: (megabytes: number) => ({
    en: `it is larger than the limit of ${megabytes} MB`,
    ru: `размер превышает ${megabytes} МБ`,
  }),
  /** `problem` is what `tankwatch table` says, which names the file and quotes it. */
  site_table_refused: (file: string, problem: string) => ({
    en: problem,
    ru: `градуировочная таблица ${file} не принята (${problem})`,
  }),
  site_not_a_certificate: (file: string) => ({
    en: `${file} is not a PEM certificate`,
    ru: `${file} не является сертификатом в формате PEM`,
  }),
  site_not_a_key_pair: (key: string, certFile: string, keyFile: string, cause: Words) => ({
    en: `${key}: ${certFile} and ${keyFile} are not a PEM certificate and its key: ${cause.en}`,
    ru: `${key}: ${certFile} и ${keyFile} не являются сертификатом PEM и его ключом: ${cause.ru}`,
  }),
  site_users_missing: (file: string) => ({
    en: `others can reach the console, and there are no users in ${file}; add one with "tankwatch user add"`,
    ru: `консоль доступна по сети, а в ${file} нет пользователей; добавьте пользователя командой «tankwatch user add»`,
  }),
  site_problems_in_log: (count: number) => ({
    en: `the log lists its problems (${count})`,
    ru: `ошибки перечислены в журнале работы (${count})`,
  }),

  console_cannot_listen: (url: string, cause: Words) => ({
    en: `cannot listen on ${url}: ${cause.en}`,
    ru: `не удаётся открыть ${url}: ${cause.ru}`,
  }),
  console_port_of_another: (pid: number) => ({
    en: `it is in use by another Tankwatch: process ${pid}`,
    ru: `адрес занят другим экземпляром Tankwatch, процесс ${pid}`,
  }),

  worker_not_run: (cause: Words) => ({
    en: `its worker could not be run: ${cause.en}`,
    ru: `не удалось запустить процесс опроса: ${cause.ru}`,
  }),
  worker_killed: (signal: string) => ({
    en: `its worker was killed by ${signal}`,
    ru: `процесс опроса завершён сигналом ${signal}`,
  }),
  worker_exited: (status: number) => ({
    en: `its worker exited with status ${status}`,
    ru: `процесс опроса завершился с кодом ${status}`,
  }),
  worker_hung: () => ({ en: 'its worker hung, and was killed', ru: 'процесс опроса завис и был завершён' }),
  worker_needs_redis: (cause: Words) => ({
    en: `its worker cannot reach the hub without Redis: ${cause.en}`,
    ru: `без Redis процесс опроса не может связаться с сервером: ${cause.ru}`,
  }),

  scheduler_on_timers: (cause: Words) => ({
    en: `${cause.en}; local timers drive the polls`,
    ru: `${cause.ru}; опрос идёт по локальным таймерам`,
  }),
  scheduler_no_job_yet: () => ({ en: 'no job has come from it yet', ru: 'от него ещё не пришло ни одного задания' }),
  scheduler_jobs_not_coming: () => ({
    en: 'its scheduled jobs are not coming',
    ru: 'задания по расписанию не поступают',
  }),
  scheduler_connection_closed: () => ({ en: 'the connection was closed', ru: 'соединение закрыто' }),
} satisfies Catalogue;
