/** What the demo's site and its crew would have typed themselves, in each language. */
import type { Language } from '../../collector/words/words.ts';
import type { Product } from './tanks.ts';

const en = {
  site: 'Demo farm',
  tank: (_number: number): string | undefined => undefined,
  buses: { north: 'north', south: 'south', yard: 'yard' },
  groups: {
    north: 'North field',
    south: 'South field',
    yard: 'Crude and water',
    farm: 'All tanks',
    storage: 'Storage tanks',
  },
  products: {} as Partial<Record<Product, string>>,
  shift: (number: number) => `shift ${number}`,
  laboratory: 'laboratory',
  notes: [
    'Walked round the bunds. The drains are shut, and nothing is amiss.',
    'The pump house was aired, and its gas sensor tested.',
    'The gland of pump 2 weeps. The fitters have been told.',
    'The earthing at the loading rack was checked.',
    'The breather valves were inspected.',
  ],
};

const ru: typeof en = {
  site: 'Учебная нефтебаза',
  tank: (number) => `РВС-2000 №${number}`,
  buses: { north: 'север', south: 'юг', yard: 'двор' },
  groups: {
    north: 'Северный парк',
    south: 'Южный парк',
    yard: 'Нефть и вода',
    farm: 'Все резервуары',
    storage: 'Резервуары хранения',
  },
  products: {
    'AI-92': 'АИ-92',
    'AI-95': 'АИ-95',
    diesel: 'ДТ',
    'jet fuel': 'ТС-1',
    crude: 'нефть',
    'fire water': 'пожарная вода',
  },
  shift: (number) => `смена ${number}`,
  laboratory: 'лаборатория',
  notes: [
    'Обход обвалования выполнен. Хлопуши закрыты, замечаний нет.',
    'Насосная проветрена, газоанализатор проверен.',
    'Подтекает сальник насоса № 2. Слесарям сообщено.',
    'Проверено заземление на эстакаде налива.',
    'Дыхательные клапаны осмотрены.',
  ],
};

export const DEMO_WORDS: Record<Language, typeof en> = { en, ru };

export const productName = (product: Product, language: Language) => DEMO_WORDS[language].products[product] ?? product;
