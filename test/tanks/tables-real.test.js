/** Tables as depots and makers of tanks publish them. */
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readTable } from '../../collector/tables/read-table.ts';
import { delimited, pairsOf, refusalOf, tableFile, workbookFile } from '../support/table-files.js';

const sample = (name) => join(import.meta.dirname, 'tables', name);
const count = (length, row) => Array.from({ length }, (_, at) => row(at));
const pairs = (text) => text.split(' ').map((pair) => pair.split(':').map(Number));
const SMALL = pairs('100:0.15 200:0.42 300:0.77');
const LARGE = pairs('100:15.5 200:31 300:46.5');
const SIX = pairs('100:1.5 200:3 300:4.5 400:6 500:7.5 600:9');
const GALLONS = pairs('25.4:0.075708236 50.8:0.208197648 76.2:0.378541178');
const GRID = count(20, (at) => [10 * at, (5 + at) / 10]);
const CM_AND_LITRES = { levelUnit: 'cm', volumeUnit: 'l' };
const COLUMNS = { levelColumn: 1, volumeColumn: 2 };

test.each([
  ['unit-dotted-cm.csv', SMALL],
  ['unit-kilo-litres.csv', LARGE],
  ['unit-kl.csv', LARGE],
  ['second-block-abbreviated.csv', SIX],
  ['table-over-two-sheets.xlsx', SIX],
  ['capacity-m3-and-tonnes.xlsx', pairs('0:0 1000:4 2000:10')],
  ['levels-run-past-volumes.xlsx', SMALL],
  ['inches-gallons.csv', GALLONS],
  ['inches-no-unit-in-header.csv', GALLONS, { levelUnit: 'in', volumeUnit: 'gal' }],
  ['thousands-quoted.csv', pairs('100:0.45 200:1.26 300:2.31')],
  ['heading-chinese.csv', SMALL, { levelUnit: 'mm', volumeUnit: 'l', ...COLUMNS }],
  ['grid.csv', GRID, CM_AND_LITRES],
  ['text-column-between.csv', pairs('0:2.1 2000:600.1 3000:900.5'), { height: 3000 }],
  ['several-tanks-merged-heading.xlsx', pairs('100:0.09 200:0.25 300:0.46'), { volumeColumn: 3 }],
  ['title-taken-as-header.csv', SMALL, { ...CM_AND_LITRES, ...COLUMNS }],
  [
    'ullage-no-header.csv',
    pairs('0:0.0032 1000:0.3015 2000:0.6012 3000:0.9005'),
    { ...CM_AND_LITRES, levelColumn: 1, volumeColumn: 4, height: 3000 },
  ],
])('reads %s', (name, expected, options) => {
  expect(pairsOf(sample(name), options)).toEqual(expected);
  expect(readTable(sample(name), options).warnings).toEqual([]);
});

test.each([
  ['several-tanks-merged-heading.xlsx', /3 volume columns; set volumeColumn to one of 2 .*АИ-92.*АИ-95.*ДТ/],
  ['title-taken-as-header.csv', /:2: .* "Reading", "Contents", which give no units/],
  ['several-typos.csv', /rows 4, 6 and 9 are suspect.*\n:4: .*\n:6: .*\n:9: .*$/],
  ['ullage-no-header.csv', /no header, and the volumes fall; .* "Ullage" and "Volume".* set height/],
  ['ullage-headed-level.csv', /rename the column "Ullage", and set height/],
  ['ullage-headed-level.csv', /rename the column "Ullage"$/, { height: 3000 }],
  ['many-tanks-one-list.csv', /several tanks \(column "tank": "A", "B"\)/],
  ['table.docx', /it is a Word document; copy the table into XLSX or CSV/],
])('refuses %s', (name, message, options) => {
  expect(refusalOf(sample(name), options)).toMatch(message);
});

