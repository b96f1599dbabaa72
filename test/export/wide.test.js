import { text } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { render } from '../../collector/export/formats.ts';
import { historySheet } from '../../collector/export/history-sheets.ts';
import { Zone } from '../../collector/time/zone.ts';
import { History, MINUTE, reading } from '../support/history.js';
import { range } from '../support/tanks.js';

const START = Date.UTC(2026, 0, 1);
const WIDE = { wide: true };
const zone = new Zone('UTC');
const figure = (time, value, more) => {
  return { time, tank: 'T1', product: 'diesel', quantity: 'volume', unit: 'm3', value, quality: 'good', ...more };
};

const mixedReadings = () =>
  new History().store([
    reading(START, 10),
    reading(START, 15, { quantity: 'temperature', unit: '°C' }),
    reading(START + 7, 20, { channel: 2 }),
    reading(START + MINUTE, 40, { quality: 'uncertain', reason: 'warming up' }),
    reading(START + MINUTE, null, { quantity: 'temperature', unit: '°C', quality: 'bad', reason: 'open circuit' }),
    reading(START + MINUTE + 1, 30),
  ]);

test('a cell holds only a good value of its own instant, and the note tells of the rest', async () => {
  const csv = await text(render(mixedReadings().sheet(WIDE), { format: 'csv', locale: 'en', zone }));
  expect(csv.trim().split('\n')).toEqual([
    'time,d/1/level [mm],d/1/temperature [°C],d/2/level [mm],note,local_time',
    '2026-01-01T00:00:00.000+00:00,10,15,,,2026-01-01 00:00:00',
    '2026-01-01T00:00:00.007+00:00,,,20,,2026-01-01 00:00:00',
    '2026-01-01T00:01:00.000+00:00,,,,"d/1/level [mm] = 40 is uncertain: warming up; d/1/temperature [°C] is bad: open circuit",2026-01-01 00:01:00',
    '2026-01-01T00:01:00.001+00:00,30,,,,2026-01-01 00:01:00',
  ]);
});

test('a step is as good as its worst sample, unless uncertain values are asked for', () => {
  const question = { ...WIDE, quantity: ['level'], step: '1m' };
  const history = mixedReadings();
  expect(history.rows(question)).toEqual([
    { time: START, 'd/1/level mean [mm]': 10, 'd/2/level mean [mm]': 20 },
    {
      time: START + MINUTE,
      'd/1/level mean [mm]': null,
      note: 'd/1/level mean [mm] = 35 is uncertain: 1 of 2 samples',
    },
  ]);
  expect(history.rows({ ...question, step: '1h', statistic: 'max', keepUncertain: true })).toEqual([
    {
      time: START,
      'd/1/level max [mm]': 40,
      'd/2/level max [mm]': 20,
      note: 'd/1/level max [mm] = 40 is uncertain: 1 of 3 samples',
    },
  ]);
});

test('a figure keeps its column through a change of basis or product, and tanks are in the order of their numbers', () => {
  const history = new History();
  history.writer.storeTankRecords([
    figure(START, 7, { tank: 'T10' }),
    figure(START, 1, { tank: 'T2', basis: 'table' }),
    figure(START + 1, 2, { tank: 'T2', basis: 'geometry', product: 'petrol' }),
    figure(START + 2, 6, { tank: 'T2', basis: 'table' }),
  ]);
  const stepped = (statistic) => history.rows({ ...WIDE, what: 'tanks', step: '1h', statistic });
  expect(history.sheet({ ...WIDE, what: 'tanks' }).columns).toEqual([
    'time',
    'T2/volume [m3]',
    'T10/volume [m3]',
    'note',
  ]);
  expect([stepped('mean'), stepped('last')]).toMatchObject([
    [{ 'T2/volume mean [m3]': 3 }],
    [{ 'T2/volume last [m3]': 6 }],
  ]);
});

test('series of other units, or of namesakes on other buses, never share a column', () => {
  const history = new History().store([
    reading(START, 1, { quantity: 'value', unit: '%' }),
    reading(START + 1, 2, { quantity: 'value', unit: 'mA' }),
    reading(START, 3, { device: 'e' }),
    reading(START, 4, { device: 'e', bus: 'c' }),
    { time: START, bus: 'b', metrics: { up: 1 } },
    { time: START, bus: 'b', device: 'd', metrics: { up: 0 } },
  ]);
  expect(history.sheet(WIDE).columns.slice(1, -1)).toEqual([
    'd/1/value [%]',
    'd/1/value [mA]',
    'b/e/1/level [mm]',
    'c/e/1/level [mm]',
  ]);
  expect(history.rows({ ...WIDE, what: 'health' })).toEqual([{ time: START, 'b/up': 1, 'b/d/up': 0 }]);
});

test("a user's name in a heading stays text", async () => {
  const sheet = new History().store([reading(START, 1, { device: '=A1;"x"' })]).sheet(WIDE);
  const csv = await text(render(sheet, { format: 'csv', locale: 'ru', zone }));
  expect(csv.split('\n')[0]).toBe(`time;"'=A1;""x""/1/level [mm]";note;local_time`);
});

test('an instant is one row however its samples are paged, and its note fits in a cell', () => {
  const bad = (time, channel) => reading(time, null, { channel, quality: 'bad', reason: 'no reply' });
  const history = new History().store(range(70).flatMap((poll) => range(64).map((one) => bad(START + poll, one))));
  const rows = history.rows(WIDE);
  expect(rows.map((row) => Object.keys(row).length)).toEqual(range(70).map(() => 66));
  expect(rows[62].note).toMatch(/d\/50\/level \[mm] is bad: no reply; and 14 more$/);
});

test.each([
  [{ ...WIDE, what: 'movements' }, 'movements have no series'],
  [{ statistic: 'max', step: '1h' }, 'only in a wide export'],
  [{ keepUncertain: true }, 'only in a wide export'],
  [{ ...WIDE, statistic: 'max' }, 'a statistic needs a step'],
  [WIDE, 'at most 16000 series, and this has 16001'],
])('%j is refused at once', (question, complaint) => {
  const series = () => range(16_001).map((id) => ({ id, kind: 'reading', owner: `d${id}`, quantity: 'level' }));
  expect(() => historySheet({ series }, question, zone)).toThrow(complaint);
});
