import { ENTERED_RANGES } from '../tanks/entered.ts';
import { ENTERED } from '../tanks/settings.ts';
import { levelRange } from '../tanks/volume-curve.ts';
import { FieldError, UsageError } from '../words/errors.ts';
import { phrase } from '../words/phrase.ts';
import type { FormReader } from './situation.ts';
import { numberIn, required, tankIn } from './typed.ts';

/** mm. A tape and a gauge in good order differ by a few. */
const UNLIKELY_DIFFERENCE = 25;

export const readDip: FormReader<'dip'> = async (typed, checking) => {
  const tank = tankIn(typed, checking);
  if (tank.source === ENTERED) throw new UsageError(phrase('dip_without_gauge', tank.id));
  const highest = tank.curve ? levelRange(tank.curve)[1] : ENTERED_RANGES.level[1];
  const level = required('level', numberIn(typed, 'level', [0, highest, 'mm']));
  const water = numberIn(typed, 'water', [0, level, 'mm']);
  const temperature = numberIn(typed, 'temperature', ENTERED_RANGES.temperature);
  const { level: gaugeLevel } = await checking.figuresAt(tank, checking.when);
  if (gaugeLevel !== undefined && typed.standIn)
    throw new FieldError('standIn', phrase('dip_gauge_works', tank.id, gaugeLevel));
  if (Math.abs(level - (gaugeLevel ?? level)) > UNLIKELY_DIFFERENCE)
    checking.doubt(phrase('entered_dip', level, gaugeLevel));
  return { tank: tank.id, level, water, temperature, gaugeLevel, ...(typed.standIn && { standsIn: true }) };
};
