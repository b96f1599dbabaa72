/** The upper and lower emergency (аварийный) and warning (предупредительный) levels. */
const RUSSIAN_LIMITS: Record<string, string> = { HH: 'ВАУ', H: 'ВПУ', L: 'НПУ', LL: 'НАУ' };

export const isLevelLimit = (name: string) => Object.hasOwn(RUSSIAN_LIMITS, name);

export const limitInRussian = (limit: string) => RUSSIAN_LIMITS[limit] ?? limit;
