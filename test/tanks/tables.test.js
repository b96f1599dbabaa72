import { describe, expect, test } from 'vitest';
import { readTable } from '../../collector/tables/read-table.ts';
import { certificateRows, delimited, tableFile, windows1251, workbookFile } from '../support/table-files.js';

const rowsOf = (pairs) => pairs.map(([level, volume]) => ({ level, volume }));
const CLEAN = rowsOf([
  [0, 0.3],
  [700, 875.125],
  [1100, 1375.5],
]);
const RUSSIAN = 'Уровень, см;Вместимость, м³\r\n0;0,3\r\n70;875,125\r\n110;1\u00a0375,5\r\n';
const METRIC = { levelUnit: 'mm', volumeUnit: 'm3' };

test.each([
  ['a clean file', 'level_mm,volume_m3\n0,0.3\n700,875.125\n1100,1375.5\n'],
  ['a Russian Excel', RUSSIAN],
  ['UTF-8 with a mark', `\ufeff${RUSSIAN}`],
  ['UTF-16 with tabs', Buffer.from(`\ufeff${RUSSIAN.replaceAll(';', '\t')}`, 'utf16le')],
  ['big-endian UTF-16', Buffer.from(`\ufeff${RUSSIAN}`, 'utf16le').swap16()],
  ['Windows-1251', windows1251(RUSSIAN.replace('м³', 'куб. м'))],
  ['metres and litres', 'Level (m),Volume (litres)\n0,300\n0.7,875125\n1.1,1375500'],
  ['English thousands', 'Level in mm,Volume in m^3\n0,0.3\n700,875.125\n"1,100","1,375.5"'],
  ['the volume first, and falling', 'V, м3;H, дм\n1375,5;11\n875,125;7\n0,3;0'],
  ['aligned columns', 'Level, mm   Volume, m3\n    0      0,3\n  700    875,125\n1 100  1 375,5'],
  ['a row that is repeated exactly', 'mm|m3\n0|0.3\n700|875.125\n700|875.125\n1100|1375.5'],
  ['titles and remarks', 'sep=;\nTank;5;2024\nVolume table\n\ncm;m3\n0;0,3\nCourse 2\n70;875,125\n110;1375,5\nTotal;3'],
  [
    'row numbers and a coefficient',
    '№;Коэффициент вместимости, м3/мм;Уровень, мм;Объём, л\n1;1,25;0;300\n2;1,25;700;875 125\n3;;1100;1 375 500',
  ],
  ['an ullage beside the level', 'Ullage cm,Level cm,Volume m3\n110,0,0.3\n40,70,875.125\n0,110,1375.5'],
  ['tildes and no header', '0~0.3\n700~875.125\n1100~1375.5', METRIC],
  ['single spaces and no header', '0 0,3\n700 875,125\n1100 1375,5', METRIC],
  ['a header without units', 'Level,Volume\n0,0.3\n700,875.125\n1100,1375.5', METRIC],
  ['options that agree with the header', RUSSIAN, { levelUnit: 'cm', volumeUnit: 'm3' }],
  ['ullages', 'Пустота, м;Объем, м3\n0,1;1375,5\n0,5;875,125\n1,2;0,3', { height: 1200 }],
  ['ullages with no header', '100~1375.5\n500~875.125\n1200~0.3', { ...METRIC, height: 1200 }],
])('reads %s', (_, contents, options) => {
  expect(readTable(tableFile(contents), options).rows).toEqual(CLEAN);
});

describe('a printed certificate', () => {
  const expected = Array.from({ length: 14 }, (_, row) => ({ level: 10 * (row + 1), volume: 1.25 * (row + 1) }));
  const cover = [['Свидетельство о поверке'], ['Вместимость, м³', 1000], ['Пояс', 'Толщина, мм'], [1, 8], [2, 6]];

  test.each(['xls', 'xlsx'])('as %s', (type) => {
    expect(readTable(workbookFile({ Титул: cover, Таблица: certificateRows() }, type))).toEqual({
      rows: expected,
      warnings: [],
      doubted: [],
      notes: [
        'sheet: "Таблица"',
        'level in cm, from the header "Уровень наполнения, см"',
        'volume in m3, from the header "Вместимость, м3"',
        '2 blocks side by side',
        '2 pages',
        'columns ignored: 3 "Коэффициент вместимости, дм3/мм", 6 "Коэффициент вместимости, дм3/мм"',
        'rows passed over as titles or remarks: 1, 2, 7, 12, 13, 14, 19, 24, 25',
      ],
    });
  });

  test('saved as CSV', () => {
    const text = delimited(certificateRows(), ';').replace(/(\d)\.(\d)/g, '$1,$2');
    expect(readTable(tableFile(text)).rows).toEqual(expected);
  });
});

test('five falling pairs of columns headed by units alone', () => {
  const blocks = [0, 1, 2, 3, 4];
  const line = (row) => blocks.map((block) => 15 - 3 * block - row).flatMap((level) => [level, 500 * level]);
  const file = workbookFile({ Лист1: [blocks.flatMap(() => ['См.', 'дм.куб.']), line(0), line(1), line(2)] });
  const expected = Array.from({ length: 15 }, (_, row) => ({ level: 10 * (row + 1), volume: (row + 1) / 2 }));
  expect(readTable(file).rows).toEqual(expected);
});

test('a table by ullage keeps the repeated volumes at its top, and the notes say what was understood', () => {
  const file = tableFile(windows1251('Пустота;Объём, л\n0;900\n5;900\n100;20'));
  expect(readTable(file, { levelUnit: 'cm', height: 1000 })).toEqual({
    rows: rowsOf([
      [0, 0.02],
      [950, 0.9],
      [1000, 0.9],
    ]),
    warnings: [],
    doubted: [],
    notes: [
      'encoding: Windows-1251 (assumed)',
      'delimiter: semicolons',
      'level in cm, from levelUnit',
      'volume in l, from the header "Объём, л"',
      'by ullage, from a reference height of 1000 mm',
    ],
  });
});

test.each([
  ['semicolons', 'mm;m3\n0;0\n10;1,234', 1.234],
  ['a Russian header', 'мм\tм3\n0\t0\n10\t1,234', 1.234],
  ['another decimal comma', 'mm\tm3\n0\t0,5\n10\t1,234', 1.234],
  ['other commas in thousands', 'mm\tm3\n0\t1,000.5\n10\t1,234', 1234],
])('1,234 is settled by %s', (_, text, volume) => {
  expect(readTable(tableFile(text)).rows[1].volume).toBe(volume);
});

test('"1, 2" under a header numbers the columns, unless the table goes on from it', () => {
  const levels = (text) => readTable(tableFile(text)).rows.map(({ level }) => level);
  expect(levels('mm;l\n1;2\n0;0\n10;50')).toEqual([0, 10]);
  expect(levels('mm;l\n1;2\n2;4\n3;6')).toEqual([1, 2, 3]);
});

test('of several sheets, one is chosen by name, and copies need no choice', () => {
  const tank = (top) => [
    ['mm', 'm3'],
    [0, 0],
    [100, top],
  ];
  const file = workbookFile({ T1: tank(5), T2: tank(7) });
  expect(readTable(file, { sheet: 'T2' }).rows[1].volume).toBe(7);
  expect(() => readTable(file)).toThrow('several sheets hold tables; set sheet to one of "T1", "T2"');
  expect(() => readTable(file, { sheet: 'T3' })).toThrow('there is no sheet "T3"; set sheet to one of "T1", "T2"');
  expect(readTable(workbookFile({ T1: tank(5), Copy: tank(5) })).rows[1].volume).toBe(5);
});
