/** Roofs, vapour, sediment, and tables that have dates. */
import type { Catalogue } from '../words.ts';

/** From 2026-03-01, with or without a time. */
const dotted = (day: string) => day.replace(/^(\d+)-(\d+)-(\d+)/, '$3.$2.$1');

export const VOLUMES = {
  roof_in_critical_zone: (from: number, to: number) => ({
    en: `the floating roof is in its critical zone, ${from} to ${to} mm`,
    ru: `понтон или плавающая крыша в зоне всплытия, от ${from} до ${to} мм`,
  }),
  roof_without_density: () => ({
    en: 'the density is not known, so what the floating roof displaces is estimated',
    ru: 'плотность неизвестна, поэтому поправка на понтон или плавающую крышу приблизительна',
  }),
  vapour_estimated: () => ({
    en: "the vapour's density is estimated, as that of propane and butane",
    ru: 'плотность паровой фазы оценена как для смеси пропана и бутана',
  }),
  vapour_unknown: () => ({
    en: "the vapour's density is not measured, and an estimate needs the liquid's density and temperature",
    ru: 'плотность паровой фазы не измеряется, а для её оценки нужны плотность и температура жидкости',
  }),
  no_liquid: (celsius: number) => ({
    en: `a gas so light is no liquid at ${celsius} °C`,
    ru: `столь лёгкий газ при ${celsius} °C не бывает жидким`,
  }),
  density_not_correctable: (at: number) => ({
    en: `no standard corrects this product for temperature, so this is the density at ${at} °C`,
    ru: `для этого продукта нет методики приведения по температуре, поэтому это плотность при ${at} °C`,
  }),
  product_unrecognised: (name: string) => ({
    en: `"${name}" is no name that Tankwatch knows, so it is corrected for temperature as refined oil unless its group is given`,
    ru: `название «${name}» не распознано: если не указать группу, плотность будет приводиться как для нефтепродукта`,
  }),
  sediment_not_used: (tank: string) => ({
    en: `tank ${tank} has no net mass; first set its sedimentAndWater to "entered", or to a usual per cent`,
    ru: `для резервуара ${tank} масса нетто не рассчитывается; сначала задайте sedimentAndWater: entered`,
  }),
  table_not_yet_valid: (file: string, day: string) => ({
    en: `the earliest calibration table, ${file}, is valid only from ${day}`,
    ru: `самая ранняя градуировочная таблица, ${file}, действует только с ${dotted(day)}`,
  }),
  table_expires: (file: string, day: string) => ({
    en: `the calibration table ${file} is valid only until ${day}`,
    ru: `срок действия градуировочной таблицы ${file} истекает ${dotted(day)}`,
  }),
  table_expired: (file: string, day: string) => ({
    en: `the calibration table ${file} was valid until ${day}, and is still in use`,
    ru: `срок действия градуировочной таблицы ${file} истёк ${dotted(day)}, а она всё ещё используется`,
  }),
  table_valid: () => ({ en: 'the calibration table is valid', ru: 'градуировочная таблица действительна' }),
  adjusted_dated_table: (file: string, day?: string) => ({
    en: `the calibration table ${file}${day ? `, valid from ${day}` : ''}`,
    ru: `градуировочная таблица ${file}${day ? `, действует с ${dotted(day)}` : ''}`,
  }),
  adjusted_roof: () => ({
    en: 'new terms for the floating roof',
    ru: 'новые параметры понтона или плавающей крыши',
  }),
  adjusted_sediment: (from: number, to: number) => ({
    en: `sediment and water changed from ${from} to ${to} %`,
    ru: `массовая доля балласта изменилась с ${from} на ${to} %`,
  }),
} satisfies Catalogue;
