/** Section Б.4 ties `display` to `hmax`, but the instrument converts nothing: it leaves that to whoever changes one. */
import { tidy } from '../../records/readings.ts';
import { UsageError } from '../../words/errors.ts';
import type { Setting, Value } from '../capabilities.ts';
import type { Rule } from '../setting-rules.ts';
import { LEVEL_UNITS, type LevelUnit, lengthUnitIn } from './units.ts';

const SETPOINTS = ['low_setpoint', 'high_setpoint'];

/** `configured` is the `levelUnit` of the site file. */
export function piuRules(settings: Setting[], configured?: LevelUnit): Record<string, Rule> {
  const numberOf = (name: string) => Number(settings.find((setting) => setting.name === name)?.value);

  const display: Rule = (value, before) => {
    const [from, to] = [configured ?? lengthUnitIn(before), lengthUnitIn(value)];
    if (!to)
      return configured ? [] : ['the level will be bad until levelUnit in the configuration names the unit of hmax'];
    if (!from) return [`hmax and both setpoints will be taken as ${to}; the level is wrong unless they are`];
    if (from === to) return [];
    const factor = LEVEL_UNITS[from] / LEVEL_UNITS[to];
    const follow = (name: string) => {
      const held = numberOf(name);
      return Number.isNaN(held) ? `${name} must follow` : `${name} must follow, from ${held} to ${tidy(held * factor)}`;
    };
    return [
      configured
        ? `the instrument converts nothing; once hmax has followed, every level reads ${timesWrong(1 / factor)} until levelUnit in the configuration is ${to}`
        : `the instrument converts nothing, so every level reads ${timesWrong(factor)} until hmax has followed`,
      ...['hmax', ...SETPOINTS].map(follow),
    ];
  };

  const hmax: Rule = (value, before) => [
    Number(before) > 0
      ? `every level is multiplied by ${Number((Number(value) / Number(before)).toPrecision(4))}, so hmax must be the sensor's own range`
      : "every level is in proportion to hmax, which must be the sensor's own range",
    ...SETPOINTS.filter((name) => numberOf(name) > Number(value)).map(
      (name) => `${name} must follow: the level will never reach ${numberOf(name)}`,
    ),
  ];

  const setpoint = (value: Value, low: number, high: number) => {
    if (Number(value) < 0 || Number(value) > numberOf('hmax'))
      throw new UsageError(`the level never reaches ${value}: it runs from 0 to hmax, which is ${numberOf('hmax')}`);
    return low > high ? [`low_setpoint (${low}) will be above high_setpoint (${high})`] : [];
  };

  return {
    display,
    hmax,
    low_setpoint: (value) => setpoint(value, Number(value), numberOf('high_setpoint')),
    high_setpoint: (value) => setpoint(value, numberOf('low_setpoint'), Number(value)),
    averaged_points: (value) => [
      `mean_level will be the mean of ${value} points, and the more they are, the more it lags`,
    ],
  };
}

/** `factor` is what would put the reading right. */
const timesWrong = (factor: number) => (factor > 1 ? `${factor} times too low` : `${tidy(1 / factor)} times too high`);
