import { UvpSimulator } from '../../simulator/instruments/uvp-02.ts';

/** A tank whose every figure gives away its level, so that a misattributed value cannot hide. */
export const tank = (level) => () => {
  const now = typeof level === 'function' ? level() : level;
  return { level: now, water: now / 100, volume: now / 10, density: 700 + now / 100, temperature: now / 1000 };
};

export const probe = (level, more) => ({ type: 'level', contents: tank(level), ...more });
export const radar = (level) => new UvpSimulator('bars-341', tank(level));

export const radarConfig = (address, more) => ({
  id: `u${address}`,
  driver: 'uvp-02',
  address,
  firmware: 'bars-341',
  ...more,
});
export const strunaConfig = (more) => ({ id: 's1', driver: 'struna-plus', address: 80, ...more });

export const range = (count) => Array.from({ length: count }, (_, index) => index + 1);
export const bytes = (text) => Buffer.from(text.replace(/\s/g, ''), 'hex');

/** The latest value of each quantity on one channel. */
export function valuesOf(readings, channel = 1) {
  return Object.fromEntries(
    readings.filter((reading) => reading.channel === channel).map(({ quantity, value }) => [quantity, value]),
  );
}

export const readingOf = (readings, quantity, channel = 1) =>
  readings.findLast((reading) => reading.quantity === quantity && reading.channel === channel);
