/** Why a tank has no verdict from the leak test, and the words of its report. */
import type { Catalogue } from '../words.ts';

export const LEAKS = {
  leak_test_gathering: () => ({
    en: 'it has not yet stood still for long enough',
    ru: 'резервуар ещё недостаточно долго простоял в покое',
  }),
  leak_test_imprecise: (ruledOut: number, target: number) => ({
    en: `so far only a loss over ${ruledOut} L/h is ruled out, and the aim is ${target} L/h`,
    ru: `пока исключена только убыль более ${ruledOut} л/ч, а требуется ${target} л/ч`,
  }),
  leak_test_unclear: () => ({
    en: 'it shows a small loss or gain that is not yet proved',
    ru: 'заметна небольшая убыль или прибыль, но она ещё не подтверждена',
  }),
  leak_test_never_still: () => ({
    en: 'it has not been seen to stand still for three hours together in the last three days',
    ru: 'за последние трое суток не отмечено ни одного периода покоя длиной в три часа',
  }),
  leak_test_settling: () => ({
    en: "the last delivery's temperature is still evening out",
    ru: 'температура после приёма ещё выравнивается',
  }),
  leak_test_frozen: () => ({
    en: 'the level reading does not change at all, so the gauge may be frozen',
    ru: 'показание уровня совсем не меняется: возможно, уровнемер завис',
  }),
  leak_test_sticking: () => ({
    en: 'the level does not follow the temperature, so the float may be sticking',
    ru: 'уровень не следует за температурой: возможно, залипает поплавок',
  }),
  leak_test_no_temperature: () => ({
    en: 'with no temperature, only a large loss can be told from cooling',
    ru: 'без температуры от остывания можно отличить только большую убыль',
  }),
  leak_test_lost_product: () => ({
    en: 'it lost product while idle, and has been neither refilled nor repaired since',
    ru: 'была убыль при хранении, и с тех пор резервуар не пополняли и не ремонтировали',
  }),
  leak_test_empty: () => ({ en: 'it is empty', ru: 'резервуар пуст' }),
  leak_test_repair: () => ({ en: 'it is under repair', ru: 'резервуар в ремонте' }),
  leak_test_no_volume: () => ({ en: 'its gauge gives no usable volume', ru: 'нет достоверного объёма от уровнемера' }),
  leak_test_off: () => ({ en: 'leakDetection is off', ru: 'контроль утечек отключён (leakDetection)' }),
  leak_test_no_result: () => ({ en: 'no result was stored in this period', ru: 'за этот период результатов нет' }),
  period_needed_for_leaks: () => ({
    en: 'leak tests are listed for a period, not for an instant',
    ru: 'результаты контроля утечек выводятся за период, а не на момент',
  }),
} satisfies Catalogue;
