import { DAY, HOUR } from '../../../time/duration.ts';
import type { Sample } from '../stock.ts';
import {
  type Deliveries,
  isSettling,
  layersIn,
  noteLayer,
  noteMovement,
  noteRest,
  startDeliveries,
} from './deliveries.ts';
import { added, type Evidence, NO_EVIDENCE } from './evidence.ts';
import { type GaugeHabits, isFrozen, startHabits } from './gauge-habits.ts';
import type { Lot } from './leak-pool.ts';
import { mayBeSales, stickingIn, withoutEdges } from './likenesses.ts';
import { type Doubts, type Fit, fitLoss, type Layers } from './loss-fit.ts';
import {
  addToRecord,
  type Basis,
  basisFor,
  doubtsOf,
  endsRough,
  isInUse,
  type RestRecord,
  startRecord,
} from './rest-record.ts';
import { hoursOf, SPELL, type Spell } from './spells.ts';

const LONGEST_GAP = HOUR;
const [SHORTEST_HOURS, LONGEST_HOURS] = [2.9, 24];
const FEWEST_SPELLS = 6;
/** Standard deviations that prove a step, that show exactly where it is, and that make a layer likely. */
const [STEP_PROOF, SHARP_STEP, LAYER_SIGN] = [4.2, 6.3, 2];
/** Spells that fit this many times worse than they should were not at rest. */
const WORST_MISFIT = 2;

export interface QuietState {
  record?: RestRecord;
  gauge?: GaugeHabits;
  deliveries?: Deliveries;
  /** When a movement or a step was last seen. */
  usedAt?: number;
  /** When the pauses between sales were last seen to hold a small step, or a float that clings. */
  pausesSpoiltAt?: number;
}

/** What the spells show. `lot` is their evidence, if they are enough and can be trusted. */
export interface Progress {
  lot?: Lot;
  hindrance?: 'frozen' | 'sticking';
  /** The litres of fading layer, at the record's start, that they seem to hold. */
  layer?: number;
  /** If they seem to hold none, their evidence with no allowance for one. */
  plain?: Evidence;
}

/** Cuts a tank's time into quiet periods, at movements and at the steps that are too small to be movements. */
export class QuietPeriods {
  constructor(
    private readonly state: QuietState,
    private readonly onEnd: (period: Lot, basis: Basis) => void,
  ) {}

  /** Takes in a sample of a movement. */
  disturb(sample: Sample): void {
    const { state } = this;
    // A slow movement is found some time after it began.
    if (state.record && !endsRough(state.record)) state.record.spells.pop();
    this.end();
    state.usedAt = sample.at;
    state.deliveries ??= startDeliveries(sample);
    noteMovement(state.deliveries, sample);
  }

  /** Takes in a sample at rest. It has news only at the end of a spell. */
  observe(sample: Sample): Progress | undefined {
    const { state } = this;
    state.deliveries ??= startDeliveries(sample);
    noteRest(state.deliveries, sample);
    const basis = basisFor(sample, state.record);
    if (isSettling(state.deliveries, sample.at) || sample[basis] === undefined) return undefined;
    if (state.record && (basis !== state.record.basis || sample.at - state.record.lastAt > LONGEST_GAP)) this.end();
    state.gauge ??= startHabits(sample);
    state.record ??= startRecord(sample, basis);
    return addToRecord(state.record, state.gauge, sample) ? this.review(state.record, state.gauge) : undefined;
  }

  /** Ends the period in hand. */
  end(): void {
    const { record } = this.state;
    if (record) this.close(record, record.spells);
    this.state.record = undefined;
  }

  private review(record: RestRecord, gauge: GaugeHabits): Progress {
    if (isFrozen(gauge, record.lastAt)) {
      record.spells = record.spells.filter((spell) => timeOf(record, spell) < gauge.changedAt - SPELL);
      this.end();
      return { hindrance: 'frozen' };
    }
    if (isInUse(record)) this.state.usedAt = record.lastAt;
    else if (hoursOf(record.spells) < LONGEST_HOURS) return this.assess(record, record.spells);
    this.end();
    return {};
  }

  private close(record: RestRecord, spells: Spell[]): void {
    const { lot, layer } = this.assess(record, spells);
    if (layer && this.state.deliveries) noteLayer(this.state.deliveries, record, layer);
    if (lot) this.onEnd(lot, record.basis);
  }

  /** Takes out of `spells`, and closes, whatever comes before their last step. */
  private assess(record: RestRecord, spells: Spell[]): Progress {
    const { gauge, deliveries } = this.state;
    if (spells.length < FEWEST_SPELLS || !gauge || !deliveries) return {};
    const doubts = doubtsOf(record, spells, gauge);
    const { fit, layers, layer } = fitWithLayers(spells, doubts, layersIn(deliveries, record));
    if (this.cut(record, spells, fit)) return this.assess(record, spells);

    const hours = hoursOf(spells);
    if (hours < SHORTEST_HOURS || gauge.changedAt < timeOf(record, spells[0])) return {};
    const sticking = doubts.isCorrected ? stickingIn(record, spells, doubts) : 'no';
    if (sticking !== 'no') return sticking === 'yes' ? { hindrance: 'sticking' } : {};
    const isUsed = record.lastAt - (this.state.usedAt ?? -Infinity) < DAY;
    const sure = isUsed ? withoutEdges(record, spells, doubts) : spells;
    if (sure.length < FEWEST_SPELLS || mayBeSales(record, spells, doubts, fit)) return {};
    const { evidence, plain, misfit } = sure.length < spells.length ? fitLoss(sure, doubts, layers) : fit;
    const weighed = (sums: Evidence) => added(NO_EVIDENCE, sums, 1 / Math.max(1, misfit) ** 2);
    const lot = { at: timeOf(record, spells.at(-1)), hours: hoursOf(sure), evidence: weighed(evidence) };
    return layer === undefined ? { lot, plain: weighed(plain) } : { lot, layer };
  }

  /** Says whether the spells were not of one rest, and have been shortened. */
  private cut(record: RestRecord, spells: Spell[], { step, misfit }: Fit): boolean {
    const isStep = step.size > STEP_PROOF * Math.min(Math.max(1, step.misfit), WORST_MISFIT);
    if (!isStep && misfit <= WORST_MISFIT) return false;
    this.state.usedAt = record.lastAt;
    const margin = step.size < SHARP_STEP ? 1 : 0;
    if (isStep) this.close(record, spells.splice(0, step.index + margin).slice(0, Math.max(0, step.index - margin)));
    else spells.shift();
    return true;
  }
}

const timeOf = ({ startedAt }: RestRecord, spell?: Spell) => Math.round(startedAt + (spell?.[0] ?? 0) * HOUR);

/** A stock that bends like a fading layer may go on fading slowly, and that would look like a loss. */
function fitWithLayers(spells: Spell[], doubts: Doubts, expected: Layers) {
  const fit = fitLoss(spells, doubts, expected);
  if (fit.layer.size <= LAYER_SIGN) return { fit, layers: expected };
  const layer = Math.abs(fit.layer.litres);
  const layers = { ...expected, slow: Math.max(expected.slow, layer) };
  return { fit: fitLoss(spells, doubts, layers), layers, layer };
}
