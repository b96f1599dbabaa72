/** What the manual's own configuration program checks before it writes, and what a change does to the result and the relays. */
import { UsageError } from '../../words/errors.ts';
import type { Value } from '../capabilities.ts';
import type { Rule } from '../setting-rules.ts';
import type { Scale } from './scale.ts';

/** Table 1, with no decimals. */
export const LARGEST_SHOWN = 19_999;

const AFTER_POWER_CYCLE = 'it applies only once the meter has been switched off and on';
const RELAYS_STAY = 'the levels and zones of both relays keep their numbers, so they must follow';
const MAY_SWITCH = 'the relay may switch at once';

function refuseUnless(isAllowed: boolean, why: string): void {
  if (!isAllowed) throw new UsageError(why);
}

function inStepsOf(step: number, value: Value): void {
  const steps = Number(value) / step;
  refuseUnless(Math.abs(steps - Math.round(steps)) < 1e-3, `expected a multiple of ${step}, found "${value}"`);
}

export function portRules(port: number, others: string[]): Record<string, Rule> {
  return {
    [`port_${port}.address`]: () => [AFTER_POWER_CYCLE, `only a master that is wired to port ${port} is affected`],
    ...Object.fromEntries(others.map((name) => [name, () => [AFTER_POWER_CYCLE]])),
  };
}

/** `held` has the scale's settings as they stand, by name. */
export function scaleRules(held: Record<string, Value>): Record<string, Rule> {
  const numberOf = (name: string) => Number(held[name]);
  const orderedRange = (low: number, high: number) => {
    refuseUnless(low !== high, 'range_low and range_high must differ');
    return [`the same signal gives another value: the meter will show from ${low} to ${high}`, RELAYS_STAY];
  };
  const signalRange = (low: number, high: number) => {
    refuseUnless(low < high, `signal_low (${low}) must be below signal_high (${high})`);
    return [
      'the value and both relays may be wrong until the input has been calibrated again',
      'a broken loop is recognised only while signal_low is a fifth of signal_high, as with 4 and 20',
    ];
  };
  const scales: Record<Value, string> = {
    ordered: "the value will be in the meter's own unit",
    signal: 'the value will be the input signal: uncertain, and with no unit',
    percent: 'the value will be in per cent of the range',
  };
  return {
    display_dead_zone(value) {
      inStepsOf(0.01, value);
      return [`the display will not follow a change of less than ${value} % of the range`];
    },
    input_dead_zone(value) {
      inStepsOf(0.1, value);
      return [`a signal within ${value} % of the bottom of the range will read as range_low`];
    },
    range_low: (value) => orderedRange(Number(value), numberOf('range_high')),
    range_high(value) {
      const decimals = numberOf('decimals');
      const most = LARGEST_SHOWN / 10 ** decimals;
      refuseUnless(
        Math.abs(Number(value)) <= most,
        `with decimals at ${decimals} it may be at most ${most}; lower decimals first`,
      );
      return orderedRange(numberOf('range_low'), Number(value));
    },
    signal_low: (value) => signalRange(Number(value), numberOf('signal_high')),
    signal_high: (value) => signalRange(numberOf('signal_low'), Number(value)),
    decimals(value) {
      // Table 2.
      const [high, bound] = [numberOf('range_high'), 10 ** (5 - Number(value))];
      refuseUnless(Math.abs(high) < bound, `${value} needs a range_high below ${bound}, and it is ${high}`);
      return [];
    },
    unit: (value) => [
      `nothing is converted: the same numbers will be published as "${value}", and a tank will take them so`,
      'range_low, range_high and the levels and zones of both relays must follow',
    ],
    scale: (value) => [
      String(scales[value]),
      'tanks and alarms that use the value must follow; the relays stay on the ordered range',
    ],
    averaged_points: (value) => [
      `the value will be the mean of ${value} measurements, and the more they are, the more it lags`,
    ],
  };
}

export const LAMP_RULES: Record<string, Rule> = {
  prefix_lamp: () => [
    'only the front panel shows the prefix: the value is published in the text of "unit", which must include it',
  ],
};

/** `scale` is undefined if the meter would not give it. */
export function relayRules(scale: Scale | undefined): Record<string, Rule> {
  const level: Rule = (value) => {
    if (!scale) return [MAY_SWITCH, 'the range could not be read, so the level has not been checked against it'];
    const [low, high] = [Math.min(...scale.ordered), Math.max(...scale.ordered)];
    refuseUnless(
      Number(value) >= low && Number(value) <= high,
      `the meter never reaches ${value}: its range is from ${low} to ${high} ${scale.unit}`,
    );
    return [MAY_SWITCH];
  };
  const mode: Rule = (value) =>
    value === 'off' || value === 'on' ? [`the relay will stay ${value}, whatever the meter measures`] : [MAY_SWITCH];
  const ofRelay = (relay: string) => ({
    [`${relay}.mode`]: mode,
    [`${relay}.level`]: level,
    [`${relay}.zone`]: () => [MAY_SWITCH],
  });
  return {
    ...ofRelay('relay_1'),
    ...ofRelay('relay_2'),
    return_zone: () => ['it moves the points at which both relays switch back'],
  };
}
