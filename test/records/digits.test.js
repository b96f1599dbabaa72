import fc from 'fast-check';
import { expect, test } from 'vitest';
import { toDigits } from '../../collector/records/digits.ts';

const digits = fc.integer({ min: 1, max: 12 });
const exponent = fc.integer({ min: -14, max: 6 });
const decimal = (ending) =>
  fc
    .tuple(digits, fc.integer({ min: 1e11, max: 1e12 - 1 }), exponent, fc.constantFrom('', '-'))
    .map(([count, some, power, sign]) => [Number(`${sign}${String(some).slice(0, count)}${ending}e${power}`), count]);
const nearPowerOfTen = fc
  .tuple(exponent, fc.integer({ min: -9, max: 9 }))
  .map(([power, steps]) => 10 ** power * (1 + steps * Number.EPSILON));

test.each([
  ['any double', fc.tuple(fc.double(), digits)],
  ['a value with more digits', decimal('37')],
  ['a value at a half', decimal('5')],
  ['a value at a power of ten', fc.tuple(nearPowerOfTen, digits)],
])('%s is rounded exactly as toPrecision does it', (_, cases) => {
  for (const [value, count] of fc.sample(cases, { seed: 5, numRuns: 3000 }))
    expect(toDigits(value, count), `${value} to ${count}`).toBe(Number(value.toPrecision(count)));
});
