/** What a change does to the relays, the table and the archive. The instrument checks none of it. */
import { UsageError } from '../../words/errors.ts';
import type { Value } from '../capabilities.ts';
import type { Rule } from '../setting-rules.ts';
import { MOST_RECORDS } from './archive.ts';

/** What the relays' setpoints count in. Either is undefined where the instrument does not say. */
export interface LevelScale {
  unit?: string;
  highest?: number;
}

/** Appendix Н. */
const THERMOMETER_RELAY = 4;
const MAY_SWITCH = 'the relay may switch at once';

export const RULES: Record<string, Rule> = {
  // Section 2.2.10.4.
  'display.level_unit': (value) => [
    `the instrument converts nothing: it will take the numbers that it holds as ${value}`,
    'the setpoints of all four relays (relay_N.on and relay_N.off) must follow, or the relays switch at wrong levels, or never',
    'the levels of the calibration table must follow, or the volume is wrong',
  ],
  'display.data': (value) => (value === 'averaged' ? ['the level and the relays will lag behind the product'] : []),
  ...Object.fromEntries(
    [1, 2].map((output): [string, Rule] => [
      `output_${output}.range`,
      (value) => [`whatever reads this output must be set to ${value} too, or it takes the current for another value`],
    ]),
  ),
  'archive.period': (value) => [
    `the archive will reach back ${(Number(value) * MOST_RECORDS) / 60} h, and a longer gap cannot be filled`,
  ],
  clock: () => [
    'the records in the archive keep their old times, so a gap that is filled from them is shifted by the change',
  ],
  // Section 2.2.10.7.
  restart: () => ['the relays may drop out, and one whose level lies between its two setpoints starts switched off'],
};

/** Section 2.2.10.7: a relay switches on above `on`, and off below `off`. */
export function relayRules(
  relay: number,
  held: { on: number; off: number },
  { unit, highest }: LevelScale,
): Record<string, Rule> {
  const setpoint = (value: Value, { on, off }: typeof held) => {
    if (highest !== undefined && Number(value) > highest)
      throw new UsageError(`the level never reaches ${value} ${unit}: it ends at ${highest} ${unit}`);
    return [
      MAY_SWITCH,
      ...(off > on ? [`off (${off}) will be above on (${on}); the relay needs off at or below on`] : []),
      ...(unit ? [] : ['the instrument does not say whether its setpoints are in mm or in %: see its front panel']),
      ...(unit && highest === undefined
        ? ["the gauge's height could not be read, so the setpoint has not been checked against it"]
        : []),
      ...(relay === THERMOMETER_RELAY ? ['with a TEMP-01 fitted, this relay follows the temperature instead'] : []),
    ];
  };
  return {
    [`relay_${relay}.on`]: (value) => setpoint(value, { ...held, on: Number(value) }),
    [`relay_${relay}.off`]: (value) => setpoint(value, { ...held, off: Number(value) }),
    [`relay_${relay}.logic`]: () => ['the relay changes over at once, and from then on works the other way round'],
  };
}