test.each([
  ['typo-last-row.csv', /:6: a step: .* 46 times its neighbour/],
  ['typo-still-rising.csv', /:4: a kink: row 4 is 100 l off the line of its neighbours/],
  ['missing-page.csv', /:6: a gap: no rows between 40 and 2010 mm, where the step is 10 mm/],
])('warns of %s', (name, message) => {
  expect(readTable(sample(name)).warnings).toEqual([expect.stringMatching(message)]);
});

describe('a unit', () => {
  const headed = (level, volume) => tableFile(`${level};${volume}\n0;0\n1;1`);

  test.each([
    [1, 'Dip (M.M.)|Уровень, м.м.|Level in mm|levelMm|H/mm|Level, milli metres|Level from datum plate (mm)'],
    [10, 'Dip C.M|Dip in Cms.|Уровень, с.м.|Ур., см|Уровень наполнения H, см|Уровень нефтепродукта в резервуаре см'],
    [10, 'Уровень спирта см|Уровень, см от точки касания|Уровень через 1 см|Уровень, см¹|Level (cM)'],
    [1000, 'Level, Mtrs|Высота в метрах|Level T-1 m'],
    [25.4, 'Level (in)|Level, in.|level_in|Dip in inches|Уровень, дюймы|Inches|Depth (ins)'],
    [304.8, 'Level (ft)|Feet|Высота, футы'],
  ])('of %s mm is read', (millimetres, headings) => {
    for (const heading of headings.split('|'))
      expect(pairsOf(headed(heading, 'm3'))[1], heading).toEqual([millimetres, 1]);
  });

  test.each([
    [1, 'Volume (K.L.)|Volume, kL|Kilolitres|Объём, кл|Объём, тыс. л|Volume in thousands of litres|Объём, килолитры'],
    [
      1,
      'Volume (Cu. M.)|Вместимость при 20 °C, м3|Вместимость, м3 при 20°С|Jet fuel volume m3|Вместимость РВС-1000, м3',
    ],
    [0.001, 'Volume (Lts)|Volume (L) (approx.)|Объём АИ-92 л|Volume of tank 1 in litres|Об., л|V/L|Объём, куб. дм'],
    [0.003785412, 'Volume (U.S. Gallons)|US gal|Capacity, gals|Объём, галлоны США'],
    [0.158987295, 'Volume (bbl)|Barrels|Объём, баррели'],
  ])('of %s m3 is read', (volume, headings) => {
    for (const heading of headings.split('|')) expect(pairsOf(headed('mm', heading))[1], heading).toEqual([1, volume]);
  });

  test.each([
    'Volume (Mega Litres)',
    'Volume (Imperial gallons)',
    'Volume (gallons, UK)',
    "Volume ('000 L)",
    'Volume (L) (hundreds)',
    'Volume (10^3 m3)',
    'Volume, L x10',
    'Volume (cu ft)',
    'Volume, M bbl',
    'Объём, сотни л',
    'Объём, 1000 л',
    'Объём, дал',
    'Объём, дека литры',
  ])('is not taken from a part of %s', (heading) => {
    expect(refusalOf(headed('Level, mm', heading))).toMatch(/not in a supported|not understood|no level and volume/);
  });

  test.each([
    ['Dip (1/8 in)', '1'],
    ['Dip (C M)', 'c'],
    ['Level, 0.5 m', '0'],
    ['Уровень, пог. м', 'пог'],
  ])('with a word left over, as in %s, is a question that the option answers', (heading, word) => {
    expect(refusalOf(headed(heading, 'm3'))).toContain(`has the word "${word}" by its unit`);
    expect(pairsOf(headed(heading, 'm3'), { levelUnit: 'dm' })[1]).toEqual([100, 1]);
  });
});

