/** The texts of the alarms on Tankwatch's own sight and reach. One that is given no cause says that the trouble is over. */
import { type Catalogue, inEach, type Words } from '../words.ts';

const either = (cause: Words | undefined, trouble: Words, over: Words) =>
  cause ? inEach((language) => `${trouble[language]}: ${cause[language]}`) : over;

const STORES = {
  influx: { en: 'InfluxDB', ru: 'InfluxDB' },
  redis: { en: 'Redis', ru: 'Redis' },
  history: { en: 'The embedded history', ru: 'Встроенная история' },
  journals: { en: 'A journal of the hub', ru: 'Журнал главного процесса' },
  entered: { en: 'The file of entered values', ru: 'Файл введённых значений' },
  disk: { en: 'The disk', ru: 'Диск' },
};

export const BUILT_IN_ALARMS = {
  input_lost: (what: Words, cause?: Words) =>
    either(
      cause,
      { en: `${what.en} cannot be read`, ru: `${what.ru} — нет показаний` },
      { en: `${what.en} is being read again`, ru: `${what.ru} — показания восстановлены` },
    ),
  device_lost: (device: string, cause?: Words) =>
    either(
      cause,
      { en: `Device ${device} gives no readings`, ru: `Прибор ${device} не даёт показаний` },
      { en: `Device ${device} is back`, ru: `Прибор ${device} снова на связи` },
    ),
  line_lost: (bus: string, cause?: Words) =>
    either(
      cause,
      { en: `Line ${bus} is lost`, ru: `Линия ${bus} потеряна` },
      { en: `Line ${bus} is back`, ru: `Линия ${bus} восстановлена` },
    ),
  worker_lost: (bus: string, cause?: Words) =>
    either(
      cause,
      { en: `Bus ${bus} is not being polled`, ru: `Линия ${bus} не опрашивается` },
      { en: `Bus ${bus} is being polled again`, ru: `Линия ${bus} снова опрашивается` },
    ),
  journal_trouble: (bus: string, cause?: Words) =>
    either(
      cause,
      { en: `The journal of bus ${bus} is in trouble`, ru: `Журнал линии ${bus}: сбой` },
      { en: `The journal of bus ${bus} is sound again`, ru: `Журнал линии ${bus}: работа восстановлена` },
    ),
  host_clock_trouble: (bus: string, cause?: Words) =>
    either(
      cause,
      { en: `The clock of the host of bus ${bus} is wrong`, ru: `Часы узла линии ${bus} идут неверно` },
      { en: `The clock of the host of bus ${bus} is right again`, ru: `Часы узла линии ${bus} снова идут верно` },
    ),
  recipient_trouble: (id: string, cause?: Words) =>
    either(
      cause,
      { en: `Recipient ${id} is not getting alarms`, ru: `Получатель ${id} не получает тревоги` },
      { en: `Recipient ${id} is getting alarms again`, ru: `Получатель ${id} снова получает тревоги` },
    ),
  store_trouble: (store: keyof typeof STORES, cause?: Words) =>
    either(
      cause,
      { en: `${STORES[store].en} is in trouble`, ru: `${STORES[store].ru}: сбой` },
      { en: `${STORES[store].en} is working again`, ru: `${STORES[store].ru}: работа восстановлена` },
    ),
  report_trouble: (id: string, cause?: Words) =>
    either(
      cause,
      { en: `Report ${id} is not being mailed as it should`, ru: `Сбой рассылки отчёта ${id}` },
      { en: `Report ${id} is being mailed again`, ru: `Рассылка отчёта ${id} восстановлена` },
    ),
  heartbeat_trouble: (cause?: Words) =>
    either(
      cause,
      { en: 'The heartbeat is not getting through', ru: 'Контрольный сигнал не доходит' },
      { en: 'The heartbeat is getting through again', ru: 'Контрольный сигнал снова доходит' },
    ),
  reload_trouble: (cause?: Words) =>
    either(
      cause,
      {
        en: 'The new configuration was refused, and the old one stays in force',
        ru: 'Новая конфигурация отклонена, действует прежняя',
      },
      { en: 'The configuration is in force', ru: 'Конфигурация применена' },
    ),
  fallback_trouble: (cause?: Words) =>
    either(
      cause,
      {
        en: 'The site file cannot be used, so the last one that worked is in force',
        ru: 'Файл конфигурации непригоден, действует последний рабочий',
      },
      { en: 'The site file is in force again', ru: 'Файл конфигурации снова действует' },
    ),
  console_trouble: (cause?: Words) =>
    either(
      cause,
      { en: 'The console is not being served', ru: 'Пульт недоступен' },
      { en: 'The console is being served again', ru: 'Пульт снова доступен' },
    ),
  clock_trouble: (cause?: Words) =>
    either(
      cause,
      { en: 'Check the system clock', ru: 'Проверьте системные часы' },
      { en: 'The system clock is running steadily', ru: 'Системные часы идут без скачков' },
    ),

  unwatched: (tanks: Words, count: number, cause?: Words) =>
    count > 1
      ? either(
          cause,
          { en: `Tanks ${tanks.en} are not fully watched`, ru: `Резервуары ${tanks.ru} не под полным контролем` },
          { en: `Tanks ${tanks.en} are watched again`, ru: `Резервуары ${tanks.ru} снова под контролем` },
        )
      : either(
          cause,
          { en: `Tank ${tanks.en} is not fully watched`, ru: `Резервуар ${tanks.ru} не под полным контролем` },
          { en: `Tank ${tanks.en} is watched again`, ru: `Резервуар ${tanks.ru} снова под контролем` },
        ),
  unjudged: (alarm: string, cause?: Words) =>
    either(
      cause,
      { en: `Alarm ${alarm} is not being judged`, ru: `Условие тревоги ${alarm} не проверяется` },
      { en: `Alarm ${alarm} is being judged again`, ru: `Условие тревоги ${alarm} снова проверяется` },
    ),
  affecting: (what: Words, tanks: Words) => ({
    en: `${what.en}. Tanks affected: ${tanks.en}`,
    ru: `${what.ru}. Затронуты резервуары: ${tanks.ru}`,
  }),

  reading_absent: () => ({
    en: 'the instrument gives no such reading; the sensor is absent or switched off',
    ru: 'прибор не выдаёт это значение; датчик отсутствует или выключен',
  }),
  all_silent: () => ({ en: 'no device on it answers', ru: 'не отвечает ни один прибор' }),
  nothing_fresh: (source: string) => ({
    en: `no fresh reading comes from ${source}`,
    ru: `от ${source} нет свежих показаний`,
  }),
  clock_stepped: (seconds: number) => ({
    en: `it was set ${seconds > 0 ? 'forward' : 'back'} by ${span(seconds).en}`,
    ru: `они переведены ${seconds > 0 ? 'вперёд' : 'назад'} на ${span(seconds).ru}`,
  }),
  clock_doubted: (shown: string) => ({
    en: `it shows ${shown}, which is not likely, so records wait in the journals until it is put right or has stood for a while`,
    ru: `они показывают ${shown}, что маловероятно; записи ждут в журналах, пока часы не поправят или пока ход не подтвердится`,
  }),
  disk_not_answering: () => ({ en: 'the disk does not answer', ru: 'диск не отвечает' }),
  entered_file_lost: (file: string, count: number) => ({
    en: `${file} was deleted or damaged; the latest values (${count}) were written to it again`,
    ru: `${file} удалён или повреждён; последние значения (${count}) записаны в него заново`,
  }),
  alarm_states_rebuilt: () => ({
    en: 'the alarm states were lost with their journal, and were rebuilt from the history',
    ru: 'состояния тревог утрачены вместе с журналом и восстановлены по истории',
  }),
} satisfies Catalogue;

/** In the largest unit of which there are at least two. */
function span(seconds: number): Words {
  const units = [
    [86_400, 'd', 'сут'],
    [3600, 'h', 'ч'],
    [60, 'min', 'мин'],
  ] as const;
  const [size, en, ru] = units.find(([one]) => Math.abs(seconds) >= 2 * one) ?? [1, 's', 'с'];
  const count = Math.round(Math.abs(seconds) / size);
  return { en: `${count} ${en}`, ru: `${count} ${ru}` };
}
