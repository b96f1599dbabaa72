/** What cannot be meant in a site file. `settings` are keys and values as the file has them, so that they can be found there. */
import type { Catalogue, Words } from '../words.ts';

const MISTAKEN_UNITS = {
  m: { en: 'metres', ru: 'метры' },
  cm: { en: 'centimetres', ru: 'сантиметры' },
  l: { en: 'litres', ru: 'литры' },
  t: { en: 'tonnes', ru: 'тонны' },
  'g/cm3': { en: 'g/cm3', ru: 'г/см³' },
  fraction: { en: 'a fraction', ru: 'долю единицы' },
};
export type MistakenUnit = keyof typeof MISTAKEN_UNITS;

/** One figure, or from the least to the greatest where tanks differ. */
function span(figures: number[], unit: Words): Words {
  const ends = [...new Set([Math.min(...figures), Math.max(...figures)])];
  return { en: `${ends.join(' to ')} ${unit.en}`.trim(), ru: `${ends.join('–')} ${unit.ru}`.trim() };
}

const M3 = { en: 'm3', ru: 'м³' };

export const DOUBTS = {
  doubt_extent(quantity: Words, end: 'lowest' | 'highest', bounds: number[], unit: Words, isOwn: boolean) {
    const { en, ru } = span(bounds, unit);
    const isTop = isOwn && end === 'highest';
    return {
      en: `the ${quantity.en} cannot be ${end === 'highest' ? 'above' : 'below'} ${en}${isTop ? ', the top of the table or geometry' : ''}`,
      ru: `${quantity.ru} не бывает ${end === 'highest' ? 'больше' : 'меньше'} ${ru}${isTop ? ' по таблице или размерам резервуара' : ''}`,
    };
  },
  doubt_never: (settings: Words, extent: Words) => ({
    en: `${settings.en} can never be reached, as ${extent.en}`,
    ru: `${settings.ru} — порог недостижим: ${extent.ru}`,
  }),
  doubt_always: (settings: Words, extent: Words) => ({
    en: `${settings.en} will always be passed, as ${extent.en}`,
    ru: `${settings.ru} — порог нарушен всегда: ${extent.ru}`,
  }),
  doubt_rate: (settings: Words) => ({
    en: `${settings.en} can never be reached, as that is more than the whole range in one minute`,
    ru: `${settings.ru} — порог недостижим: это больше всего диапазона за одну минуту`,
  }),
  doubt_unit: (settings: Words, mistaken: MistakenUnit, unit: Words) => ({
    en: `${settings.en} would seem to be ${mistaken === 'fraction' ? '' : 'in '}${MISTAKEN_UNITS[mistaken].en}, where ${unit.en} is needed`,
    ru: `${settings.ru} — похоже на ${MISTAKEN_UNITS[mistaken].ru}, а нужны ${unit.ru}`,
  }),
  doubt_unlikely: (settings: Words, unit: Words) => ({
    en: `${settings.en} is not likely; the unit is ${unit.en}`,
    ru: `${settings.ru} — значение неправдоподобно; единица — ${unit.ru}`,
  }),
  doubt_deadband: (settings: Words) => ({
    en: `${settings.en} can never clear, as the deadband is too wide`,
    ru: `${settings.ru} — тревога не снимется: зона возврата слишком широка`,
  }),
  doubt_delay: (settings: Words) => ({
    en: `${settings.en} holds back a critical high level for minutes; seconds are written as 5s`,
    ru: `${settings.ru} — аварийный уровень задерживается на минуты`,
  }),
  doubt_capacity(settings: Words, fulls: number[], isLitres: boolean) {
    const { en, ru } = span(fulls, M3);
    return {
      en: `${settings.en} is ${isLitres ? 'about 1000 times' : 'far from'} the top of the table or geometry, ${en}${isLitres ? ', so it would seem to be in litres, where m3 is needed' : ''}`,
      ru: `${settings.ru} — вместимость по таблице или размерам составляет ${ru}${isLitres ? '; похоже на литры, а нужны м³' : ''}`,
    };
  },
  doubt_no_high_limit: () => ({
    en: 'there is no high limit, so an overfill would raise no alarm; set HH under limits',
    ru: 'не задан верхний предел уровня, и перелив не вызовет тревоги; задайте HH в файле конфигурации',
  }),
  doubt_shared_source: (source: string) => ({
    en: `the source is the same, ${source}, and it can measure only one of them`,
    ru: `источник один и тот же, ${source}, а измерять он может только один резервуар`,
  }),
  path_escaped: () => ({
    en: 'a backslash in double quotes is an escape; put a Windows path in single quotes',
    ru: 'обратная косая черта в двойных кавычках — управляющий знак; заключите путь в одинарные кавычки',
  }),

  unguarded: (tanks: Words, count: number, cause: Words) => ({
    en: `${count > 1 ? `Tanks ${tanks.en} are` : `Tank ${tanks.en} is`} left unguarded by the site file: ${cause.en}`,
    ru: `${count > 1 ? `Резервуары ${tanks.ru} не защищены` : `Резервуар ${tanks.ru} не защищён`} из-за настроек: ${cause.ru}`,
  }),
  unguarded_over: (tanks: Words, count: number) => ({
    en: `${count > 1 ? 'Tanks' : 'Tank'} ${tanks.en}: the setting that was in doubt has been changed`,
    ru: `${count > 1 ? 'Резервуары' : 'Резервуар'} ${tanks.ru}: сомнительная настройка изменена`,
  }),

  own_figure_differs(tank: Words, quantity: Words, device: string, own: number, ours: number) {
    const [theirs, byTable] = [span([own], M3), span([ours], M3)];
    return {
      en: `${tank.en}: by instrument ${device} the ${quantity.en} is ${theirs.en}, but by the table or geometry ${byTable.en}; one of them is wrong, or belongs to another tank`,
      ru: `${tank.ru}: ${quantity.ru} по прибору ${device} — ${theirs.ru}, а по таблице или размерам — ${byTable.ru}; где-то ошибка или данные другого резервуара`,
    };
  },
  own_figures_agree: (tank: Words, device: string) => ({
    en: `${tank.en}: instrument ${device} agrees with the table or geometry`,
    ru: `${tank.ru}: прибор ${device} не расходится с таблицей или размерами`,
  }),
} satisfies Catalogue;
