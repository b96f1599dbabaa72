import { writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readTable } from '../../collector/tables/read-table.ts';
import {
  certificateRows,
  delimited,
  refusalOf,
  tableFile,
  workbookBytes,
  workbookFile,
  zipOf,
} from '../support/table-files.js';

const METRIC = { levelUnit: 'mm', volumeUnit: 'm3' };
const HEADER = 'Level, mm;Volume, m3\n';

test.each([
  [`${HEADER}0;0\n10;5\n20;4\n30;9`, ':4: the volume falls to 4 m3 at 20 mm from 5 m3 at 10 mm in row 3'],
  [`${HEADER}0;0\n10;5\n10;6`, ':4: 6 m3 at 10 mm conflicts with 5 m3 at 10 mm in row 3'],
  [`${HEADER}0;0\n\n10;5O\n20;60`, ':4: the volume "5O" is not a number'],
  [`${HEADER}0;n/a\n10;5\n20;6`, ':2: the volume "n/a" is not a number'],
  [`${HEADER}0;0\n10;5\n20;n/a`, ':4: the volume "n/a" is not a number'],
  [`${HEADER}0;0\n10;5\nl5;6`, ':4: the level "l5" is not a number'],
  [`${HEADER}0;0\nten;five\n20;6`, ':3: the level "ten" is not a number'],
  [`${HEADER}0;0\n10;1 23\n20;600`, ':3: the volume "1 23" is not a number'],
  [`${HEADER}0;0\n10;\n20;6`, ':3: the volume is missing'],
  [`${HEADER}0;0\n10;5\n25`, ':4: the volume is missing'],
  [`${HEADER}0;0\n10;5\n20\n${HEADER}30;8`, ':4: the volume is missing'],
  [`${HEADER}0;-1\n10;5`, ':2: the volume, -1 m3, is negative'],
  [`${HEADER}0;0\n10;1e999`, ':3: a number is too large'],
  [`${HEADER}0;0\n"10;5\n20;6`, ':3: a quotation mark is opened and not closed'],
  [`${HEADER}10;5`, ':2: a table needs at least two levels'],
  [`${HEADER}0;0,5\n10;1.234`, ':3: the volume "1.234" could be 1.234 or 1234'],
  [`${HEADER}0;0\n10;5\nLevel, cm;Volume, m3\n20;9`, ':4: "Level, cm" is in cm, but an earlier column is in mm'],
  [`${HEADER}0;0;20;7\n10;5;30;9`, ':2: column 3 holds a number, 20, but has no heading'],
  ['level_mm,volume_l\n0,0\n10,"1,234"', ':3: the volume "1,234" could be 1.234 or 1234'],
  ['Уровень, см;Объём, л\n0;0\n50;3,925', ':3: the volume "3,925" could be 3.925 or 3925'],
  ['mm;m3\n0;0\n1.000;5', ':3: the level "1.000" could be 1 or 1000'],
  ['level_mm,volume_m3\n0,0\n10,1,5', ':3: column 3 holds a number, 5, but has no heading; if the numbers hold commas'],
  ['0~0\n10~5', ":1: the level's unit is not given; add it to the header, or set levelUnit to one of mm, cm, dm, m"],
  ['Level, mm;Volume\n0;0\n10;5', ":1: the volume's unit is not given; add it to the header, or set volumeUnit"],
  ['Ullage, mm;Volume, l\n0;5\n10;0', ':1: the table is by ullage; set height'],
  ['mm;l\n0;5\n10;0', 'a table by ullage needs height'],
  ['mm;l;m3\n0;0;0\n10;5000;5', ':1: there are 2 volume columns; set volumeColumn to one of 2 "l", 3 "m3"'],
  ['', ': it has no rows with a level and a volume'],
  ['<html><table><tr><td>1</td></tr></table></html>', ': it is a web page or a document'],
])('%j is refused', (text, message) => {
  expect(refusalOf(tableFile(text))).toContain(message);
});

