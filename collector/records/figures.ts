/** A tank's figures, and how quality carries from each to the next. */
import type { Measurement } from './readings.ts';

export const FIGURE_UNITS = {
  level: 'mm',
  water_level: 'mm',
  temperature: '°C',
  density: 'kg/m3',
  density_15: 'kg/m3',
  density_20: 'kg/m3',
  total_volume: 'm3',
  water_volume: 'm3',
  volume: 'm3',
  volume_15: 'm3',
  volume_20: 'm3',
  mass: 'kg',
  room: 'm3',
  percent_full: '%',
  flow: 'm3/h',
  moving: '',
  time_to_high: 'min',
  time_to_hh: 'min',
  time_to_empty: 'min',
};
export type FigureName = keyof typeof FIGURE_UNITS;

/** `basis` says what a value rests on, where there is a choice. */
export interface Amount extends Pick<Measurement, 'value' | 'quality' | 'reason'> {
  basis?: 'instrument' | 'table' | 'geometry' | 'entered' | 'points';
}

export type Figures = Partial<Record<FigureName, Amount>>;

export interface TankFigure extends Amount {
  time: number;
  tank: string;
  product?: string;
  quantity: FigureName;
  unit: string;
  /** Set on a latest figure that should have been replaced by now. */
  stale?: true;
}

export const known = (value: number, basis?: Amount['basis']): Amount => ({ value, quality: 'good', basis });
export const unknown = (reason: string): Amount => ({ value: null, quality: 'bad', reason });
export const doubted = (amount: Amount, reason: string): Amount =>
  amount.quality === 'good' ? { ...amount, quality: 'uncertain', reason } : amount;

/** Works out an amount that is no better than the worst that it rests on. `compute` returns text to say why there is none. */
export function derive<const From extends readonly Amount[]>(
  from: From,
  compute: (...values: { [Index in keyof From]: number }) => number | string,
  basis?: Amount['basis'],
): Amount {
  const missing = from.find(({ value }) => value === null);
  if (missing) return { ...unknown(missing.reason ?? ''), basis };
  const result = compute(...(from.map(({ value }) => value) as { [Index in keyof From]: number }));
  if (typeof result === 'string' || !Number.isFinite(result))
    return { ...unknown(typeof result === 'string' ? result : 'it cannot be worked out'), basis };
  const amount = known(Number(result.toPrecision(9)), basis);
  const doubt = from.find(({ quality }) => quality === 'uncertain')?.reason;
  return doubt ? doubted(amount, doubt) : amount;
}

/** In the order of `FIGURE_UNITS`, each with its unit. */
export function listFigures(figures: Figures) {
  return (Object.keys(FIGURE_UNITS) as FigureName[]).flatMap((quantity) => {
    const amount = figures[quantity];
    return amount ? [{ quantity, ...amount, unit: FIGURE_UNITS[quantity] }] : [];
  });
}
