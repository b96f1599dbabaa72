/** What an alarm is about, whatever its state. It stands in for the id wherever people read. */
import { limitInRussian } from '../limit-names.ts';
import { type Catalogue, inEach, type Words } from '../words.ts';

const OF_LIMITS = {
  HH: { en: 'very high level (HH)', ru: 'верхний аварийный уровень (ВАУ)' },
  H: { en: 'high level (H)', ru: 'верхний предупредительный уровень (ВПУ)' },
  L: { en: 'low level (L)', ru: 'нижний предупредительный уровень (НПУ)' },
  LL: { en: 'very low level (LL)', ru: 'нижний аварийный уровень (НАУ)' },
  water: { en: 'high water level', ru: 'высокий уровень подтоварной воды' },
  rise: { en: 'level rising too fast', ru: 'слишком быстрый рост уровня' },
  fall: { en: 'level falling too fast', ru: 'слишком быстрое падение уровня' },
  timeToHH: { en: 'HH will soon be reached', ru: 'приближение к аварийному уровню' },
};

/** By the part of an id that comes before the tank. */
export const OF_TANKS = {
  movement: { en: 'unplanned movement', ru: 'незапланированное движение продукта' },
  leak: { en: 'leak', ru: 'утечка' },
  table: { en: 'calibration table needs renewing', ru: 'требуется новая градуировочная таблица' },
  stuck: { en: 'level stands when it should move', ru: 'уровень не меняется при перекачке' },
  target: { en: 'a plan nears its target', ru: 'приближение к цели плана' },
  overshoot: { en: 'a plan has passed its target', ru: 'превышение цели плана' },
  direction: { en: 'movement against the plan', ru: 'движение против плана' },
  imbalance: { en: 'the sides of a transfer disagree', ru: 'небаланс перекачки' },
  calibration: { en: 'the instrument disagrees with the table', ru: 'расхождение прибора с градуировочной таблицей' },
  'unwatched/tank': { en: 'not fully watched', ru: 'неполный контроль' },
  'unwatched/table': { en: 'unusable calibration table', ru: 'непригодная градуировочная таблица' },
};

/** By the part of an id that comes before the part's name. */
export const OF_PARTS = {
  device: (id) => ({ en: `device ${id} gives no readings`, ru: `нет показаний прибора ${id}` }),
  line: (id) => ({ en: `line ${id} is lost`, ru: `потеря линии ${id}` }),
  worker: (id) => ({ en: `bus ${id} is not being polled`, ru: `нет опроса линии ${id}` }),
  journal: (id) => ({ en: `trouble with the journal of bus ${id}`, ru: `сбой журнала линии ${id}` }),
  clock: (id) => ({ en: `wrong clock on the host of bus ${id}`, ru: `неверные часы узла линии ${id}` }),
  recipient: (id) => ({ en: `recipient ${id} is not getting alarms`, ru: `тревоги не доходят до получателя ${id}` }),
  report: (id) => ({ en: `report ${id} is not being mailed`, ru: `сбой рассылки отчёта ${id}` }),
  'unwatched/bus': (id) => ({ en: `no fresh readings from line ${id}`, ru: `нет свежих показаний с линии ${id}` }),
  'unwatched/device': (id) => ({ en: `no fresh readings from device ${id}`, ru: `нет свежих показаний прибора ${id}` }),
} satisfies Record<string, (id: string) => Words>;

