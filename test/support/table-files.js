import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { deflateRawSync } from 'node:zlib';
import * as xlsx from '@e965/xlsx';
import { readTable } from '../../collector/tables/read-table.ts';
import { UsageError } from '../../collector/words/errors.ts';
import { temporaryFolder } from './files.js';

export function tableFile(contents, name = 'table.csv') {
  const file = join(temporaryFolder(), name);
  writeFileSync(file, contents);
  return file;
}

/** `sheets` holds each sheet's rows of cells by its name. */
export function workbookBytes(sheets, bookType = 'xlsx') {
  const workbook = xlsx.utils.book_new();
  for (const [name, rows] of Object.entries(sheets)) {
    xlsx.utils.book_append_sheet(workbook, xlsx.utils.aoa_to_sheet(rows), name);
  }
  return xlsx.write(workbook, { type: 'buffer', bookType, bookSST: true, compression: true });
}

export const workbookFile = (sheets, bookType = 'xlsx') =>
  tableFile(workbookBytes(sheets, bookType), `table.${bookType}`);

export const delimited = (rows, delimiter) => rows.map((row) => row.join(delimiter)).join('\r\n');

export function windows1251(text) {
  const characters = new TextDecoder('windows-1251').decode(Uint8Array.from({ length: 256 }, (_, byte) => byte));
  return Buffer.from([...text].map((character) => characters.indexOf(character)));
}

/** A printed certificate for levels of 1 to 14 cm, at 1.25 m³ a centimetre: two pages, each of two blocks. */
export function certificateRows() {
  const twice = (cells) => [...cells, ...cells];
  const entry = (level) => (level <= 14 ? [level, 1.25 * level, 125] : []);
  const page = (number, first) => [
    ['Градуировочная таблица вместимости резервуара РВС-1000 м³'],
    ['Резервуар №', 7],
    [],
    twice(['Уровень', 'Вместимость,', 'Коэффициент']),
    twice(['наполнения,', 'м³', 'вместимости,']),
    twice(['см', '', 'дм³/мм']),
    [1, 2, 3, 4, 5, 6],
    ...[0, 1, 2, 3].map((row) => [...entry(first + row), ...entry(first + 4 + row)]),
    [number],
  ];
  return [...page(2, 1), ...page(3, 9), ['Поверитель', 'Иванов И. И.']];
}

/** The barest zip of one nameless entry, which claims to unpack to nothing. */
export function zipOf(content) {
  const record = (signature, length) => Buffer.concat([Buffer.from(signature)], length);
  const [header, entry, end] = [record('PK\x03\x04', 30), record('PK\x01\x02', 46), record('PK\x05\x06', 22)];
  const packed = deflateRawSync(content);
  entry.writeUInt16LE(8, 10); // deflated
  entry.writeUInt32LE(packed.length, 20);
  end.writeUInt16LE(1, 10); // entries
  end.writeUInt32LE(header.length + packed.length, 16); // where they start
  return Buffer.concat([header, packed, entry, end]);
}

/** The message, without the file's name. */
export function refusalOf(file, options) {
  try {
    readTable(file, options);
  } catch (error) {
    if (error instanceof UsageError) return error.message.replaceAll(file, '');
    throw error;
  }
  return 'accepted';
}

/** As pairs of mm and m³. */
export const pairsOf = (file, options) => readTable(file, options).rows.map(({ level, volume }) => [level, volume]);
