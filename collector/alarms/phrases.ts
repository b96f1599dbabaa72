/** The wording of alarms. Where a phrase takes a `cause`, having none means that the trouble is over. */
const en = {
  tank: (tank: string, product?: string) => `Tank ${tank}${product ? ` (${product})` : ''}`,
  channel: (device: string, channel: number) => `Device ${device}, channel ${channel}`,
  quantity: (quantity: string) => quantity.replaceAll('_', ' ').replace(/ hh$/, ' HH'),
  unit: (unit: string) => unit,
  above: (reading: string, limit: string) => `${reading} is above the limit of ${limit}`,
  below: (reading: string, limit: string) => `${reading} is below the limit of ${limit}`,
  normal: (reading: string) => `${reading} is back to normal`,
  lapsed: (reading: string) => `${reading}; the alarm no longer applies`,
  abnormal: (reading: string) => `${reading} is abnormal`,
  stuck: (reading: string, time: string) => `${reading} has not moved for ${time}`,
  fast: (reading: string, side: 'above' | 'below', rate: string, limit: string) =>
    `${reading} is ${side === 'above' ? 'rising' : 'falling'} at ${rate}, faster than the limit of ${limit}`,
  doubtful: (reason: string) => `; the reading is uncertain: ${reason}`,
  input: (what: string, cause?: string) => (cause ? `${what} cannot be read: ${cause}` : `${what} is being read again`),
  absent: 'the instrument gives no such reading; the sensor is absent or switched off',
  device: (device: string, cause?: string) => `Device ${device} ${cause ? `gives no readings: ${cause}` : 'is back'}`,
  line: (bus: string, cause?: string) => `Line ${bus} ${cause ? `is lost: ${cause}` : 'is back'}`,
  allSilent: 'no device on it answers',
  worker: (bus: string, cause?: string) =>
    `Bus ${bus} ${cause ? `is not being polled: ${cause}` : 'is being polled again'}`,
  journal: (bus: string, cause?: string) =>
    `The journal of bus ${bus} ${cause ? `is in trouble: ${cause}` : 'is sound again'}`,
  clock: (bus: string, cause?: string) =>
    `The clock of the host of bus ${bus} ${cause ? `is wrong: ${cause}` : 'is right again'}`,
  recipient: (id: string, cause?: string) =>
    `Recipient ${id} ${cause ? `is not getting alarms: ${cause}` : 'is getting alarms again'}`,
  stores: {
    influx: 'InfluxDB',
    redis: 'Redis',
    history: 'The embedded history',
    journals: 'A journal of the hub',
    disk: 'The disk',
  },
  store: (store: string, cause?: string) => `${store} ${cause ? `is in trouble: ${cause}` : 'is working again'}`,
  leak: (tank: string, rate?: number) =>
    `${tank} ${rate === undefined ? 'is no longer losing product' : `is losing about ${rate} L/h at rest`}`,
  heartbeat: (cause?: string) =>
    `The heartbeat ${cause ? `is not getting through: ${cause}` : 'is getting through again'}`,
  reload: (cause?: string) =>
    cause
      ? `The new configuration was refused, and the old one stays in force: ${cause}`
      : 'The configuration is in force',
  removed: (alarm: string) => `Alarm ${alarm} is no longer in the configuration`,
};

export type Phrases = typeof en;

const RUSSIAN_QUANTITIES: Record<string, string> = {
  level: 'уровень',
  water_level: 'уровень воды',
  ullage: 'свободное пространство',
  volume: 'объём',
  mass: 'масса',
  density: 'плотность',
  temperature: 'температура',
  pressure: 'давление',
  gas: 'загазованность',
  methane: 'метан',
  relay: 'реле',
  room: 'свободный объём',
  percent_full: 'заполнение',
  flow: 'расход',
  time_to_high: 'время до верхнего предела',
  time_to_hh: 'время до аварийного уровня',
  error_code: 'код ошибки',
  gauge_error_code: 'код ошибки уровнемера',
  contact: 'контакт',
  time_to_empty: 'время до опорожнения',
  value: 'значение',
};
const RUSSIAN_UNITS: Record<string, string> = {
  mm: 'мм',
  m3: 'м³',
  kg: 'кг',
  'kg/m3': 'кг/м³',
  kPa: 'кПа',
  'm3/h': 'м³/ч',
  min: 'мин',
  '%LEL': '% НКПР',
};

