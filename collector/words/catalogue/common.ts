import { type Catalogue, inEach, type Words } from '../words.ts';

/** What the system and SQLite report in English only. The first that matches counts. */
const SYSTEM_ERRORS: [RegExp, ru: string][] = [
  [/ENOSPC|EDQUOT|EFBIG|disk is full/, 'на диске нет места'],
  [/EROFS|readonly database/, 'доступно только чтение'],
  [/EACCES|EPERM/, 'нет прав доступа'],
  [/ENOENT/, 'файл не найден'],
  [/EISDIR/, 'на месте файла каталог'],
  [/\bEIO\b|disk I\/O error/, 'ошибка ввода-вывода'],
  [/database is locked/, 'файл занят другой программой'],
  [/unable to open database|Unable to open connection/, 'файл не открывается'],
  [/image is malformed|malformed database|not a database/, 'файл повреждён'],
  [/ECONNREFUSED/, 'в соединении отказано'],
  [/ECONNRESET|EPIPE|socket hang up|other side closed/, 'соединение разорвано'],
  [/EHOSTUNREACH|ENETUNREACH/, 'узел недоступен'],
  [/ENOTFOUND|EAI_AGAIN/, 'имя узла не найдено'],
  [/EADDRINUSE/, 'адрес занят'],
  [/EADDRNOTAVAIL/, 'у компьютера нет такого адреса'],
  [/ETIMEDOUT|aborted due to timeout/, 'время ожидания истекло'],
  [/certificate has expired/, 'срок сертификата истёк'],
  [
    /self.signed certificate|unable to (verify the first|get local issuer) cert/,
    'сертификат выдан неизвестным центром',
  ],
  [/does not match certificate/, 'сертификат выдан на другое имя'],
];

/** These say less than the English, which therefore stays beside them. */
const KINDS_OF_ERROR: typeof SYSTEM_ERRORS = [
  [/timed out|timeout/i, 'время ожидания истекло'],
  [/certificate/i, 'сертификат не принят'],
];

/** Node quotes a file, and puts an address after the error's code. */
const PLACE_OF_ERROR = / '([^']+)'|\bE[A-Z_]{3,}(?:: [a-z ]+(?= \S+:\d))? (\S+)/;

const RUSSIAN_SPANS: Record<string, string> = { ms: 'мс', s: 'с', m: 'мин', h: 'ч', d: 'сут' };

const MOST_NAMED = 20;

export const COMMON = {
  /** A name, what a person or another program wrote, or text that an earlier release stored. */
  verbatim: (text: string) => inEach(() => text),
  system_error(text: string) {
    const [said, kind] = [SYSTEM_ERRORS, KINDS_OF_ERROR].map((all) => all.find(([one]) => one.test(text))?.[1]);
    if (!said) return { en: text, ru: kind ? `${kind} (${text})` : text };
    const [, file, address] = PLACE_OF_ERROR.exec(text) ?? [];
    return { en: text, ru: file || address ? `${said} (${file ?? address})` : said };
  },
  about: (subject: Words, detail: Words) => inEach((language) => `${subject[language]}: ${detail[language]}`),
  joined: (separator: string, parts: Words[]) =>
    inEach((language) => parts.map((part) => part[language]).join(separator)),
  names(names: string[]) {
    const [listed, more] = [names.slice(0, MOST_NAMED).join(', '), names.length - MOST_NAMED];
    return more > 0 ? { en: `${listed} and ${more} more`, ru: `${listed} и ещё ${more}` } : inEach(() => listed);
  },
  /** Such as `10s`, as the site file has it. */
  duration: (text: string) => ({ en: text, ru: text.replace(/\D+$/, (unit) => ` ${RUSSIAN_SPANS[unit]}`) }),
} satisfies Catalogue;
