import type { Catalogue, Words } from '../words.ts';

const RUSSIAN_QUANTITIES = {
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
  gas_range: 'диапазон загазованности',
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
  water: 'уровень воды',
  air: 'температура воздуха',
  thermometer: 'термометр',
  capacity: 'вместимость',
  total_volume: 'общий объём',
  water_volume: 'объём воды',
  moving: 'движение',
  mean_level: 'средний уровень',
  float_depth: 'погружение поплавка',
  coolant_level: 'уровень тосола',
  limit_level: 'предельный уровень',
  temperature_height: 'высота термометра',
  density_height: 'высота плотномера',
  density_depth: 'глубина плотномера',
  standard_volume: 'приведённый объём',
  net_mass: 'масса нетто',
  sediment: 'массовая доля балласта',
  mass_in_air: 'масса в воздухе',
  vapour_mass: 'масса паровой фазы',
  total_mass: 'масса с паровой фазой',
  roof_volume: 'поправка на понтон',
  standard_density: 'приведённая плотность',
  surface_density: 'плотность у поверхности',
  vapour_density: 'плотность паровой фазы',
  min_temperature: 'наименьшая температура',
  max_temperature: 'наибольшая температура',
  surface_temperature: 'температура у поверхности',
  vapour_temperature: 'температура паровой фазы',
  coolant_temperature: 'температура тосола',
  density_temperature: 'температура плотномера',
  hydrostatic_pressure: 'гидростатическое давление',
  limit_state: 'состояние сигнализатора',
  relay_source: 'источник реле',
  input: 'вход',
  regulator: 'регулятор',
  output: 'выход',
};

type Base = keyof typeof RUSSIAN_QUANTITIES;

/** Every quantity of a reading, a figure or a tank's input must be one of these, which is what gives it a Russian name. */
export type NamedQuantity = Base | `${Base}_${number}`;

const RUSSIAN_UNITS: Record<string, string> = {
  mm: 'мм',
  m3: 'м³',
  kg: 'кг',
  'kg/m3': 'кг/м³',
  kPa: 'кПа',
  'm3/h': 'м³/ч',
  min: 'мин',
  '%LEL': '% НКПР',
  // What panel meters and declared instruments commonly name as their own.
  ...{ A: 'А', mA: 'мА', kA: 'кА', V: 'В', mV: 'мВ', kV: 'кВ', W: 'Вт', kW: 'кВт', kWh: 'кВт·ч', Hz: 'Гц' },
  ...{ Pa: 'Па', MPa: 'МПа', bar: 'бар', m: 'м', cm: 'см', l: 'л', L: 'л', t: 'т', 't/h': 'т/ч', rpm: 'об/мин' },
};

export const QUANTITIES = {
  quantity(quantity: NamedQuantity) {
    const [, base = '', point = ''] = /^(.+?)(?:_(\d+))?$/.exec(quantity) ?? [];
    return {
      en: quantity.replaceAll('_', ' ').replace(/ hh$/, ' HH'),
      ru: `${RUSSIAN_QUANTITIES[base as Base] ?? base} ${point}`.trim(),
    };
  },
  unit: (unit: string) => ({ en: unit, ru: RUSSIAN_UNITS[unit] ?? unit }),
  amount: (value: number, unit: Words) => ({ en: `${value} ${unit.en}`.trim(), ru: `${value} ${unit.ru}`.trim() }),
  per_minute: (amount: Words) => ({ en: `${amount.en}/min`, ru: `${amount.ru}/мин` }),
} satisfies Catalogue;
