/**
 * A tank that is quiet only by night is always seen at the same part of its daily swing, where an error of the
 * thermometer looks like a loss. The pauses between the day's sales are short, but show the other part.
 */
import { DAY, HOUR, MINUTE } from '../../../time/duration.ts';
import { mean, RunningFit } from '../line-fit.ts';
import type { Sample } from '../stock.ts';
import { isSettling, layersIn } from './deliveries.ts';
import { lossFrom } from './evidence.ts';
import { blindStep } from './gauge-habits.ts';
import type { Lot } from './leak-pool.ts';
import { fitPauses, type Layers, type Pause } from './loss-fit.ts';
import type { QuietState } from './quiet-periods.ts';
import { perDegreeOf, warmthOf } from './rest-record.ts';
import { addToSpell, advanceSpell, type Means, type OpenSpell, openSpell } from './spells.ts';

/** Litres. A smaller sale cannot be told from noise, and nor can any in a slice with more noise than this. */
const [LEAST_SALE, MOST_NOISE] = [10, 6];
/** Standard deviations that prove a smaller step, and the time for which pauses may then hide more of them. */
const [STEP_PROOF, DISTRUST] = [4.5, 7 * DAY];
/** Anything longer is left to the quiet periods. */
const LONGEST_HOURS = 2.5;
const LONGEST_GAP = 10 * MINUTE;
const [FEWEST_SLICES, FEWEST_PAUSES] = [3, 6];
/** L/h. A faster loss may be a steady draw, and if it is not, the night will show it. */
const FASTEST_LOSS = 5;
/** The difference in the sums of squares by which a level that stands fits better than a stock that does. */
const STICKING = 20;

export const arePausesSpoilt = ({ pausesSpoiltAt = -Infinity }: QuietState, at: number) =>
  at - pausesSpoiltAt < DISTRUST;

/** Gathers a day's pauses into one lot. The day in hand is not saved, so a restart drops it. */
export class Pauses {
  private open?: OpenSpell;
  /** Since the last sale, or else since the longest pause ago. Their hours are on the tank's clock. */
  private slices: Means[] = [];
  private isAfterSale = false;
  private day?: { pauses: Pause[]; startedAt: number; perDegree: number; layers: Layers };

  constructor(
    private readonly state: QuietState,
    private readonly onEnd: (lot: Lot) => void,
  ) {}

  /** Takes in a sample, at rest or not, that the quiet periods have seen. */
  observe(sample: Sample): void {
    const { at, volume, standardVolume = 0, perMm } = sample;
    const { gauge, deliveries } = this.state;
    const noise = gauge && blindStep(gauge) === 0 ? 1000 * perMm * gauge.noise : Infinity;
    if (noise > MOST_NOISE || standardVolume <= 0 || !deliveries || isSettling(deliveries, at)) {
      this.end();
      return;
    }
    if (at - (this.open?.slice.since ?? at) > LONGEST_GAP) this.end();
    this.open ??= openSpell(at);
    if (advanceSpell(this.open, at)) {
      this.slices.push(...this.open.slices);
      this.open = openSpell(at);
      for (const slices of this.takePauses(at)) {
        const stock = { startedAt: at, basis: 'standardVolume', stock: 1000 * standardVolume } as const;
        this.day ??= { pauses: [], startedAt: at, perDegree: perDegreeOf(stock), layers: layersIn(deliveries, stock) };
        this.day.pauses.push(pauseOf(slices, this.day.startedAt));
      }
      if (this.day && (!this.isAfterSale || at - this.day.startedAt > DAY)) this.endDay();
    }
    addToSpell(this.open, at / HOUR, 1000 * standardVolume, warmthOf(volume, standardVolume));
  }

  /** For when no sample will continue these. */
  end(): void {
    if (!this.open) return;
    this.endDay();
    this.open = undefined;
    this.slices = [];
    this.isAfterSale = false;
  }

  /** Takes out of the slices each stretch that has a sale at both ends. */
  private takePauses(at: number): Means[][] {
    const stretches = betweenSales(this.slices);
    const last = stretches.pop() ?? [];
    // The slice on either side of a sale may hold a part of it.
    const pauses = stretches
      .slice(this.isAfterSale ? 0 : 1)
      .map((slices) => slices.slice(1, -1))
      .filter(({ length }) => length >= FEWEST_SLICES);
    this.slices = last.filter(([hour]) => at / HOUR - hour < LONGEST_HOURS);
    this.isAfterSale = (this.isAfterSale || stretches.length > 0) && this.slices.length === last.length;
    return pauses;
  }

  private endDay(): void {
    const { day, state } = this;
    this.day = undefined;
    if (!day || day.pauses.length < FEWEST_PAUSES) return;
    const { pauses, startedAt } = day;
    const at = Math.round(startedAt + (pauses.at(-1)?.hour ?? 0) * HOUR);
    const { evidence, stickingLead, noise } = fitPauses(pauses, day.perDegree, day.layers);
    if (stickingLead > STICKING || pauses.some(({ step }) => step > STEP_PROOF * noise)) state.pausesSpoiltAt = at;
    if (arePausesSpoilt(state, at) || lossFrom(evidence, true).rate > FASTEST_LOSS) return;
    // A slope's weight grows with the cube of its length, so all the pauses count as one of an hour or two.
    this.onEnd({ at, hours: Math.cbrt(pauses.reduce((sum, { hours }) => sum + hours ** 3, 0)), evidence });
  }
}

/** Cuts the slices at their likeliest step, and so on in each part, for as long as that step is a sale. */
function betweenSales(slices: Means[]): Means[][] {
  const { index, drop } = likeliestStep(slices);
  return Math.abs(drop) < LEAST_SALE ? [slices] : [slices.slice(0, index), slices.slice(index)].flatMap(betweenSales);
}

/** The slice that it comes before, the litres that it falls, and its `score` to set against the slices' noise. */
function likeliestStep(slices: Means[]) {
  const { length } = slices;
  const centre = mean(slices.map(([, litres]) => litres));
  let likeliest = { index: 0, drop: 0, score: 0 };
  let sum = 0;
  for (let index = 1; index < length; index++) {
    sum += (slices[index - 1]?.[1] ?? 0) - centre;
    const weight = (index * (length - index)) / length;
    const score = Math.abs(sum) / Math.sqrt(weight);
    if (score > likeliest.score) likeliest = { index, drop: sum / weight, score };
  }
  return likeliest;
}

function pauseOf(slices: Means[], startedAt: number): Pause {
  const [[first, opening] = [0, 0], [last] = [0]] = [slices[0], slices.at(-1)];
  const [stock, step] = [new RunningFit(), likeliestStep(slices)];
  for (const [hour, litres] of slices) stock.add(hour - first, litres - opening);
  return {
    hour: (first + last) / 2 - startedAt / HOUR,
    hours: last - first,
    gain: stock.slope,
    warmth: mean(slices.map(([, , warmth]) => warmth)),
    spread: stock.spread,
    scatter: stock.scatter,
    freedom: slices.length - 2,
    step: step.drop > 0 ? step.score : 0,
  };
}
