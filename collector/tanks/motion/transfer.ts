import { HOUR, MINUTE } from '../../time/duration.ts';
import type { Departure } from './rest.ts';
import { type Average, extendAverage, loosen, type Step, startAverage } from './step.ts';
import { type Amounts, amountsOf, type Restate } from './stock.ts';

/** A shorter stop is part of the movement. */
const LONGEST_PAUSE = 5 * MINUTE;
const CALM_TIME = MINUTE;
/** mm. A stride is more than one step of a gauge that reads in whole millimetres. */
const LEAST_STRIDE = 1.5;
/** The flow has stopped when this many strides are overdue. */
const OVERDUE_STRIDES = 3;
/** In least movements. The level may fall back this far as waves and foam die down. */
const SETTLING = 5;
/** mm from its average within which the level is not falling back. */
const STILL = 0.25;

/** A movement in progress. It advances in strides, each a gain on the furthest level so far that noise cannot make. */
export interface Transfer extends Departure {
  phase: 'transfer';
  furthest: number;
  /** The time of the last stride. */
  end: number;
  /** The recent strides' mean size and duration. */
  stride: { volume: number; duration: number };
  /** m³/h, as last measured well at a stride. */
  flow?: number;
  /** The ms for which ripple may hide that flow. */
  leeway?: number;
  /** The stock since the last stride. */
  average: Average;
  /** The stock when the level was last seen not to be falling back: where a movement the other way would begin. */
  crest: { amounts: Amounts; at: number };
  calmSince: number;
}

export function startTransfer(departure: Departure, { sample, afterGap }: Step): Transfer {
  const volume = Math.abs(sample.volume - departure.opening.volume);
  return {
    ...departure,
    phase: 'transfer',
    furthest: sample.volume,
    end: sample.at,
    // A change across a gap says nothing about the flow now.
    stride: afterGap ? { volume: 0, duration: 0 } : { volume, duration: sample.at - departure.start },
    average: startAverage(sample),
    crest: { amounts: amountsOf(sample), at: sample.at },
    calmSince: sample.at,
  };
}

/** Takes in a step, and says if the movement is over. */
export function followTransfer(transfer: Transfer, step: Step): 'reversed' | 'settled' | undefined {
  const { sample, least } = step;
  const { sign } = transfer;
  const retreat = sign * (loosen(transfer.crest.amounts.volume, sign > 0 ? -1 : 1, step) - sample.volume);
  // Nothing sloshes for the length of a long gap, so less of a retreat across one is put down to settling.
  if (retreat > (sample.at - step.previousAt > LONGEST_PAUSE ? least : SETTLING * least)) return 'reversed';

  transfer.spansGap ||= step.afterGap;
  transfer.furthest = loosen(transfer.furthest, sign, step);
  const gain = sign * (sample.volume - transfer.furthest);
  if (gain > leastStride(step)) takeStride(transfer, step, gain);
  else transfer.average = extendAverage(transfer.average, step);

  const { amounts } = transfer.average;
  const ahead = sign * (sample.volume - amounts.volume);
  if (step.afterGap || Math.abs(ahead) > 0.6 * least) transfer.calmSince = sample.at;
  if (ahead < -STILL * sample.perMm) return undefined;
  // While the level still climbs, its average trails behind, and the crest is the furthest sample.
  const isClimbing = sample.at - transfer.end <= transfer.stride.duration;
  if (!isClimbing || step.afterGap) transfer.crest = { amounts, at: sample.at };
  else if (sign * (sample.volume - transfer.crest.amounts.volume) > 0)
    transfer.crest = { amounts: amountsOf(sample), at: sample.at };
  const isOver = sample.at - transfer.end > Math.max(LONGEST_PAUSE, patience(transfer));
  return isOver && sample.at - transfer.calmSince >= CALM_TIME ? 'settled' : undefined;
}

/** m³/h over the recent strides, for a flow too slow to see in a few polls. Undefined when the level has stopped. */
export function pace(transfer: Transfer, at: number): number | undefined {
  const { sign, stride, end } = transfer;
  if (at - end >= patience(transfer)) return undefined;
  return (sign * stride.volume * HOUR) / stride.duration;
}

export function rebaseTransfer(transfer: Transfer, restate: Restate): void {
  transfer.opening = restate(transfer.opening);
  transfer.furthest = restate({ volume: transfer.furthest }).volume;
  transfer.average.amounts = restate(transfer.average.amounts);
  transfer.crest.amounts = restate(transfer.crest.amounts);
}

/** Takes the flow as it is known at a stride. `roughness` is the level's scatter about its course, mm. */
export function noteFlow(transfer: Transfer, flow: number | undefined, roughness: number, step: Step): void {
  if (flow !== undefined && transfer.sign * flow > 0) transfer.flow = flow;
  const hidden = leastStride(step) + 5 * roughness * step.sample.perMm;
  const rate = Math.abs(transfer.flow ?? meanFlow(transfer));
  if (rate > 0) transfer.leeway = (hidden * HOUR) / rate;
}

/** m³/h from the start to the last stride, or 0 if there has been only a change across a gap. */
export const meanFlow = ({ opening, furthest, start, end, stride }: Transfer) =>
  stride.duration > 0 && end > start ? ((furthest - opening.volume) * HOUR) / (end - start) : 0;

const leastStride = ({ sample, noise }: Step) => Math.max(LEAST_STRIDE * sample.perMm, 4 * noise);

const patience = ({ stride, leeway = 0 }: Transfer) =>
  Math.min(Math.max(OVERDUE_STRIDES * stride.duration, leeway), HOUR);

function takeStride(transfer: Transfer, { sample, afterGap, drift, previousAt }: Step, gain: number): void {
  if (!afterGap) {
    const { stride } = transfer;
    const duration = sample.at - transfer.end;
    // What was allowed for breathing meanwhile is flow too, as far as anyone can tell.
    const volume = gain + (drift.doubt * duration) / (sample.at - previousAt);
    stride.volume += (volume - stride.volume) / 3;
    stride.duration += (duration - stride.duration) / 3;
  }
  transfer.furthest = sample.volume;
  transfer.end = sample.at;
  transfer.average = startAverage(sample);
}
