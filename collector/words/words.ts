export const LANGUAGES = ['en', 'ru'] as const;
export type Language = (typeof LANGUAGES)[number];

/** One thing, said in every language. Leaving one out is a type error. */
export type Words = Record<Language, string>;

/**
 * Words by their code. The values are plain JSON, or `Words` where one phrase holds another. Codes are stored and
 * served, so a released one keeps its name and the order of its values.
 */
export type Catalogue = Record<string, (...values: never[]) => Words>;

export const inEach = (word: (language: Language) => string): Words => ({ en: word('en'), ru: word('ru') });
