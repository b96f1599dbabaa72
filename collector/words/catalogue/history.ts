import type { Catalogue, Words } from '../words.ts';

const TIERS = {
  raw: { en: "hour's samples", ru: 'отсчётами за час' },
  minute: { en: "hour's minutes", ru: 'минутными итогами за час' },
  hour: { en: "day's hours", ru: 'часовыми итогами за сутки' },
};

export const HISTORY = {
  history_disk_silent: () => ({ en: 'the disk does not answer', ru: 'диск не отвечает' }),
  history_closed: () => ({ en: 'it has been closed', ru: 'файл уже закрыт' }),
  history_keeps_failing: () => ({
    en: 'each new file is damaged or deleted in its turn',
    ru: 'каждый новый файл тоже оказывается повреждён или удалён',
  }),

  // What has happened to the file.
  history_damaged: (sign: Words) => ({
    en: `it was damaged (${sign.en}), and a new file was begun`,
    ru: `обнаружено повреждение (${sign.ru}), начат новый файл`,
  }),
  history_header_gone: () => ({ en: 'its header is gone', ru: 'разрушен заголовок' }),
  history_rows_impossible: () => ({ en: 'it holds impossible rows', ru: 'найдены недопустимые записи' }),
  history_block_damaged: (tier: 'raw' | 'minute' | 'hour', owner: string, time: string) => ({
    en: `the block with the ${TIERS[tier].en} of ${owner} from ${time} is damaged, and is left out`,
    ru: `повреждён и пропущен блок с ${TIERS[tier].ru} ${owner} от ${time}`,
  }),
  history_batch_damaged: (time: string) => ({
    en: `a batch of samples from ${time} is damaged, and is left out`,
    ru: `повреждена и пропущена порция отсчётов от ${time}`,
  }),
  history_upgrading: () => ({
    en: 'the history is still being upgraded; try again when the log says that it is done',
    ru: 'история ещё переводится в новый формат; повторите после сообщения о завершении в журнале',
  }),
  history_not_a_file: () => ({
    en: 'something other than a file was in its place, and a new file was begun',
    ru: 'на месте файла оказался каталог или другой объект, начат новый файл',
  }),
  history_missing: () => ({
    en: 'it was missing or empty at the start, and a new file was begun',
    ru: 'при запуске файл отсутствовал или был пуст, начат новый файл',
  }),
  history_deleted: () => ({
    en: 'it was deleted while in use, and a new file was begun',
    ru: 'файл удалён во время работы, начат новый файл',
  }),
  history_replaced: () => ({
    en: 'it was replaced while in use, and a new file was begun',
    ru: 'файл подменён во время работы, начат новый файл',
  }),
  history_wal_damaged: () => ({
    en: 'its write-ahead log was damaged, and a new file was begun',
    ru: 'повреждён журнал упреждающей записи, начат новый файл',
  }),
  history_wal_deleted: () => ({
    en: 'its write-ahead log was deleted while in use, and a new file was begun',
    ru: 'журнал упреждающей записи удалён во время работы, начат новый файл',
  }),
  history_wal_renewed: () => ({
    en: 'its write-ahead log was deleted while in use, and was made again with nothing lost',
    ru: 'журнал упреждающей записи удалён во время работы и создан заново без потери данных',
  }),

  // What has been done about it.
  history_salvage_resumed: () => ({
    en: 'an earlier run left a damaged or deleted file to be salvaged',
    ru: 'с прошлого запуска не завершено восстановление повреждённого или удалённого файла',
  }),
  history_salvage_running: (saved: number) => ({
    en: `the old records are being saved, ${saved} so far`,
    ru: `идёт восстановление прежних записей, пока восстановлено: ${saved}`,
  }),
  history_salvage_waits: (saved: number) => ({
    en: `saving the old records waits for room on the disk, after ${saved}`,
    ru: `восстановление прежних записей ждёт места на диске, пока восстановлено: ${saved}`,
  }),
  history_salvaged: (saved: number, files: string[], hasLosses: boolean) => ({
    en: `${saved} intact records were saved${hasLosses ? ', and some may be lost' : ''}; the old file is set aside as ${files.join(', ')}`,
    ru: `восстановлено записей: ${saved}${hasLosses ? ', часть могла быть утрачена' : ''}; прежний файл отложен под именем ${files.join(', ')}`,
  }),
} satisfies Catalogue;
