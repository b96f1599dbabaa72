import { addressOf } from '../ask.ts';

/** As typed, for the hub to read in the site's zone. Without an end it follows the clock. */
export type Dates = { from: string; to?: string };

export type Period = [from: number, to: number];

/** What is drawn: each quantity of each tank, and each reading. The names are those of `/api/trend`. */
export type Choice = Record<'tank' | 'quantity' | 'reading', string[]>;

export const linkToTrends = (choice: Partial<Choice & Dates>) => addressOf('#trends', choice);

const MINUTE = 60_000;
export const SPANS = {
  '15m': 15 * MINUTE,
  '4h': 240 * MINUTE,
  '24h': 1440 * MINUTE,
  '7d': 10_080 * MINUTE,
  '30d': 43_200 * MINUTE,
  '365d': 525_600 * MINUTE,
};
const NARROWEST = 10_000;
const WIDEST = 10 * SPANS['365d'];

export const spanOf = ({ from, to }: Dates) =>
  !to && Object.hasOwn(SPANS, from) ? SPANS[from as keyof typeof SPANS] : undefined;

/** The period of a span, or of what `datesOf` has written. Typed dates are for the hub to read. */
export function plainPeriodOf(dates: Dates, now: number): Period | undefined {
  const span = spanOf(dates);
  if (span) return [now - span, now];
  const exact = (text = '') => (text.endsWith('Z') ? Date.parse(text) : Number.NaN);
  const period: Period = [exact(dates.from), exact(dates.to)];
  return period[0] < period[1] ? period : undefined;
}

/** The nearest dates that can be drawn. */
export function datesOf([start, end]: Period, now: number): Dates {
  const span = Math.round(Math.min(WIDEST, Math.max(NARROWEST, end - start)));
  const last = Math.round(Math.min(now, Math.max(span, (start + end + span) / 2)));
  return { from: new Date(last - span).toISOString(), to: new Date(last).toISOString() };
}
