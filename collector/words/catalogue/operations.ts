/** Tank states and plans: their entries, refusals and alarms. */
import { limitInRussian } from '../limit-names.ts';
import type { Catalogue, Words } from '../words.ts';

type Direction = 'receipt' | 'dispatch';

const STATES = {
  idle: { en: 'idle', ru: 'хранение' },
  open: { en: 'open', ru: 'в работе' },
  repair: { en: 'under repair', ru: 'ремонт' },
  auto: { en: 'as the site file says', ru: 'по файлу объекта' },
};

const ENTRIES = {
  entered_state: (state: keyof typeof STATES) => ({
    en: `state: ${STATES[state].en}`,
    ru: `режим: ${STATES[state].ru}`,
  }),
  plan_name(direction: Direction, isLevel: boolean, target: Words, other?: string) {
    const [ru, enWay, ruWay] =
      direction === 'receipt' ? ['приём', 'from tank', 'из резервуара'] : ['отпуск', 'into tank', 'в резервуар'];
    return {
      en: `${direction} ${isLevel ? 'to the level' : 'of'} ${target.en}${other ? ` ${enWay} ${other}` : ''}`,
      ru: `${ru} ${isLevel ? 'до уровня ' : ''}${target.ru}${other ? ` ${ruWay} ${other}` : ''}`,
    };
  },
  entered_plan: (plan: Words, override?: string) => ({
    en: `plan: ${plan.en}${override ? `, past a limit because: ${override}` : ''}`,
    ru: `план: ${plan.ru}${override ? `, с выходом за уставку по причине: ${override}` : ''}`,
  }),
  entered_finish: () => ({ en: 'the end of the plan', ru: 'план завершён' }),
  entered_stop: () => ({ en: 'confirmation that the flow has stopped', ru: 'остановка перекачки подтверждена' }),
  level_at: (level: Words) => ({ en: `level ${level.en}`, ru: `уровень ${level.ru}` }),
  side_moved: (tank: string, direction: Direction, amounts: Words) => ({
    en: `${tank} ${direction === 'receipt' ? 'took' : 'gave'} ${amounts.en}`,
    ru: `${tank} ${direction === 'receipt' ? 'принял' : 'отдал'} ${amounts.ru}`,
  }),
};

const REFUSED = {
  entry_duration_invalid: (field: string, typed: string) => ({
    en: `${field}: expected a time from 1m to 24h, such as 10m, found "${typed}"`,
    ru: `поле ${field}: нужно время от 1 минуты до 24 часов`,
  }),
  state_while_moving: (tank: string, flow: number) => ({
    en: `tank ${tank} is ${flow > 0 ? 'filling' : 'emptying'} at ${Math.abs(flow)} m3/h`,
    ru: `в резервуаре ${tank} идёт ${flow > 0 ? 'приём' : 'отпуск'}, ${Math.abs(flow)} м³/ч`,
  }),
  plan_in_the_way: (tank: string, entry: string) => ({
    en: `tank ${tank} has a plan, entry ${entry}; finish or cancel that first`,
    ru: `у резервуара ${tank} есть план; сначала завершите или отмените его`,
  }),
  plan_is_finished: (entry: string) => ({
    en: `that plan was finished by entry ${entry}; cancel that first`,
    ru: 'этот план уже завершён; сначала отмените запись о его завершении',
  }),
  plan_under_repair: (tank: string) => ({ en: `tank ${tank} is under repair`, ru: `резервуар ${tank} в ремонте` }),
  plan_one_target: () => ({
    en: 'give exactly one target: level, volume or mass',
    ru: 'укажите ровно одну цель: уровень, объём или массу',
  }),
  plan_other_tank: () => ({
    en: 'a receipt may have "from" and a dispatch "to"; a transfer needs one of them, and it must be another tank',
    ru: 'у приёма можно указать, откуда идёт продукт, у отпуска — куда; для перекачки нужен второй резервуар',
  }),
  plan_line_alone: () => ({
    en: 'lineFill goes with a transfer between two tanks',
    ru: 'вместимость трубопровода задаётся только для перекачки между резервуарами',
  }),
  plan_wrong_side: (tank: string, direction: Direction, level: Words) => ({
    en: `the target of a ${direction} must lie ${direction === 'receipt' ? 'above' : 'below'} the level, and that of tank ${tank} is ${level.en}`,
    ru: `цель ${direction === 'receipt' ? 'приёма должна быть выше' : 'отпуска должна быть ниже'} уровня, а в резервуаре ${tank} он ${level.ru}`,
  }),
  plan_too_much: (tank: string, direction: Direction, wanted: Words, most: Words) => ({
    en: `that is ${wanted.en}, and tank ${tank} ${direction === 'receipt' ? 'has room for' : 'holds'} only ${most.en}`,
    ru: `это ${wanted.ru}, а в резервуаре ${tank} ${direction === 'receipt' ? 'свободно' : 'есть'} только ${most.ru}`,
  }),
  plan_lacks_figure: (tank: string, figure: Words) => ({
    en: `tank ${tank} has no ${figure.en} to measure the target by`,
    ru: `у резервуара ${tank} нет величины «${figure.ru}», чтобы отмерить цель`,
  }),
  plan_passes_limit: (tank: string, level: Words, limit: string, mark: Words) => ({
    en: `that would take tank ${tank} to ${level.en}, past its ${limit} of ${mark.en}; to go ahead, give the reason as override`,
    ru: `уровень в резервуаре ${tank} дойдёт до ${level.ru}, за уставку ${limitInRussian(limit)} (${mark.ru}); чтобы продолжить, укажите причину выхода за уставку`,
  }),
  plan_unchecked: (tank: string) => ({
    en: `tank ${tank} has no level or volume to check the plan against`,
    ru: `у резервуара ${tank} нет уровня или объёма, чтобы проверить план`,
  }),
  plan_two_products: (from: string, given: string, to: string, held: string) => ({
    en: `tank ${from} holds ${given}, and tank ${to} holds ${held}`,
    ru: `в резервуаре ${from} — ${given}, а в резервуаре ${to} — ${held}`,
  }),
  plan_too_small: (tank: string, mm: number) => ({
    en: `that moves the level of tank ${tank} by less than ${mm} mm`,
    ru: `уровень в резервуаре ${tank} изменится меньше чем на ${mm} мм`,
  }),
  finish_before_plan: (entry: string) => ({
    en: `the plan, entry ${entry}, had not begun by then`,
    ru: 'к тому времени план ещё не начался',
  }),
  repair_holds: (alarm: string) => ({
    en: `alarm ${alarm} is out of service for as long as its tank is under repair`,
    ru: 'тревога выведена из работы, пока её резервуар в ремонте',
  }),
};