const RUSSIAN_SPANS: Record<string, string> = { ms: 'мс', s: 'с', m: 'мин', h: 'ч', d: 'сут' };

const ru: Phrases = {
  tank: (tank, product) => `Резервуар ${tank}${product ? ` (${product})` : ''}`,
  channel: (device, channel) => `Прибор ${device}, канал ${channel}`,
  quantity: (quantity) =>
    quantity
      .replace(/^(\D+?)(?:_(\d+))?$/, (_, base, point) => `${RUSSIAN_QUANTITIES[base] ?? base} ${point ?? ''}`)
      .trim(),
  unit: (unit) => RUSSIAN_UNITS[unit] ?? unit,
  above: (reading, limit) => `${reading} — выше предела ${limit}`,
  below: (reading, limit) => `${reading} — ниже предела ${limit}`,
  normal: (reading) => `${reading} — снова в норме`,
  lapsed: (reading) => `${reading}; условие контроля снято`,
  abnormal: (reading) => `${reading} — аварийное состояние`,
  stuck: (reading, time) => `${reading} — не меняется уже ${time.replace(/\D+$/, (unit) => ` ${RUSSIAN_SPANS[unit]}`)}`,
  fast: (reading, side, rate, limit) =>
    `${reading} — ${side === 'above' ? 'растёт' : 'падает'} со скоростью ${rate}, быстрее предела ${limit}`,
  doubtful: (reason) => `; показание сомнительно: ${reason}`,
  input: (what, cause) => (cause ? `${what} — нет показаний: ${cause}` : `${what} — показания восстановлены`),
  absent: 'прибор не выдаёт это значение; датчик отсутствует или выключен',
  device: (device, cause) => `Прибор ${device} ${cause ? `не даёт показаний: ${cause}` : 'снова на связи'}`,
  line: (bus, cause) => `Линия ${bus} ${cause ? `потеряна: ${cause}` : 'восстановлена'}`,
  allSilent: 'не отвечает ни один прибор',
  worker: (bus, cause) => `Линия ${bus} ${cause ? `не опрашивается: ${cause}` : 'снова опрашивается'}`,
  journal: (bus, cause) => `Журнал линии ${bus}: ${cause ? `сбой: ${cause}` : 'работа восстановлена'}`,
  clock: (bus, cause) => `Часы узла линии ${bus} ${cause ? `идут неверно: ${cause}` : 'снова идут верно'}`,
  recipient: (id, cause) => `Получатель ${id} ${cause ? `не получает тревоги: ${cause}` : 'снова получает тревоги'}`,
  stores: {
    influx: 'InfluxDB',
    redis: 'Redis',
    history: 'Встроенная история',
    journals: 'Журнал главного процесса',
    disk: 'Диск',
  },
  store: (store, cause) => `${store}: ${cause ? `сбой: ${cause}` : 'работа восстановлена'}`,
  leak: (tank, rate) => `${tank}: ${rate === undefined ? 'убыль прекратилась' : `убыль в покое, около ${rate} л/ч`}`,
  heartbeat: (cause) => `Контрольный сигнал ${cause ? `не доходит: ${cause}` : 'снова доходит'}`,
  reload: (cause) => (cause ? `Новая конфигурация отклонена, действует прежняя: ${cause}` : 'Конфигурация применена'),
  removed: (alarm) => `Тревога ${alarm} удалена из конфигурации`,
};

export const PHRASES = { en, ru };