/** By the whole id. */
export const OF_HUB = {
  'store/influx': { en: 'trouble with InfluxDB', ru: 'сбой InfluxDB' },
  'store/redis': { en: 'trouble with Redis', ru: 'сбой Redis' },
  'store/history': { en: 'trouble with the history', ru: 'сбой встроенной истории' },
  'store/journals': { en: 'trouble with a journal of the hub', ru: 'сбой журнала главного процесса' },
  'store/entered': { en: 'trouble with the file of entered values', ru: 'сбой файла введённых значений' },
  'store/disk': { en: 'trouble with the disk', ru: 'сбой диска' },
  'unguarded/overfill': { en: 'no high limit is set', ru: 'не задан верхний предел уровня' },
  'unguarded/limits': { en: 'limits that cannot work', ru: 'неработающие пределы' },
  'unguarded/source': { en: 'tanks share one gauge', ru: 'один уровнемер у нескольких резервуаров' },
  'publish/modbus': { en: 'the Modbus server is not serving', ru: 'сервер Modbus не работает' },
  'publish/mqtt': { en: 'data is not reaching the MQTT broker', ru: 'данные не доходят до брокера MQTT' },
  'hub/heartbeat': { en: 'the heartbeat is not getting through', ru: 'контрольный сигнал не доходит' },
  'hub/reload': { en: 'a new configuration was refused', ru: 'новая конфигурация отклонена' },
  'hub/fallback': { en: 'the site file cannot be used', ru: 'файл конфигурации непригоден' },
  'hub/console': { en: 'the console is not being served', ru: 'пульт недоступен' },
  'hub/clock': { en: 'doubtful system clock', ru: 'сбой системных часов' },
};

const COMPARISONS = {
  above: { en: 'above', ru: 'выше' },
  below: { en: 'below', ru: 'ниже' },
  is: { en: 'at', ru: '=' },
  isNot: { en: 'other than', ru: '≠' },
  risesFaster: { en: 'rising faster than', ru: 'растёт быстрее' },
  fallsFaster: { en: 'falling faster than', ru: 'падает быстрее' },
  stuckFor: { en: 'unchanged for', ru: 'не меняется' },
};

export type Comparison = keyof typeof COMPARISONS;
export type LimitMeaning = keyof typeof OF_LIMITS;

export const isLimitMeaning = (name: string): name is LimitMeaning => Object.hasOwn(OF_LIMITS, name);

export const ALARM_MEANINGS = {
  limit_mark: (limit: string) => ({ en: `[${limit}]`, ru: `[${limitInRussian(limit)}]` }),
  means_limit: (limit: LimitMeaning) => OF_LIMITS[limit],
  means_on_tank: (kind: keyof typeof OF_TANKS) => OF_TANKS[kind],
  means_on_part: (kind: keyof typeof OF_PARTS, id: string) => OF_PARTS[kind](id),
  means_on_hub: (alarm: keyof typeof OF_HUB) => OF_HUB[alarm],
  means_unread: ({ en, ru }: Words) => ({ en: `${en} cannot be read`, ru: `${ru} — нет показаний` }),
  means_stale: ({ en, ru }: Words) => ({ en: `${en} is not fresh`, ru: `${ru} — нет свежих показаний` }),
  means_no_figure: ({ en, ru }: Words) => ({ en: `${en} cannot be worked out`, ru: `${ru} — не рассчитывается` }),
  means_uncertain: ({ en, ru }: Words) => ({ en: `${en} is uncertain`, ru: `${ru} — показание сомнительно` }),
  means_setting: () => ({ en: 'an unusable setting', ru: 'непригодная настройка' }),
  means_comparison: (comparison: Comparison, limit: Words) =>
    inEach((language) => `${COMPARISONS[comparison][language]} ${limit[language]}`),
  means_either: (parts: Words[]) => ({
    en: parts.map(({ en }) => en).join(' or '),
    ru: parts.map(({ ru }) => ru).join(' или '),
  }),
  means_gated: (what: Words, gate: Words) => ({
    en: `${what.en}, while ${gate.en}`,
    ru: `${what.ru}, пока ${gate.ru}`,
  }),
  means_on_device: (device: string, channel: number, what: Words) => ({
    en: `device ${device}, channel ${channel}: ${what.en}`,
    ru: `прибор ${device}, канал ${channel}: ${what.ru}`,
  }),
  means_removed: () => ({ en: 'an alarm that is no longer configured', ru: 'тревога, удалённая из конфигурации' }),
} satisfies Catalogue;