test.each([
  ['Level, cm;Volume, m3\n0;0\n10;5', METRIC, ':1: "Level, cm" is in cm, but levelUnit is mm'],
  ['Level (in);Volume\n0;0\n10;5', METRIC, ':1: "Level (in)" is in inches, but levelUnit is mm'],
  ['Level;Volume, gal\n0;0\n10;5', METRIC, ':1: "Volume, gal" is in US gallons, but volumeUnit is m3'],
  ['Уровень;Объём, тыс. м3\n0;0\n10;5', METRIC, 'is not in a supported volume unit'],
  ['Уровень;Коэффициент вместимости\n0;1\n10;5', METRIC, ':1: no level and volume are found'],
  ['Уровень;Вместимость, м3/мм\n0;1\n10;5', METRIC, ':1: no level and volume are found'],
  ['№;Объём\n1;0\n2;5', METRIC, ':1: no level and volume are found'],
  ['1~0~0\n2~10~5', METRIC, ':1: 3 columns and no header'],
  ['0~x\n10~5\n20~6', METRIC, ':1: the volume "x" is not a number'],
  [`${HEADER}0;0\n10;5`, { height: 100 }, ':1: height is for a table by ullage'],
  ['Ullage, cm;Volume, l\n0;5\n11;0', { height: 100 }, ':3: the ullage, 110 mm, is more than height, 100 mm'],
  [`${HEADER}0;0\n10;5`, { sheet: 'T1' }, ': it is a text file with no sheets'],
])('%j is refused with the options %j', (text, options, message) => {
  expect(refusalOf(tableFile(text), options)).toContain(message);
});

test.each([
  ['a date', new Date(2024, 4, 1), '"#DATE'],
  ['an error', { t: 'e', v: 0x17 }, '"#REF!" is not a number'],
])('%s in a workbook is refused with its sheet and row', (_, cell, message) => {
  const file = workbookFile({ T1: [['mm', 'l'], [0, 0], [], [10, cell]] });
  expect(refusalOf(file)).toContain(`:4: sheet "T1": the volume ${message}`);
});

test('a missing file and a folder are refused', () => {
  const file = tableFile('');
  expect(refusalOf(`${file}.old`)).toContain('no such file');
  expect(refusalOf(dirname(file))).toContain('it is not a file');
});

test('the limits are 20 MB and 100,000 rows', () => {
  const lines = (count) => Array.from({ length: count }, (_, level) => `${level};${level}\n`).join('');
  expect(readTable(tableFile(lines(100_000)), METRIC).rows).toHaveLength(100_000);
  expect(refusalOf(tableFile(lines(100_001)), METRIC)).toContain('the limit of 100,000 rows');
  expect(refusalOf(workbookFile({ T1: Object.assign([['mm', 'l']], { 100000: [1, 1] }) }))).toContain('100,000 rows');
  expect(refusalOf(tableFile(Buffer.alloc(20 * 2 ** 20 + 1)))).toContain('the limit of 20 MB');
});

test('a small workbook that unpacks to a huge one is refused', () => {
  const file = tableFile(zipOf(Buffer.alloc(61 * 2 ** 20)), 'table.xlsx');
  expect(refusalOf(file)).toBe(': cannot read the workbook: it unpacks to more than the limit of 60 MB');
});

test('an XLS that loops its parser, with a wrong length of a string, is given up', () => {
  const bytes = workbookBytes({ T1: [['mm', 'l']] }, 'xls');
  const stringTable = bytes.indexOf(Buffer.from('fc001400', 'hex'));
  bytes[stringTable + 12] = 4;
  expect(refusalOf(tableFile(bytes))).toContain('is probably damaged');
});

test.each([
  ['text', Buffer.from(delimited(certificateRows(), ';'))],
  ['XLSX', workbookBytes({ T1: certificateRows() })],
  ['XLS', workbookBytes({ T1: certificateRows() }, 'xls')],
])('no damage to %s, and no bytes at all, cause anything but a table or a refusal', (_, sound) => {
  const file = tableFile('');
  const damaged = fc.array(fc.tuple(fc.nat(sound.length - 1), fc.nat(255)), { minLength: 1 }).map((changes) => {
    const bytes = Buffer.from(sound);
    for (const [offset, byte] of changes) bytes[offset] = byte;
    return bytes;
  });
  const cutShort = fc.tuple(fc.nat(sound.length), fc.uint8Array());
  const spliced = cutShort.map(([length, tail]) => Buffer.concat([sound.subarray(0, length), tail]));
  const property = fc.property(fc.oneof(damaged, spliced, fc.uint8Array({ size: 'medium' })), (bytes) => {
    writeFileSync(file, bytes);
    expect(() => refusalOf(file)).not.toThrow();
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});
