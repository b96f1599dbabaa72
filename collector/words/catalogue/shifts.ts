/** The hand-over of a shift. */
import type { Catalogue, Words } from '../words.ts';

const HEADINGS = {
  standing: { en: 'standing alarms', ru: 'действующих тревог' },
  shelved: { en: 'shelved alarms', ru: 'отложенных тревог' },
  'out-of-service': { en: 'alarms out of service', ru: 'тревог, выведенных из работы' },
  repair: { en: 'tanks under repair', ru: 'резервуаров в ремонте' },
  'in-progress': { en: 'movements in progress', ru: 'незавершённых операций' },
};

export const SHIFTS = {
  entered_handover: (giver: string, taker: string, left: Words) => ({
    en: `hand-over from ${giver} to ${taker}; ${left.en}`,
    ru: `смену сдал(а) ${giver}, принял(а) ${taker}; ${left.ru}`,
  }),
  open_count: (heading: keyof typeof HEADINGS, count: number) => ({
    en: `${HEADINGS[heading].en}: ${count}`,
    ru: `${HEADINGS[heading].ru}: ${count}`,
  }),
  open_nothing: () => ({ en: 'nothing is left open', ru: 'тревог, ремонтов и незавершённых операций нет' }),
  open_repair: () => ({ en: 'under repair', ru: 'в ремонте' }),
  open_unplanned: (flow: number) => ({
    en: `${flow > 0 ? 'filling' : 'emptying'} at ${Math.abs(flow)} m3/h, with no plan`,
    ru: `${flow > 0 ? 'приём' : 'отпуск'} без плана, ${Math.abs(flow)} м³/ч`,
  }),
  handover_unacknowledged: (count: number) => ({
    en: `alarms that nobody has acknowledged: ${count}`,
    ru: `остались неквитированные тревоги: ${count}`,
  }),
  handover_to_self: (name: string) => ({
    en: `${name} both hands the shift over and takes it`,
    ru: `${name} и сдаёт, и принимает смену`,
  }),
  handover_needs_collector: () => ({
    en: 'a hand-over records what stands, which only a running collector knows; start it, or write a note',
    ru: 'что остаётся следующей смене, знает только работающая программа; запустите её или сделайте заметку',
  }),
} satisfies Catalogue;
