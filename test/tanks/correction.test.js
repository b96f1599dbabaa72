import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import * as api from '../../collector/tanks/correction/api-11-1.ts';
import { correct, shellFactor } from '../../collector/tanks/correction/correction.ts';
import * as russian from '../../collector/tanks/correction/r-50-2-076.ts';
import { inEnglish } from '../../collector/words/phrase.ts';

const WATER_AT_60F = 999.016;
const celsius = (fahrenheit) => (fahrenheit - 32) / 1.8;
const fromApiGravity = (gravity) => (WATER_AT_60F * 141.5) / (131.5 + gravity);
const hundredths = (min, max) => fc.integer({ min: 100 * min, max: 100 * max }).map((value) => value / 100);

test("R 50.2.076's example: crude from one temperature and pressure to another", () => {
  const density15 = russian.baseDensity('crude', 836.15, 27.3, 2.45);
  expect(density15).toBeCloseTo(843.5, 2);
  expect(russian.densityAt('crude', density15, 16.32, 1.28)).toBeCloseTo(843.34, 2);
});

test.each([
  ['crude of 17.785 °API', 'crude', fromApiGravity(17.785), -27.7, 1.033011591958],
  ['crude of −10 °API', 'crude', fromApiGravity(-10), 301.93, 0.938051116886],
  ['fuel oil', 'refined', fromApiGravity(19.4), 48.04, 1.00485806899],
  ['jet fuel', 'refined', 0.7943 * WATER_AT_60F, 85, 0.986832406683],
  ['gasoline', 'refined', 657.3, 27.3, 1.026475833518],
])("API 11.1's example for %s", (_, group, density60, fahrenheit, ctl) => {
  expect(api.densityAt(group, density60, celsius(fahrenheit)) / density60).toBeCloseTo(ctl, 11);
});

test("API 11.1's example of an observed density", () => {
  expect(api.baseDensity('crude', 823.7, celsius(80.3))).toBeCloseTo(832.04852, 5);
  const observed = { standard: 'API-11.1', group: 'crude', density: 823.7, densityTemperature: celsius(80.3) };
  expect(correct({ ...observed, temperature: celsius(60) }).density).toBeCloseTo(832.04852, 5);
});

describe.each([
  ['R50.2.076', russian],
  ['API-11.1', api],
])('%s', (standard, method) => {
  const run = (group, density, densityTemperature, temperature) =>
    correct({ standard, group, density, densityTemperature, temperature });

  test('a density carried to any temperature and back is itself', () => {
    const products = fc.oneof(
      fc.tuple(fc.constantFrom('crude', 'refined'), hundredths(612, 1163)),
      fc.tuple(fc.constant('lubricant'), hundredths(802, 1163)),
    );
    const property = fc.property(products, hundredths(-50, 150), ([group, density15], temperature) => {
      const there = run(group, density15, 15, temperature);
      const back = run(group, there.density, temperature, 20);
      expect(back.density15).toBeCloseTo(density15, 6);
      expect(back.density).toBeCloseTo(there.density20, 6);
    });
    fc.assert(property, { seed: 1, numRuns: 2000 });
  });

  test.each([
    [744, 45],
    [762.5, 45],
    [817, 45],
    [814, -30],
    [652, 140],
  ])('densities around %d at %d °C, where groups meet, are all solved', (centre, temperature) => {
    for (let density = centre - 8; density < centre + 8; density += 1 / 128) {
      const base = method.baseDensity('refined', density, temperature);
      // The groups' formulas differ a little at their common edge.
      expect(Math.abs(method.densityAt('refined', base, temperature) - density)).toBeLessThan(0.1);
    }
  });

  test.each([
    ['LPG', ['refined', 540, 15, 15], 'the density, 540 kg/m³ at 15 °C, is outside the refined range'],
    ['too heavy a crude', ['crude', 1160, 100, 15], 'is outside the crude range'],
    ['too light a lubricant', ['lubricant', 790, 15, 15], 'is outside the lubricant range'],
    ['no density', ['crude', Number.NaN, 15, 15], 'the density'],
    ['too cold a product', ['crude', 850, 15, -50.1], 'the temperature, -50.1 °C, is outside -50 to 150 °C'],
    ['too hot a sample', ['crude', 850, 150.1, 15], "the density's temperature, 150.1 °C"],
    ['no temperature', ['crude', 850, 15, Number.NaN], 'the temperature'],
  ])('%s is out of range', (_, inputs, reason) => {
    expect(inEnglish(run(...inputs).outOfRange)).toContain(reason);
  });

  test('the ends of the density range are inside it, at any temperature', () => {
    for (const base of standard === 'API-11.1' ? [610.6, 1163.5] : [611.2, 1163.9]) {
      for (const temperature of [-50, 150]) {
        const density = method.densityAt('refined', base, temperature);
        expect(method.baseDensity('refined', density, temperature)).toBeCloseTo(base, 8);
      }
    }
  });
});

test('the two standards agree within 0.004 %', () => {
  const products = fc.oneof(
    fc.tuple(fc.constantFrom('crude', 'refined'), hundredths(660, 1000)),
    fc.tuple(fc.constant('lubricant'), hundredths(802, 1000)),
  );
  const property = fc.property(products, hundredths(-40, 50), ([group, density], temperature) => {
    const by = (standard) => correct({ standard, group, density, densityTemperature: 15, temperature }).density;
    expect(Math.abs(by('R50.2.076') / by('API-11.1') - 1)).toBeLessThan(0.00004);
  });
  fc.assert(property, { seed: 2, numRuns: 2000 });
});

test("API 12.1.1's example of a shell", () => {
  const example = { liquid: celsius(135), air: celsius(88), tableTemperature: celsius(60) };
  expect(shellFactor(example)).toBeCloseTo(1.00086, 5);
});

test("an insulated shell is at the liquid's temperature", () => {
  expect(shellFactor({ liquid: 70, tableTemperature: 20, expansion: 2e-5 })).toBeCloseTo(1.002001, 12);
});
