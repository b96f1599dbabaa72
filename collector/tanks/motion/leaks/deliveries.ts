import { HOUR, MINUTE } from '../../../time/duration.ts';
import type { Sample } from '../stock.ts';
import { FAST_LAYER_HOURS, type Layers, SLOW_LAYER_HOURS } from './loss-fit.ts';
import { perDegreeOf, type RestRecord } from './rest-record.ts';

/** °C by which a delivery may differ from the tank without the thermometer seeing it: a standard deviation. */
const UNSEEN_WARMTH = 3;
/** The share of that which may fade slowly, in a tank that shows no sign of layers. */
const LINGERING = 0.03;
/** The share of its stock that a tank may have been delivered just before it was first seen. */
const DELIVERED_BEFORE = 0.03;

/** For the waves to die and the thermometer to catch up after a receipt. */
const SETTLING_TIME = 30 * MINUTE;
/** A smaller rise, as a share of the stock, is noise on a dispatch. */
const LEAST_RECEIPT = 0.01;

/** The warmth that deliveries may have brought unseen, in °C of the whole stock as of `at`, by how fast it fades. */
export interface Deliveries extends Layers {
  at: number;
  /** m³: the least stock since the tank was last at rest. */
  lowest: number;
  /** The share of the stock that has come in since then. */
  share: number;
  receivedAt?: number;
}

export const startDeliveries = ({ at, volume }: Sample): Deliveries => ({
  at,
  fast: 0,
  slow: 0,
  lowest: volume,
  share: DELIVERED_BEFORE,
});

export function noteMovement(deliveries: Deliveries, { at, volume }: Sample): void {
  deliveries.lowest = Math.min(deliveries.lowest, volume);
  const share = volume > 0 ? Math.min(1, 1 - deliveries.lowest / volume) : 0;
  if (share < LEAST_RECEIPT) return;
  deliveries.share = Math.max(deliveries.share, share);
  deliveries.receivedAt = at;
}

export const isSettling = ({ receivedAt = -Infinity }: Deliveries, at: number) => at - receivedAt < SETTLING_TIME;

export function noteRest(deliveries: Deliveries, { at, volume }: Sample): void {
  deliveries.lowest = volume;
  if (deliveries.share === 0) return;
  const { fast, slow } = fadedTo(deliveries, at);
  const added = UNSEEN_WARMTH * deliveries.share;
  Object.assign(deliveries, { at, fast: Math.hypot(fast, added), slow: Math.hypot(slow, LINGERING * added), share: 0 });
}

/** A layer that one period has shown may still be fading in the next. */
export function noteLayer(deliveries: Deliveries, record: RestRecord, litres: number): void {
  const { fast, slow } = fadedTo(deliveries, record.startedAt);
  Object.assign(deliveries, { at: record.startedAt, fast, slow: Math.max(slow, litres / perDegreeOf(record)) });
}

/** In litres, at the record's start. */
export function layersIn(deliveries: Deliveries, record: Pick<RestRecord, 'startedAt' | 'basis' | 'stock'>): Layers {
  const { fast, slow } = fadedTo(deliveries, record.startedAt);
  return { fast: fast * perDegreeOf(record), slow: slow * perDegreeOf(record) };
}

function fadedTo({ at, fast, slow }: Deliveries, time: number): Layers {
  const hours = (time - at) / HOUR;
  return { fast: fast * Math.exp(-hours / FAST_LAYER_HOURS), slow: slow * Math.exp(-hours / SLOW_LAYER_HOURS) };
}
