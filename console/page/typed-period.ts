/** A day with no time of day, in figures or as a word. */
const WHOLE_DAY = /^(\d[\d.-]{7,9}|today|yesterday|сегодня|(поза)?вчера)$/i;

/** A period that ends on a day takes in all of that day. */
export const endOfPeriod = (typed = '') =>
  WHOLE_DAY.test(typed.trim()) ? `${typed.trim()} 24:00` : typed || undefined;
