import { buffer } from 'node:stream/consumers';
import { read, utils } from '@e965/xlsx';
import { expect, test } from 'vitest';
import { render } from '../../collector/export/formats.ts';
import { xlsxStream } from '../../collector/export/xlsx.ts';
import { Zone } from '../../collector/time/zone.ts';
import { range } from '../support/tanks.js';

const zone = new Zone('Europe/Moscow');
const time = Date.parse('2026-12-01T09:00:00Z');
const sheetOf = (...pages) => ({ columns: ['time', 'tank', 'value'], times: ['time'], pages });
const rendered = (sheet, format, locale) => buffer(render(sheet, { format, locale, zone }));
const FORMULAS = ['=1+1', '+7', '-x', '@SUM(A1)'];

test.each([
  ['en', 'time,tank,value,local_time', '2026-12-01T12:00:00.000+03:00,"РВС;1,""а""",-1234.5,2026-12-01 12:00:00'],
  ['ru', 'time;tank;value;local_time', '2026-12-01T12:00:00.000+03:00;"РВС;1,""а""";-1234,5;01.12.2026 12:00:00'],
])('CSV for %s Excel has its delimiter, decimal mark and dates, and a byte-order mark', async (locale, head, row) => {
  const file = await rendered(sheetOf([{ time, tank: 'РВС;1,"а"', value: -1234.5 }]), 'csv', locale);
  expect(file.toString()).toBe(`\uFEFF${head}\n${row}\n`);
});

test('text that looks like a formula stays text, in CSV and in a workbook', async () => {
  const sheet = () => sheetOf(FORMULAS.map((tank) => ({ time, tank, value: null })));
  const lines = (await rendered(sheet(), 'csv', 'en')).toString().trim().split('\n').slice(1);
  expect(lines.map((line) => line.split(',')[1])).toEqual(FORMULAS.map((text) => `'${text}`));
  const cells = read(await rendered(sheet(), 'xlsx')).Sheets.Sheet1;
  expect(
    range(4)
      .map((row) => cells[`B${row + 1}`])
      .map(({ t, v, f }) => [t, v, f]),
  ).toEqual(FORMULAS.map((text) => ['s', text, undefined]));
});

test('a workbook has real dates in the local time, and real numbers', async () => {
  const file = await rendered(sheetOf([{ time, tank: '<Р&1>\u0001', value: 633.5421 }]), 'xlsx');
  const { A2, B2, C2 } = read(file).Sheets.Sheet1;
  // 1 December 2026 is Excel's day 46357.
  expect(A2).toMatchObject({ t: 'n', v: 46_357.5, w: '2026-12-01 12:00:00' });
  expect([B2.v, C2.t, C2.v]).toEqual(['<Р&1>\ufffd', 'n', 633.5421]);
});

test.each([
  [0, [0]],
  [6, [3, 3]],
  [7, [3, 3, 1]],
])('%i rows fill sheets of three as %j, each under its heading', async (count, expected) => {
  const rows = range(count).map((value) => ({ time, value }));
  const book = read(await buffer(xlsxStream(sheetOf(rows.slice(0, 2), [], rows.slice(2), []), zone, 3)));
  const sheets = book.SheetNames.map((name) => utils.sheet_to_json(book.Sheets[name]).map(({ value }) => value));
  expect([sheets.map(({ length }) => length), sheets.flat()]).toEqual([expected, range(count)]);
});

test.each(['jsonl', 'csv', 'xlsx', 'parquet'])(
  '%s ends in an error, not a short file, if the store fails',
  async (format) => {
    function* pages() {
      yield [{ time, value: 1 }];
      throw new Error('disk I/O error');
    }
    await expect(rendered({ ...sheetOf(), pages: pages() }, format, 'en')).rejects.toThrow('disk I/O error');
  },
);
