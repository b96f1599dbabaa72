/** GAMMA-8MA, in the terms of its tables 2, 21 and 22. */
import type { Catalogue, Words } from '../words.ts';

const selected = (page: number): Words =>
  page === 0
    ? { en: 'page 0 is selected', ru: 'выбрана страница 0' }
    : { en: `archive page ${page} is selected`, ru: `выбрана страница архива ${page}` };

export const GAMMA = {
  gamma_sensor_diagnosis: (code: string) => ({ en: `sensor diagnosis ${code}`, ru: `код диагностики датчика ${code}` }),
  gamma_channel_diagnosis: (code: string) => ({
    en: `channel diagnosis ${code}`,
    ru: `код диагностики канала измерения ${code}`,
  }),
  gamma_command_unsupported: () => ({
    en: 'the sensor does not support the command',
    ru: 'датчик не поддерживает принятую команду',
  }),
  gamma_sensor_unsupported: () => ({
    en: 'the controller does not support this type of sensor',
    ru: 'тип датчика не поддерживается прибором',
  }),
  gamma_sensor_checksum: () => ({
    en: 'checksum error between the controller and the sensor',
    ru: 'ошибка контрольной суммы при обмене прибора с датчиком',
  }),
  gamma_sensor_timeout: () => ({
    en: 'the sensor does not answer the controller',
    ru: 'тайм-аут при обмене прибора с датчиком',
  }),
  gamma_sensor_test_failed: () => ({ en: 'the sensor failed its self-test', ru: 'тест датчика завершился со сбоем' }),
  gamma_sensor_failure: () => ({ en: 'sensor failure', ru: 'отказ датчика' }),
  gamma_not_ready: () => ({ en: 'the measurement is not ready yet', ru: 'измерение не готово' }),
  gamma_barrier_overheated: () => ({
    en: 'the sensor is powered off: its safety barrier overheated',
    ru: 'питание датчика отключено из-за перегрева барьера искробезопасности',
  }),
  gamma_channel_failure: () => ({ en: 'measuring channel failure', ru: 'сбой канала измерения' }),
  gamma_out_of_range: () => ({ en: 'the value is out of range', ru: 'значение вне диапазона' }),
  gamma_module_silent: () => ({
    en: 'the module is absent, or does not answer the controller',
    ru: 'отсутствует связь с модулем прибора',
  }),
  gamma_negative: () => ({
    en: 'the level or volume came out negative; check the mounting base and the calibration table',
    ru: 'получено отрицательное значение уровня или объёма; проверьте базу установки и градуировочную таблицу',
  }),
  gamma_sensor_absent: () => ({
    en: 'the controller finds no sensor on this channel: it is absent or has failed',
    ru: 'прибор не находит датчик в этом канале: он отсутствует или неисправен',
  }),
  gamma_frozen: () => ({
    en: "the controller's clock and values stand still, as they do while it works with a USB drive",
    ru: 'часы и значения прибора не обновляются, как при обмене с внешним накопителем',
  }),
  gamma_clock_stopped: () => ({
    en: "the controller's clock has stopped, so nothing shows that its values are fresh",
    ru: 'часы прибора остановились, поэтому актуальность его значений не подтверждена',
  }),
  gamma_typed_temperature: () => ({
    en: "rests on the temperature typed into the controller's settings: no working thermometer is bound",
    ru: 'использована температура из настроек прибора: исправный датчик температуры не привязан',
  }),
  gamma_typed_density: () => ({
    en: "rests on the density typed into the controller's settings: no working densitometer is bound, or the level is too low for it",
    ru: 'использована плотность из настроек прибора: исправный датчик плотности не привязан или уровень для него слишком мал',
  }),
  gamma_sources_unread: () => ({
    en: 'may rest on a typed-in temperature or density: their sources could not be read',
    ru: 'могли быть использованы температура или плотность из настроек: их привязку не удалось проверить',
  }),
  table_unfinished: () => ({
    en: 'the calibration table in the instrument is being written, or was left unfinished and must be written again',
    ru: 'градуировочная таблица в приборе записывается или осталась недописанной и должна быть записана заново',
  }),
  gamma_reply_not_live: () => ({
    en: 'the reply looks like archive bytes; another master may be switching the page',
    ru: 'ответ похож на данные архива; возможно, страницу переключает другое ведущее устройство',
  }),
  gamma_archive_unsteady: () => ({
    en: 'reads of the archive keep disagreeing; another master may be switching the page',
    ru: 'данные архива при повторном чтении не совпадают; возможно, страницу переключает другое ведущее устройство',
  }),
  gamma_module_unknown: (module: number, type: string) => ({
    en: `module ${module} is of the unknown type ${type}`,
    ru: `модуль ${module} имеет неизвестный тип ${type}`,
  }),
  gamma_page_not_live: (page: number) => ({
    en: `${selected(page).en}; live values need holding register 2 at 0`,
    ru: `${selected(page).ru}; для текущих значений в регистре хранения 2 должен быть 0`,
  }),
  gamma_page_changed: (page: number) => ({
    en: `${selected(page).en}; another master has changed it`,
    ru: `${selected(page).ru}; её сменило другое ведущее устройство`,
  }),
  gamma_write_ineffective: (register: number) => ({
    en: `the write to register ${register} did not take effect`,
    ru: `запись в регистр ${register} не выполнена`,
  }),
  gamma_archive_index_outside: (index: number) => ({
    en: `its archive index ${index} lies outside the archive`,
    ru: `индекс архива ${index} выходит за пределы архива`,
  }),
  gamma_archive_undiagnosed: () => ({
    en: 'from the archive, which keeps no diagnosis',
    ru: 'из архива, в котором диагностика не хранится',
  }),
} satisfies Catalogue;
