/** The texts of the alarms on a tank that moves when it should not, or faster than it can. */
import type { Catalogue } from '../words.ts';

export const MOVEMENTS = {
  /** `rate` is mm/h and `flow` m³/h; both are positive for a gain. */
  idle_moving: (rate: number, flow?: number) => ({
    en: `it is idle, but is ${rate > 0 ? 'gaining' : 'losing'} about ${Math.abs(rate)} mm/h${flow ? ` (${Math.abs(flow)} m³/h)` : ''}`,
    ru: `${rate > 0 ? 'прибыль' : 'убыль'} при хранении, около ${Math.abs(rate)} мм/ч${flow ? ` (${Math.abs(flow)} м³/ч)` : ''}`,
  }),
  flow_impossible: (flow: number, most: number) => ({
    en: `it is ${flow > 0 ? 'gaining' : 'losing'} ${Math.abs(flow)} m³/h, though its greatest possible flow is ${most} m³/h`,
    ru: `${flow > 0 ? 'прибыль' : 'убыль'} ${Math.abs(flow)} м³/ч при наибольшем возможном расходе ${most} м³/ч`,
  }),
  movement_none: () => ({ en: 'no unplanned movement is seen', ru: 'незапланированного движения нет' }),
  movement_answered: () => ({
    en: 'an operator has changed its state, which ends the alarm on its unplanned movement',
    ru: 'оператор изменил состояние резервуара, и тревога о незапланированном движении снята',
  }),
  movement_over: (level: number) => ({
    en: `its unplanned movement was acknowledged and is over; the level is ${level} mm`,
    ru: `незапланированное движение квитировано и закончилось; уровень ${level} мм`,
  }),
  time_to_hh_handed_over: (alarm: string) => ({
    en: `the level stands, so the time to HH is not known; the alarm ${alarm} takes over`,
    ru: 'уровень не меняется, и время до аварийного уровня неизвестно; действует тревога об остановке уровня',
  }),
} satisfies Catalogue;