test.each([
  [
    'tonnes and per cent beside the volume',
    'Уровень, см;Наполнение, %;Вместимость, т;Вместимость, л\n10;5;0,1;150\n20;9;0,3;420\n30;15;0,6;770',
  ],
  ['the same again in inches and gallons', 'cm,litres,inches,gallons\n10,150,3.9,40\n20,420,7.9,111\n30,770,11.8,203'],
  ['text between decimal commas', 'Уровень, м;Пояс;Объём, м3\n0,1;первый;0,15\n0,2;первый;0,42\n0,3;второй;0,77'],
  ['numbers in a remark', 'cm,l,note\n10,150,пояс 1 из 8\n20,420,пояс 1 из 8\n30,770,пояс 2 из 8'],
  ['one tank spelt in several ways', 'Резервуар;см;л\nР-1;10;150\nр 1;20;420\nР-1;30;770'],
  ['a form with more levels than the tank', 'см;л;см;л\n0;-;30;770\n10;150;40;\n20;420;50;'],
  [
    'a heading in two rows under a title with figures',
    'Высота 300 мм;Объём 0,77 м3\nУровень;Объём\nсм;л\n10;150\n20;420\n30;770',
  ],
  ['a second block under other words', 'Уровень, см;Объём, л;То же, см;То же, л\n10;150;30;770\n20;420'],
  [
    'named columns that go on in a second block',
    'Höhe;Inhalt;Höhe;Inhalt\n10;150;30;770\n20;420',
    { ...CM_AND_LITRES, ...COLUMNS },
  ],
  [
    'named columns with their units, over two pages',
    '序号,油高/cm,容积/L\n1,10,150\n2,20,420\n序号,油高/cm,容积/L\n3,30,770',
    { levelColumn: 2, volumeColumn: 3 },
  ],
  [
    'named columns with no header',
    '1;150;10\n2;420;20\n3;770;30',
    { ...CM_AND_LITRES, levelColumn: 3, volumeColumn: 2 },
  ],
  [
    'one of two tanks side by side',
    'cm;l;cm;l\n10;90;10;150\n20;250;20;420\n30;460;30;770',
    { levelColumn: 3, volumeColumn: 4 },
  ],
])('reads %s', (_, text, options) => {
  expect(pairsOf(tableFile(text), options)).toEqual(SMALL);
});

test('reads fractions of an inch', () => {
  expect(pairsOf(tableFile('Inches,m3\n1/2,1\n1,2\n1 1/2,3\n1-3/4,4\n2,5\n3,6')).map(([level]) => level)).toEqual([
    12.7, 25.4, 38.1, 44.45, 50.8, 76.2,
  ]);
});

test.each([
  [
    'Резервуар;Уровень, мм;Объём, л\nР-1;0;0\nР-1;100;900\nР-2;50;400\nР-2;150;1400',
    'several tanks (column "Резервуар"',
  ],
  ['Уровень, см;Объём, л;;\n;АИ-92;АИ-95;ДТ\n10;1;2;3\n20;4;5;6', 'there are 3 volume columns'],
  ['Level, cm;Volume, l\n;Tank 1;Tank 2\n10;1;2\n20;4;5', 'there are 2 volume columns'],
  ['Feet,Inches,Gallons\n0,6,10\n1,0,30\n1,6,60', 'split into feet and inches'],
  ['Высота 300 мм;Вместимость 0,77 м3\nЗамер;Остаток\n10;150\n20;420', 'which give no units'],
  ['mm;l\n10;450\n20;1,250\n30;2,500\n40;3750', '"1,250" could be 1.25 or 1250'],
  ['mm;l\n0;0\n10;x\n20;20\n30;\n40;40\n50;5\n60;60\n60;61\n70;70', 'rows 3, 5, 7 and 9 are suspect'],
  ['mm;l\n10;100\n20;200\n30;450\n40;400\n50;500', /^:4: 0.45 m3 at 30 mm is more than 0.4 m3 at 40 mm in row 5$/],
  ['Level,Volume\n0,0,5\n10,1,5', 'put semicolons between the columns', { ...CM_AND_LITRES, ...COLUMNS }],
  ['Level, cm;Volume, l\n0;0\n1;5', '"Volume, l" is not a level', { levelColumn: 2, volumeColumn: 1 }],
  ['Level, cm;Volume, l\n0;0\n1;5', 'volumeColumn is 7, but that column is empty', { volumeColumn: 7 }],
  ['Уровень, см;Свободный объём, л\n0;5\n1;0', 'is the empty space', COLUMNS],
  ['%PDF-1.7', 'it is a PDF document'],
])('%j is refused', (text, message, options) => {
  expect(refusalOf(tableFile(text), options)).toMatch(message);
});

