/** In the order of their stored codes. */
export const QUALITIES = ['good', 'uncertain', 'bad'] as const;

/** Health series are kept like readings, under their metric's name. */
export type Kind = 'reading' | 'tank' | 'health';

/** A row of the `series` table. */
export interface StoredSeries {
  id: number;
  kind: Kind;
  bus: string;
  /** The device or the tank. Empty for the health of a bus. */
  owner: string;
  channel: number;
  quantity: string;
  unit: string;
  basis: string;
  product: string;
}

/** The usable samples of one series in one step. `count` includes those that were `uncertain`. */
export interface Rollup {
  time: number;
  series: number;
  min: number;
  sum: number;
  max: number;
  last: number;
  lastTime: number;
  count: number;
  uncertain: number;
}

/** Milliseconds since the Unix epoch: `from` is included, `to` is not. */
export interface Period {
  from: number;
  to: number;
}

export const ALWAYS: Period = { from: 0, to: 8e15 };

/** When the step that holds this time begins. Steps are counted in UTC. */
export const startOf = (time: number, step: number) => Math.floor(time / step) * step;

export const meanOf = ({ sum, count }: Pick<Rollup, 'sum' | 'count'>) => Number((sum / count).toPrecision(10));
