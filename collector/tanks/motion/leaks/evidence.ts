import { dot } from '../line-fit.ts';

/**
 * All that a quiet period has to say, in nine sums that add up over periods: the normal equations of its fit. They tie
 * the rate of gain (g) to the share of a swing that the thermometer misses (s) and its lag (l); y is the stock. So a
 * night that cannot tell cooling from a leak still counts, once other periods have shown how the thermometer errs.
 */
export type Evidence = Record<(typeof SUMS)[number], number>;
const SUMS = ['ss', 'sl', 'll', 'sg', 'lg', 'gg', 'sy', 'ly', 'gy'] as const;

/** A rate of loss in L/h, and its standard deviation. */
export interface Loss {
  rate: number;
  doubt: number;
}

/** Standard deviations of the missed share and of the lag in hours. Uncorrected, the whole expansion is missed. */
export const thermalDoubts = (isCorrected: boolean) =>
  isCorrected ? { share: 0.07, lag: 0.2 } : { share: 1, lag: 0.5 };

const eachSum = (amountOf: (sum: keyof Evidence) => number) =>
  Object.fromEntries(SUMS.map((sum) => [sum, amountOf(sum)])) as Evidence;

export const NO_EVIDENCE = eachSum(() => 0);

export const evidenceFrom = (s: number[], l: number[], g: number[], y: number[]): Evidence => ({
  ss: dot(s, s),
  sl: dot(s, l),
  ll: dot(l, l),
  sg: dot(s, g),
  lg: dot(l, g),
  gg: dot(g, g),
  sy: dot(s, y),
  ly: dot(l, y),
  gy: dot(g, y),
});

export const added = (a: Evidence, b: Evidence, weight = 1): Evidence => ({
  ss: a.ss + weight * b.ss,
  sl: a.sl + weight * b.sl,
  ll: a.ll + weight * b.ll,
  sg: a.sg + weight * b.sg,
  lg: a.lg + weight * b.lg,
  gg: a.gg + weight * b.gg,
  sy: a.sy + weight * b.sy,
  ly: a.ly + weight * b.ly,
  gy: a.gy + weight * b.gy,
});

/** Keeps the saved state small. */
export const shortened = (evidence: Evidence) => eachSum((sum) => Number(evidence[sum].toPrecision(7)));

/** What it says of the thermometer, whatever the tank was losing at the time. */
export function thermalPart(evidence: Evidence): Evidence {
  const { ss, sl, ll, sg, lg, gg, sy, ly, gy } = evidence;
  if (gg === 0) return evidence;
  return {
    ...NO_EVIDENCE,
    ss: ss - (sg * sg) / gg,
    sl: sl - (sg * lg) / gg,
    ll: ll - (lg * lg) / gg,
    sy: sy - (sg * gy) / gg,
    ly: ly - (lg * gy) / gg,
  };
}

export function lossFrom({ ss, sl, ll, sg, lg, gg, sy, ly, gy }: Evidence, isCorrected: boolean): Loss {
  const likely = thermalDoubts(isCorrected);
  const [share, lag] = [ss + likely.share ** -2, ll + likely.lag ** -2];
  const determinant = share * lag - sl ** 2;
  // How far time itself can be made up from the two thermal terms. That part of it says nothing of a loss.
  const [byShare, byLag] = [(lag * sg - sl * lg) / determinant, (share * lg - sl * sg) / determinant];
  const weight = gg - byShare * sg - byLag * lg;
  return { rate: -(gy - byShare * sy - byLag * ly) / weight, doubt: 1 / Math.sqrt(weight) };
}