describe('a grid', () => {
  const units = count(10, (at) => at);
  const line = (tens, length = 10) => [tens, ...count(length, (at) => 500 + 100 * (tens + at))];

  test('takes its units from the headings, and may end within a row', () => {
    const rows = [
      ['Резервуар 50 м3'],
      ['Уровень, см', 'Вместимость, л'],
      [null, ...units],
      line(0),
      line(10, 4),
      ['Итого', ...units.map(() => 9000)],
      ['Поверитель'],
    ];
    expect(pairsOf(workbookFile({ Титул: [['Свидетельство']], Таблица: rows }))).toEqual(GRID.slice(0, 14));
  });

  test('goes on over pages and sheets', () => {
    const page = (tens) => [['cm', ...units], line(tens)];
    expect(pairsOf(tableFile(delimited([...page(0), ['Page 2'], ...page(10)], ';')), CM_AND_LITRES)).toEqual(GRID);
    expect(pairsOf(workbookFile({ A: page(0), B: page(10) }), CM_AND_LITRES)).toEqual(GRID);
  });

  test('may have an empty corner between spaces', () => {
    expect(pairsOf(tableFile(delimited([units, line(0), line(10)], ' ')), CM_AND_LITRES)).toEqual(GRID);
  });

  test('is refused with a hole, or with its side in another unit', () => {
    const refusal = (...rows) => refusalOf(tableFile(delimited([['cm', ...units], ...rows], ';')), CM_AND_LITRES);
    expect(refusal(line(0).with(4, ''), line(10))).toBe(':2: the volume is missing');
    expect(refusalOf(tableFile(delimited([['cm', ...units.with(3, 'x')], line(0)], ';')))).toContain('its top row');
    expect(refusal(line(0), line(10).with(0, 1))).toContain('its side does not go in such steps');
  });
});

describe('a table over several sheets', () => {
  const HEADER = ['Уровень, см', 'Вместимость, м3'];
  const rows = (from, width = 0.15) =>
    count(3, (at) => [from + 10 * at, Number(((from + 10 * at) * width).toFixed(3))]);
  const page = (from, width) => [HEADER, ...rows(from, width)];

  test('needs its header only once, and may fall', () => {
    expect(pairsOf(workbookFile({ 1: page(10), 2: rows(40) }))).toEqual(SIX);
    expect(pairsOf(workbookFile({ A: page(40), B: page(10) }))).toEqual(SIX);
  });

  test('is warned of when a sheet is missing or left out', () => {
    expect(readTable(workbookFile({ A: page(10), C: page(70) })).warnings).toEqual([expect.stringContaining('a gap')]);
    const { rows, warnings } = readTable(workbookFile({ A: page(10), B: page(40) }), { sheet: 'A' });
    expect([rows.length, warnings]).toEqual([3, [expect.stringContaining('set sheet to "A:B"')]]);
  });

  test('is not joined to another tank', () => {
    const file = workbookFile({ A1: page(10), A2: page(40), B1: page(70, 2), B2: page(100, 2) });
    expect(refusalOf(file)).toContain('set sheet to one of "A1:A2", "B1:B2"');
    expect(pairsOf(file, { sheet: 'A1:A2' })).toEqual(SIX);
  });

  test('names the sheet of a suspect row', () => {
    const file = workbookFile({ A: page(10), B: page(40).with(2, [50, 0.75]) });
    expect(refusalOf(file)).toMatch(/^:3: sheet "B": the volume falls/);
  });
});
