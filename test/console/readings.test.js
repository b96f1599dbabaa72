import { expect, test } from 'vitest';
import { UNITS } from '../../collector/records/readings.ts';
import { worded } from '../../collector/words/phrase.ts';
import { READINGS_A_PAGE, readingsOf } from '../../console/api/reading-list.ts';
import { formatFor } from '../../console/page/format.ts';
import { readingScale, withUnit } from '../../console/page/scales.ts';
import { graphsOf } from '../../console/page/trend/graphs.ts';
import { dataOf } from '../../console/page/trend/plot.ts';
import { en, ru } from '../../console/page/words/words.ts';
import { Depot } from '../support/depot.js';
import { range } from '../support/tanks.js';

const GAS = { id: 'pump-house', device: 's1', channel: 7, quantity: 'gas_1', above: 20 };
const TANKS = [
  { id: 'T1', name: 'РВС-1', source: 's1/1' },
  { id: 'T2', source: 'u1/1' },
];

function listed({ config, watch, clock }, question = {}) {
  const site = { config, readings: () => watch.readings(), status: () => ({ alarms: watch.alarms.all }) };
  return readingsOf(site, question, clock.wall());
}

const keysIn = (depot, question) => listed(depot, question).readings.map(({ reading }) => reading);

test("what a gauge says of its tank's contents is left out, and all else is listed in the site's order", () => {
  const depot = new Depot({ tanks: [...TANKS, { id: 'T3', source: 'm1/1/value' }] });
  depot.poll('m1', { value: 4000, relay_2: 0, relay_1: 1 });
  depot.poll('u1', { level: 1, ullage: 2, max_temperature: 3, error_code: 103 });
  depot.poll('s1', { level: 1, density_temperature_1: 5, coolant_level: 7, relay_10: 0, relay_2: 1 });
  depot.poll('s1', { level: 1 }, 2);
  const { readings } = listed(depot);
  expect(readings.map(({ reading, tank }) => `${reading} ${tank ?? ''}`.trim())).toEqual([
    ...['s1/1/coolant_level T1', 's1/1/relay_2', 's1/1/relay_10', 's1/2/level'],
    ...['u1/1/error_code T2', 'm1/1/relay_1', 'm1/1/relay_2'],
  ]);
  expect(worded(readings[4].meaning, 'en')).toBe('the gauge does not answer');
});

test('a reading that is awaited, bad, overdue or in alarm never passes as calm', () => {
  const depot = new Depot({ tanks: TANKS, alarms: [GAS] });
  expect(listed(depot)).toMatchObject({
    readings: [{ reading: 's1/7/gas_1', value: null, reason: 'not read yet', limits: [{ side: 'above', value: 20 }] }],
    unread: ['s1', 'u1', 'm1'],
  });
  depot.poll('s1', { gas_1: 25, gas_2: null, gas_3: 1 }, 7).poll('s1', { temperature_1: 8 }, 9);
  expect(keysIn(depot, { only: 'troubled' })).toEqual(['s1/7/gas_1', 's1/7/gas_2']);
  // Three polls have been missed, but point thermometers are read only once a minute.
  depot.wait(15_000);
  expect(listed(depot).readings.slice(2)).toMatchObject([
    { value: 1, stale: true, quality: 'uncertain' },
    { value: 8, stale: false, quality: 'good' },
  ]);
});

test('a gas channel that failed its first poll is not listed with a level for ever', () => {
  const depot = new Depot({ tanks: TANKS }).poll('s1', { level: null }, 7);
  expect(keysIn(depot)).toEqual(['s1/7/level']);
  expect(keysIn(depot.wait(15_000).poll('s1', { gas_1: 0 }, 7))).toEqual(['s1/7/gas_1']);
});

test('a search takes either language and look-alike letters, and a long list comes by pages', () => {
  const depot = new Depot({ tanks: TANKS, alarms: [GAS] });
  for (const channel of range(60)) depot.poll('s1', { pressure: 1, gas_1: 0 }, channel);
  depot.poll('m1', { relay_1: 0, relay_2: 0 });
  expect(['РЕЛЕ 2', 'relay2', 'давление pbc-1', 'Pump house'].map((search) => keysIn(depot, { search }))).toEqual([
    ['m1/1/relay_2'],
    ['m1/1/relay_2'],
    ['s1/1/pressure'],
    ['s1/7/gas_1'],
  ]);
  const lengths = [0, READINGS_A_PAGE, 500].map((skip) => keysIn(depot, { skip }).length);
  expect([listed(depot).total, ...lengths]).toEqual([122, 100, 22, 100]);
});

test('every quantity, unit and state has its words in both languages', () => {
  const told = (words, quantity, value, unit = UNITS[quantity] ?? '') => {
    const scale = readingScale(quantity, unit, words, formatFor(words));
    return `${scale.name}: ${withUnit(value, scale)}`.replaceAll('\u202f', ' ');
  };
  for (const quantity of Object.keys(UNITS)) expect(told(ru, quantity, 1).replace('°C', '')).not.toMatch(/[a-z]/i);
  const examples = [
    [['contact_3', 1], 'Contact 3: closed', 'Контакт 3: замкнут'],
    [['gas_range_2', 3], 'Gas range 2: over 100 %', 'Диапазон загазованности 2: выше 100 %'],
    [['error_code', 0], 'Error code: no error', 'Код ошибки: нет ошибки'],
    [['relay_1', 5], 'Relay 1: code 5', 'Реле 1: код 5'],
    [['value', 0.00042, 'MPa'], 'Value: 0.00042 MPa', 'Значение: 0,00042 МПа'],
    [['value', 12_345_678, 'm3/h'], 'Value: 12 345 678 m³/h', 'Значение: 12 345 678 м³/ч'],
  ];
  for (const [given, ...texts] of examples) expect([en, ru].map((words) => told(words, ...given))).toEqual(texts);
});

const seriesOf = (more, time = [0], mean = [1]) => ({ time, mean, min: mean, max: mean, uncertain: [], ...more });
const graphsFor = (all) =>
  graphsOf(all, { choice: { tank: ['A', 'B'], reading: [] }, site: { tanks: [] }, words: en, format: formatFor(en) });

test('readings share an axis only if they are known to share a unit', () => {
  const of = (reading, unit) => seriesOf({ reading, unit, quantity: reading.split('/')[2] });
  const graphs = graphsFor([
    ...[of('s1/7/gas_1', '%LEL'), of('s1/7/gas_2', '%LEL'), of('m1/1/value', 'A'), of('m1/1/value', '%')],
    ...[of('g1/1/output_1', ''), of('g1/1/output_2', '')],
  ]);
  expect(graphs.map(({ scale, lines }) => [scale.unit, lines.length])).toEqual([
    ['%LEL', 2],
    ['A', 1],
    ['%', 1],
    ['', 1],
    ['', 1],
  ]);
});

test("one tank's points neither break another's line nor shorten its gap", () => {
  const [graph] = graphsFor([
    seriesOf({ tank: 'A', quantity: 'level', uncertain: [false, true] }, [0, 10, 11, 40], [1, 2, null, 3]),
    seriesOf({ tank: 'B', quantity: 'level' }, [5, 20, 30], [7, 8, 9]),
  ]);
  const [times, mean, , , rings, dots] = dataOf(graph);
  const drawn = (column) => times.filter((_, index) => typeof column[index] === 'number');
  expect(mean).toEqual([1, undefined, 2, null, null, null, 3]);
  expect([drawn(rings), drawn(dots)]).toEqual([[10], [40]]);
});
