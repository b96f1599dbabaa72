/** A tank's figures, and how quality carries from each to the next. */
import { inEnglish, type Phrase, phrase, verbatim } from '../words/phrase.ts';
import { toDigits } from './digits.ts';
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
  roof_volume: 'm3',
  volume: 'm3',
  volume_15: 'm3',
  volume_20: 'm3',
  mass: 'kg',
  sediment: '%',
  net_mass: 'kg',
  mass_in_air: 'kg',
  vapour_mass: 'kg',
  total_mass: 'kg',
  room: 'm3',
  percent_full: '%',
  flow: 'm3/h',
  moving: '',
  time_to_high: 'min',
  time_to_hh: 'min',
  time_to_empty: 'min',
};
export type FigureName = keyof typeof FIGURE_UNITS;
const FIGURE_NAMES = Object.keys(FIGURE_UNITS) as FigureName[];

/** `basis` says what a value rests on, where there is a choice. */
export interface Amount extends Pick<Measurement, 'value' | 'quality' | 'reason' | 'cause'> {
  /** The key of the reading whose fault it is that the amount is not good, if it is a reading's. */
  origin?: string;
  basis?: 'instrument' | 'table' | 'geometry' | 'entered' | 'points';
}

export type Figures = Partial<Record<FigureName, Amount>>;

export interface TankFigure extends Omit<Amount, 'origin'> {
  time: number;
  tank: string;
  product?: string;
  quantity: FigureName;
  unit: string;
  /** Set on a latest figure that should have been replaced by now. */
  stale?: true;
}

export const known = (value: number, basis?: Amount['basis']): Amount => ({ value, quality: 'good', basis });
export const unknown = (cause: Phrase, origin?: string): Amount => ({
  value: null,
  quality: 'bad',
  reason: inEnglish(cause),
  cause,
  origin,
});
export const doubted = <Doubted extends Amount>(amount: Doubted, cause: Phrase, origin?: string): Doubted =>
  amount.quality === 'good' ? { ...amount, quality: 'uncertain', reason: inEnglish(cause), cause, origin } : amount;

/** Works out an amount that is no better than the worst that it rests on. `compute` may return why there is none. */
export function derive<const From extends readonly Amount[]>(
  from: From,
  compute: (...values: { [Index in keyof From]: number }) => number | Phrase,
  basis?: Amount['basis'],
): Amount {
  const values: number[] = [];
  let doubt: Amount | undefined;
  for (const amount of from) {
    if (amount.value === null) return { ...amount, basis };
    if (amount.quality === 'uncertain') doubt ??= amount;
    values.push(amount.value);
  }
  const result = compute(...(values as { [Index in keyof From]: number }));
  if (typeof result !== 'number') return { ...unknown(result), basis };
  if (!Number.isFinite(result)) return { ...unknown(phrase('not_computable')), basis };
  const value = toDigits(result, 9);
  return doubt ? { ...doubt, value, basis } : known(value, basis);
}

/** Why a reading or an amount is not good. What an earlier release journalled has only the text. */
export const causeIn = ({ cause, reason }: Pick<Amount, 'cause' | 'reason'>) =>
  cause ?? (reason ? verbatim(reason) : undefined);

/** In the order of `FIGURE_UNITS`, each with its unit. */
export function listFigures(figures: Figures, { id: tank, product }: { id: string; product?: string }, time: number) {
  const listed: TankFigure[] = [];
  for (const quantity of FIGURE_NAMES) {
    const amount = figures[quantity];
    if (!amount) continue;
    const { value, quality, reason, cause, basis } = amount;
    listed.push({ time, tank, product, quantity, value, quality, reason, cause, basis, unit: FIGURE_UNITS[quantity] });
  }
  return listed;
}