const ALARMS = {
  /** Stored comments are recognised by this, so its words must not change. */
  out_for_repair: () => ({ en: 'automatic: the tank is under repair', ru: 'автоматически: резервуар в ремонте' }),
  level_stands: (level: Words, flow: number) => ({
    en: `the level has stopped at ${level.en} while ${flow > 0 ? 'filling' : 'emptying'} at ${Math.abs(flow)} m3/h`,
    ru: `уровень остановился на ${level.ru} при ${flow > 0 ? 'приёме' : 'отпуске'} с расходом ${Math.abs(flow)} м³/ч`,
  }),
  level_not_started: (level: Words, minutes: number) => ({
    en: `the level is still at ${level.en}, though the plan has waited ${minutes} min`,
    ru: `уровень по-прежнему ${level.ru}, хотя план ждёт уже ${minutes} мин`,
  }),
  stuck_because: (cause: 'limit' | 'pump' | 'plan') =>
    ({
      limit: { en: 'nobody has confirmed the stop', ru: 'остановку никто не подтвердил' },
      pump: { en: 'the signal says that the flow goes on', ru: 'по сигналу перекачка продолжается' },
      plan: { en: 'the plan is short of its target', ru: 'цель плана не достигнута' },
    })[cause],
  stuck_would_be: (level: Words, top?: Words, minutes?: number) => ({
    en: `if the gauge has stuck, the level is ${level.en} by now${top ? `, and reaches ${top.en} in ${minutes} min` : ''}`,
    ru: `если уровнемер завис, уровень уже ${level.ru}${top ? ` и дойдёт до ${top.ru} через ${minutes} мин` : ''}`,
  }),
  stuck_over: (end: 'moved' | 'person' | 'signal' | 'plan') =>
    ({
      moved: { en: 'the level moves again', ru: 'уровень снова меняется' },
      person: { en: 'the stop has been confirmed', ru: 'остановка подтверждена' },
      signal: { en: 'the signal shows that the flow has stopped', ru: 'по сигналу перекачка остановлена' },
      plan: { en: 'no plan needs the level to move', ru: 'план больше не требует изменения уровня' },
    })[end],
  target_near: (plan: Words, minutes: number) => ({
    en: `the ${plan.en} reaches its target in about ${minutes} min; stop it there, and finish the plan`,
    ru: `${plan.ru}: до цели около ${minutes} мин; остановите перекачку и завершите план`,
  }),
  target_reached: (plan: Words) => ({
    en: `the ${plan.en} is at its target; stop it, and finish the plan`,
    ru: `${plan.ru}: цель достигнута; остановите перекачку и завершите план`,
  }),
  target_unmeasured: (plan: Words) => ({
    en: `the ${plan.en} is under way, but its amount cannot be measured, so its target is not watched`,
    ru: `${plan.ru}: перекачка идёт, но количество измерить нельзя, и цель не контролируется`,
  }),
  target_passed: (plan: Words, excess: Words) => ({
    en: `the ${plan.en} has passed its target by ${excess.en}`,
    ru: `${plan.ru}: цель превышена на ${excess.ru}`,
  }),
  target_ahead: (plan: Words, left: Words) => ({
    en: `the ${plan.en} has ${left.en} to go`,
    ru: `${plan.ru}: осталось ${left.ru}`,
  }),
  wrong_direction: (direction: Direction, by: Words) => ({
    en: `a ${direction} is planned, but the level has ${direction === 'receipt' ? 'fallen' : 'risen'} by ${by.en}`,
    ru: `запланирован ${direction === 'receipt' ? 'приём, но уровень упал' : 'отпуск, но уровень вырос'} на ${by.ru}`,
  }),
  right_direction: () => ({ en: 'the level moves as planned', ru: 'уровень меняется по плану' }),
  sides_compared: (isApart: boolean, given: Words, to: string, taken: Words) => ({
    en: `it has given ${given.en}, ${isApart ? 'but' : 'and'} tank ${to} has taken ${taken.en}`,
    ru: `отдано ${given.ru}, ${isApart ? 'но' : 'и'} резервуар ${to} принял ${taken.ru}`,
  }),
  plan_over: () => ({ en: 'the plan has ended', ru: 'план закрыт' }),
};

export const OPERATIONS = { ...ENTRIES, ...REFUSED, ...ALARMS } satisfies Catalogue;
