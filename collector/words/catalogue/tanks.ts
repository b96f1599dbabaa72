/** Why a tank's figure is bad or uncertain. */
import { roundedToShow } from '../numbers.ts';
import type { Catalogue, Words } from '../words.ts';

const CURVES = { table: 'градуировочной таблицы', geometry: 'геометрии резервуара' };
const GROUPS = { refined: 'нефтепродуктов', crude: 'нефти', lubricant: 'масел', lpg: 'СУГ' };

export const TANKS = {
  not_read_yet: () => ({ en: 'not read yet', ru: 'показаний ещё не было' }),
  stale: () => ({ en: 'stale', ru: 'показание устарело' }),
  input_unread: (key: string) => ({ en: `${key} has not been read`, ru: `от ${key} ещё не было показаний` }),
  input_stale: (key: string) => ({ en: `${key} is stale`, ru: `показание ${key} устарело` }),
  wrong_unit: (device: string, shown: string, needed: Words) => ({
    en: `${device} shows ${shown}, but ${needed.en} is needed`,
    ru: `${device} показывает ${shown}, а нужны ${needed.ru}`,
  }),
  none_entered: () => ({ en: 'none has been entered', ru: 'значение не введено' }),
  entered_long_ago: (time: Words) => ({ en: `entered over ${time.en} ago`, ru: `введено более ${time.ru} назад` }),
  entered_in_future: () => ({
    en: 'entered at a time that the clock has not reached',
    ru: 'время ввода позже, чем показывают часы',
  }),
  not_computable: () => ({ en: 'it cannot be worked out', ru: 'не удаётся рассчитать' }),
  no_temperature: () => ({ en: 'the tank has no temperature', ru: 'температура в резервуаре не измеряется' }),
  uncorrected_density: (at: number) => ({
    en: `the tank has no temperature, so this is the density at ${at} °C`,
    ru: `температура в резервуаре не измеряется, поэтому это плотность при ${at} °C`,
  }),
  outside_curve: (of: 'level' | 'water', mm: number, curve: keyof typeof CURVES, lowest: number, highest: number) => ({
    en: `the ${of === 'water' ? 'water ' : ''}level of ${roundedToShow(mm, 'mm', [lowest, highest])} mm is outside the ${curve}, which runs from ${lowest} to ${highest} mm`,
    ru: `уровень ${of === 'water' ? 'воды ' : ''}${roundedToShow(mm, 'mm', [lowest, highest])} мм вне пределов ${CURVES[curve]}, от ${lowest} до ${highest} мм`,
  }),
  water_trace: () => ({
    en: 'the water lies below the first row of the table',
    ru: 'уровень воды ниже первой строки таблицы',
  }),
  water_above_level: () => ({ en: 'the water level is above the level', ru: 'уровень воды выше общего уровня' }),
  no_capacity: () => ({ en: 'the capacity is not set', ru: 'вместимость не задана' }),
  no_thermometer_submerged: () => ({
    en: 'no thermometer is in the product',
    ru: 'в продукте нет ни одного термометра',
  }),
  thermometer_failed: () => ({
    en: 'a thermometer in the product has failed',
    ru: 'отказал один из термометров в продукте',
  }),
  temperature_not_covered: (of: 'product' | 'density', celsius: number, coldest: number, hottest: number) => ({
    en: `the ${of === 'density' ? "density's " : ''}temperature, ${celsius} °C, is outside ${coldest} to ${hottest} °C`,
    ru: `температура ${of === 'density' ? 'измерения плотности ' : ''}${celsius} °C вне пределов от ${coldest} до ${hottest} °C`,
  }),
  density_not_covered: (
    { density, at }: { density: number; at: number },
    group: keyof typeof GROUPS,
    standard: string,
    { from, to, base }: { from?: number; to?: number; base: string },
  ) => ({
    en: `the density, ${density} kg/m³ at ${at} °C, is outside the ${group} range of ${standard}, ${from} to ${to} kg/m³ at ${base}`,
    ru: `плотность ${density} кг/м³ при ${at} °C вне пределов ${standard} для ${GROUPS[group]}, от ${from} до ${to} кг/м³ при ${base}`,
  }),
  direction_changed: () => ({ en: 'the direction has just changed', ru: 'направление только что изменилось' }),
} satisfies Catalogue;
