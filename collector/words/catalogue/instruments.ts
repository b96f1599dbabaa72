import type { Catalogue, Words } from '../words.ts';

const withComma = (decimal: number | string) => String(decimal).replace('.', ',');

export const INSTRUMENTS = {
  // Any instrument.
  reading_not_finite: (sent: string) => ({
    en: `the instrument sent ${sent}, which is not a value`,
    ru: `прибор передал ${sent} вместо значения`,
  }),
  driver_error: (cause: Words) => ({ en: `driver error: ${cause.en}`, ru: `ошибка драйвера: ${cause.ru}` }),
  reading_no_value_marker: () => ({
    en: 'the instrument sent its "no value" marker',
    ru: 'прибор передал признак «нет значения»',
  }),
  reading_not_bcd: (sent: string) => ({
    en: `the instrument sent ${sent}, which is not decimal digits; check "type"`,
    ru: `прибор передал ${sent}, а это не десятичные цифры; проверьте "type"`,
  }),
  reading_status: (address: number, bit: number | undefined, code: number) => ({
    en: `the status at address ${address}${bit === undefined ? '' : `, bit ${bit},`} is ${code}`,
    ru: `состояние по адресу ${address}${bit === undefined ? '' : `, бит ${bit},`} равно ${code}`,
  }),
  reading_torn: () => ({
    en: 'the value kept changing between the reads of its parts; raise "maxCount" if the device allows it',
    ru: 'значение всё время менялось между чтениями его частей; увеличьте "maxCount", если прибор это допускает',
  }),
  instrument_clock_impossible: (bytes: string) => ({
    en: `its clock shows an impossible date (${bytes})`,
    ru: `часы прибора показывают несуществующую дату (${bytes})`,
  }),

  // PIU. The two about the current serve for any 4–20 mA loop.
  piu_range_unusable: (range: string) => ({
    en: `the range (hmax) is set to ${range}`,
    ru: `диапазон (hmax) задан равным ${range}`,
  }),
  piu_loop_broken: (current: string) => ({
    en: `broken loop: the loop current is ${current} mA`,
    ru: `обрыв токовой петли: ток ${withComma(current)} мА`,
  }),
  piu_out_of_range: (current: string) => ({
    en: `out of range: the loop current is ${current} mA`,
    ru: `вне диапазона: ток в петле ${withComma(current)} мА`,
  }),
  piu_no_length_unit: () => ({
    en: 'the display setting names no unit of length; set levelUnit',
    ru: 'в настройке индикации не выбрана единица длины; задайте levelUnit',
  }),

  // Shch panel meters.
  shch_rom_fault: () => ({ en: 'ROM fault', ru: 'неисправность ПЗУ' }),
  shch_ram_fault: () => ({ en: 'RAM fault', ru: 'неисправность ОЗУ' }),
  shch_eeprom_fault: () => ({ en: 'EEPROM fault', ru: 'неисправность EEPROM' }),
  shch_display_fault: () => ({ en: 'display fault', ru: 'неисправность индикатора' }),
  shch_input_broken: () => ({
    en: 'broken loop: the input signal is far below its range',
    ru: 'обрыв цепи: входной сигнал намного ниже своего диапазона',
  }),
  shch_out_of_range: (low: number, high: number) => ({
    en: `out of range: the meter measures from ${low} to ${high}`,
    ru: `вне диапазона: прибор измеряет от ${withComma(low)} до ${withComma(high)}`,
  }),
  shch_scale_changing: () => ({
    en: "the meter's scale is being changed",
    ru: 'шкалу прибора сейчас перенастраивают',
  }),
  shch_shows_signal: () => ({
    en: 'the meter shows its raw input signal, whose unit it does not report',
    ru: 'прибор показывает входной сигнал и не сообщает его единицу измерения',
  }),
  shch_scale_unknown: (type: number) => ({
    en: `the meter shows the unknown scale type ${type}, whose unit it does not report`,
    ru: `у прибора неизвестный тип шкалы ${type}, и он не сообщает её единицу измерения`,
  }),

  // STRUNA+, in the terms of its tables 7.5 and 7.13.
  struna_status: (code: string) => ({ en: `status ${code}`, ru: `состояние параметра ${code}` }),
  struna_out_of_range: () => ({ en: 'out of range', ru: 'вне диапазона' }),
  struna_element_broken: () => ({ en: 'sensing element broken', ru: 'обрыв чувствительного элемента' }),
  struna_not_calibrated: () => ({ en: 'not calibrated', ru: 'нет градуировки' }),
  struna_sensor_not_ready: () => ({ en: 'sensor not ready', ru: 'датчик не готов' }),
  struna_no_float: () => ({ en: 'no float', ru: 'нет поплавка' }),
  struna_sensor_error: () => ({ en: 'sensor error', ru: 'ошибка датчика' }),
  struna_no_sensor_number: () => ({ en: 'no sensor number', ru: 'нет номера датчика' }),
  struna_calculation_error: () => ({ en: 'calculation error', ru: 'ошибка вычисления' }),
  struna_level_below_densitometer: () => ({
    en: 'the level is below the densitometer',
    ru: 'уровень ниже датчика плотности',
  }),
  struna_module_not_ready: () => ({ en: 'measuring module not ready', ru: 'МИП не готов' }),
  struna_controller_not_ready: () => ({ en: 'controller not ready', ru: 'КИ не готов' }),
  struna_no_sensor_link: () => ({ en: 'no link with the sensor', ru: 'нет связи с датчиком' }),
  struna_not_ready: () => ({ en: 'not ready', ru: 'не готов' }),
  struna_no_unit_link: () => ({ en: 'no link with the distribution unit', ru: 'ошибка связи с БР' }),
  struna_not_initialised: () => ({ en: 'sensor not initialised', ru: 'датчик не инициализирован' }),
  struna_no_device_link: () => ({ en: 'no link with the device', ru: 'ошибка связи с устройством' }),
  struna_no_unit_link_for_type: () => ({
    en: 'no link with the distribution unit while finding the channel type',
    ru: 'ошибка связи с БР на этапе определения ТОД',
  }),
  struna_configuration_write: () => ({ en: 'configuration write error', ru: 'ошибка записи конфигурации' }),
  struna_configuration_read: () => ({ en: 'configuration read error', ru: 'ошибка чтения конфигурации' }),
  struna_channel_off: () => ({ en: 'channel switched off', ru: 'канал выключен' }),
  struna_other_channel: (selected: number, answered: number) => ({
    en: `channel ${selected} was selected, but channel ${answered} answered`,
    ru: `выбран канал ${selected}, а ответил канал ${answered}`,
  }),
  struna_other_probe: (answered: string, own: string) => ({
    en: `probe "${answered}" answered in place of probe "${own}"`,
    ru: `вместо ППП «${own}» ответил ППП «${answered}»`,
  }),
  struna_gas_over_range: () => ({
    en: 'over 100 %: the true concentration may be higher',
    ru: 'более 100 %: действительная концентрация может быть выше',
  }),
  struna_channel_type_unknown: (type: number) => ({
    en: `unknown channel type ${type}`,
    ru: `неизвестный тип канала (ТОД) ${type}`,
  }),
  struna_other_section: (section: number) => ({ en: `section ${section} answered`, ru: `ответила секция ${section}` }),

  // UVP-02, in the terms of its table Г.1.
  uvp_error: (code: number, meaning: Words) => ({
    en: `error ${code}: ${meaning.en}`,
    ru: `ошибка ${code}: ${meaning.ru}`,
  }),
  uvp_gauge_warning: (code: number) => ({
    en: `the gauge reports code ${code}, which is not critical`,
    ru: `первичный преобразователь выдал код ${code}, это не критическая неисправность`,
  }),
  uvp_error_undocumented: () => ({ en: 'not in the manual', ru: 'не описана в руководстве' }),
  uvp_gauge_unpowered: () => ({
    en: 'the gauge has no power: overcurrent protection tripped',
    ru: 'нет питания первичного преобразователя: сработала токовая защита',
  }),
  uvp_gauge_silent: () => ({ en: 'the gauge does not answer', ru: 'нет ответа от первичного преобразователя' }),
  uvp_gauge_reply_unknown: () => ({
    en: "the gauge's reply was not recognised",
    ru: 'ответ первичного преобразователя не опознан',
  }),
  uvp_gauge_critical: () => ({
    en: 'critical fault in the gauge',
    ru: 'критическая неисправность первичного преобразователя',
  }),
  uvp_gauge_mismatch: () => ({
    en: 'the gauge does not match the firmware',
    ru: 'тип первичного преобразователя не соответствует программному обеспечению прибора',
  }),
  uvp_gauge_out_of_range: () => ({
    en: "the gauge's data are out of range",
    ru: 'данные первичного преобразователя вне допустимого диапазона',
  }),
  uvp_reports_error: (code: number) => ({
    en: `the instrument reports error ${code}`,
    ru: `прибор сообщает об ошибке ${code}`,
  }),
  uvp_temperature_out_of_range: (celsius: number) => ({
    en: `${celsius} °C is outside the thermometer's range`,
    ru: `${withComma(celsius)} °C — вне диапазона датчика температуры`,
  }),
  uvp_mass_from_entered_density: () => ({
    en: 'worked out from a density entered on the instrument',
    ru: 'рассчитано по плотности, введённой в прибор',
  }),
  uvp_density_entered: () => ({ en: 'entered on the instrument, not measured', ru: 'введено в прибор, а не измерено' }),
  uvp_no_thermometer_submerged: () => ({
    en: 'no thermometer is in the product',
    ru: 'ни один датчик температуры не погружён в продукт',
  }),
  uvp_not_a_column: () => ({
    en: 'the reply is not a column of the table',
    ru: 'ответ не является столбцом тарировочной таблицы',
  }),
  uvp_columns_differ: () => ({
    en: 'the columns of the table differ in length',
    ru: 'столбцы тарировочной таблицы разной длины',
  }),
  uvp_write_refused: (result: number) => ({
    en: `the write was answered with ${result}, not 0`,
    ru: `в ответ на запись получен код ${result} вместо 0`,
  }),
  uvp_other_value: (asked: number, came: number) => ({
    en: `value ${asked} was asked for, but value ${came} came`,
    ru: `запрошен параметр ${asked}, а получен параметр ${came}`,
  }),
} satisfies Catalogue;
