/** The texts of the alarms on values, and the refusals of actions on any alarm. */
import { type Catalogue, inEach, type Words } from '../words.ts';

export const ALARMS = {
  /** `place` is the site's name and the local time. */
  placed: (what: Words, place: string) => inEach((language) => `${what[language]} (${place})`),
  tank(tank: string, product?: string) {
    const name = `${tank}${product ? ` (${product})` : ''}`;
    if (/^(tank|резервуар)\s/i.test(tank)) return inEach(() => name);
    return { en: `Tank ${name}`, ru: `Резервуар ${name}` };
  },
  device_channel: (device: string, channel: number) => ({
    en: `Device ${device}, channel ${channel}`,
    ru: `Прибор ${device}, канал ${channel}`,
  }),
  above: (reading: Words, limit: Words) => ({
    en: `${reading.en} is above the limit of ${limit.en}`,
    ru: `${reading.ru} — выше предела ${limit.ru}`,
  }),
  below: (reading: Words, limit: Words) => ({
    en: `${reading.en} is below the limit of ${limit.en}`,
    ru: `${reading.ru} — ниже предела ${limit.ru}`,
  }),
  back_to_normal: ({ en, ru }: Words) => ({ en: `${en} is back to normal`, ru: `${ru} — снова в норме` }),
  lapsed: ({ en, ru }: Words) => ({ en: `${en}; the alarm no longer applies`, ru: `${ru}; условие контроля снято` }),
  abnormal: ({ en, ru }: Words) => ({ en: `${en} is abnormal`, ru: `${ru} — аварийное состояние` }),
  not_moving: (reading: Words, time: Words) => ({
    en: `${reading.en} has not moved for ${time.en}`,
    ru: `${reading.ru} — не меняется уже ${time.ru}`,
  }),
  too_fast: (reading: Words, side: 'above' | 'below', rate: Words, limit: Words) => ({
    en: `${reading.en} is ${side === 'above' ? 'rising' : 'falling'} at ${rate.en}, faster than the limit of ${limit.en}`,
    ru: `${reading.ru} — ${side === 'above' ? 'растёт' : 'падает'} со скоростью ${rate.ru}, быстрее предела ${limit.ru}`,
  }),
  doubtful: (what: Words, cause: Words) => ({
    en: `${what.en}; the reading is uncertain: ${cause.en}`,
    ru: `${what.ru}; показание сомнительно: ${cause.ru}`,
  }),
  leaking: (tank: Words, rate: number) => ({
    en: `${tank.en} is losing about ${rate} L/h at rest`,
    ru: `${tank.ru}: убыль в покое, около ${rate} л/ч`,
  }),
  leak_over: ({ en, ru }: Words) => ({ en: `${en} is no longer losing product`, ru: `${ru}: убыль прекратилась` }),
  alarm_removed: (alarm: string) => ({
    en: `Alarm ${alarm} is no longer in the configuration`,
    ru: `Тревога ${alarm} удалена из конфигурации`,
  }),

  reason_needed: () => ({ en: 'comment: give the reason', ru: 'укажите причину' }),
  shelving_length: (longest: Words) => ({
    en: `for: a shelving lasts from 1s to ${longest.en}`,
    ru: `тревогу можно отложить на срок от 1 с до ${longest.ru}`,
  }),
  no_such_alarm: (alarm: string) => ({
    en: `there is no alarm "${alarm}", or its condition has not been judged yet`,
    ru: `тревоги «${alarm}» нет, или её условие ещё не проверялось`,
  }),
} satisfies Catalogue;
