import type { Catalogue, Words } from '../words.ts';

export const JOURNALS = {
  store_format_newer: (store: string, found: number, known: number) => ({
    en: `${store} was written by a newer Tankwatch (format ${found}; this one knows up to ${known}) and is left untouched`,
    ru: `${store}: данные записаны более новой версией Tankwatch (формат ${found}, эта версия знает до ${known}) и оставлены без изменений`,
  }),
  disk_unanswering: () => ({ en: 'the disk does not answer', ru: 'диск не отвечает' }),
  disk_little_free: (megabytes: number, folder: string) => ({
    en: `only ${megabytes} MB are free for ${folder}`,
    ru: `для ${folder} свободно только ${megabytes} МБ`,
  }),

  journal_unwritable: (folder: string, cause: Words) => ({
    en: `cannot write in ${folder} (${cause.en}); new records wait in memory`,
    ru: `не удаётся писать в ${folder} (${cause.ru}); новые записи ждут в памяти`,
  }),
  journal_filling: (percent: number) => ({
    en: `it is ${percent} % full; at journal.maxSize its oldest records will be dropped`,
    ru: `заполнен на ${percent} %; по достижении journal.maxSize самые старые записи будут отброшены`,
  }),
  journal_dropping: (records: number) => ({
    en: `it is full, and its oldest undelivered records are being dropped (${records} so far)`,
    ru: `переполнен, самые старые недоставленные записи отбрасываются (отброшено: ${records})`,
  }),
  journal_unsynced: (cause: Words) => ({
    en: `the disk did not confirm a write: ${cause.en}`,
    ru: `диск не подтвердил запись: ${cause.ru}`,
  }),
  journal_set_aside: (path: string, records: number) => ({
    en: `a damaged file was moved aside as ${path}, after ${records} intact records were saved from it`,
    ru: `повреждённый файл переименован в ${path}; из него спасено целых записей: ${records}`,
  }),
  journal_file_lost: (path: string, records: number) => ({
    en: `${path} was deleted or replaced, and is begun again with the ${records} records that could be saved`,
    ru: `файл ${path} удалён или заменён и начат заново; спасено записей: ${records}`,
  }),
  journal_taken_up: (path: string, records: number) => ({
    en: `${path} has turned up, and its ${records} records were taken up`,
    ru: `обнаружен файл ${path}; из него принято записей: ${records}`,
  }),
  influx_lines_set_aside: (file: string, cause: Words) => ({
    en: `lines that it refuses are being set aside in ${file}; ${cause.en}`,
    ru: `отклонённые строки откладываются в ${file}; ${cause.ru}`,
  }),

  remote_out_of_reach: (host: string) => ({
    en: `its worker on ${host} is out of reach; if it runs, its readings will follow`,
    ru: `нет связи с процессом опроса на ${host}; если он работает, показания поступят позже`,
  }),
  remote_never_came: () => ({
    en: 'no "tankwatch worker" has come for it',
    ru: 'ни один «tankwatch worker» не подключился',
  }),
  remote_version_differs: (host: string) => ({
    en: `the worker on ${host} and the hub are versions that cannot work together`,
    ru: `версии процесса опроса на ${host} и главного процесса несовместимы`,
  }),
  remote_clock_ahead: (seconds: number) => ({
    en: `it is ${seconds} s ahead of the hub's`,
    ru: `спешат на ${seconds} с относительно часов главного процесса`,
  }),
  remote_clock_behind: (seconds: number) => ({
    en: `it is ${seconds} s behind the hub's`,
    ru: `отстают на ${seconds} с от часов главного процесса`,
  }),
  remote_hub_unreachable: (cause: Words) => ({
    en: `${cause.en}; remote workers cannot reach the hub`,
    ru: `${cause.ru}; у удалённых процессов опроса нет связи с главным процессом`,
  }),
  mailbox_unanswering: () => ({ en: 'Redis does not answer', ru: 'Redis не отвечает' }),
  mailbox_closed: () => ({ en: 'the connection was closed', ru: 'соединение закрыто' }),
} satisfies Catalogue;
