/** Writes Parquet a row group at a time. */

import { setImmediate as letOthersRun } from 'node:timers/promises';
import { ByteWriter, ParquetWriter } from 'hyparquet-writer';
import { MANIFEST } from '../platform/manifest.ts';
import { Fault } from '../words/errors.ts';
import { phrase } from '../words/phrase.ts';
import type { Cell, Sheet } from './sheet.ts';

/** A file's types must not depend on its rows, so they go by the column's name. Any other column holds a number. */
const TEXTS = new Set([
  ...['bus', 'device', 'tank', 'product', 'quantity', 'unit', 'quality', 'reason', 'source', 'basis', 'kind', 'id'],
  ...['alarm', 'change', 'status', 'state', 'priority', 'text', 'who', 'comment', 'measure', 'adjustment', 'note'],
]);
const INTEGERS = new Set(['channel', 'count', 'uncertain']);

const TYPES = {
  time: {
    type: 'INT64',
    converted_type: 'TIMESTAMP_MILLIS',
    logical_type: { type: 'TIMESTAMP', isAdjustedToUTC: true, unit: 'MILLIS' },
  },
  text: { type: 'BYTE_ARRAY', converted_type: 'UTF8' },
  integer: { type: 'INT32' },
  number: { type: 'DOUBLE' },
} as const;

/** A row group is held in memory, and so is a note on each column of every group, until the file ends. */
const LIMITS = { rowsAGroup: 16_000, cellsAGroup: 2_000_000, chunks: 250_000 };

interface Column {
  name: string;
  /** The sheet's column that it is made from. */
  from: string;
  type: keyof typeof TYPES;
  convert(cell: Cell): string | number | null;
  cells: (string | number | null)[];
}

export async function* parquetChunks(sheet: Sheet, limits = LIMITS): AsyncGenerator<Uint8Array> {
  const columns = sheet.columns.flatMap((name) => columnsFor(name, sheet));
  const rowsAGroup = Math.min(limits.rowsAGroup, Math.ceil(limits.cellsAGroup / columns.length));
  const bytes = new ByteWriter();
  const file = new ParquetWriter({
    writer: bytes,
    schema: [
      { name: 'root', num_children: columns.length },
      ...columns.map(({ name, type }) => ({ name, repetition_type: 'OPTIONAL' as const, ...TYPES[type] })),
    ],
    createdBy: `tankwatch version ${MANIFEST.version}`,
  });
  const written = () => {
    const chunk = bytes.getBytes().slice();
    bytes.index = 0;
    return chunk;
  };
  const writeGroup = () => {
    if ((file.row_groups.length + 1) * columns.length > limits.chunks)
      throw new Fault(phrase('export_parquet_too_long', columns.length, Number(file.num_rows)));
    const columnData = columns.map(({ name, cells }) => ({ name, data: cells.splice(0) }));
    return file.write({ columnData, rowGroupSize: rowsAGroup });
  };

  let rows = 0;
  for (const page of sheet.pages) {
    for (const row of page) {
      for (const { from, convert, cells } of columns) cells.push(convert(row[from]));
      if (++rows % rowsAGroup > 0) continue;
      await writeGroup();
      yield written();
    }
    await letOthersRun();
  }
  if (rows % rowsAGroup > 0) await writeGroup();
  await file.finish();
  yield written();
}

function columnsFor(from: string, { times, mixed }: Sheet): Column[] {
  const column = (type: Column['type'], convert: Column['convert'], name = from): Column => {
    return { name, from, type, convert, cells: [] };
  };
  const only = (kind: 'number' | 'string') => (cell: Cell) => (typeof cell === kind ? (cell ?? null) : null);
  const number = (cell: Cell) => {
    if (typeof cell === 'string') throw new Error(`the column ${from} is of numbers, but has "${cell}"`);
    return cell ?? null;
  };
  if (times.includes(from)) return [column('time', (cell) => (typeof cell === 'number' ? Math.floor(cell) : null))];
  if (mixed?.includes(from)) return [column('number', only('number')), column('text', only('string'), `${from}_text`)];
  if (TEXTS.has(from)) return [column('text', (cell) => (cell === undefined || cell === null ? null : String(cell)))];
  return [column(INTEGERS.has(from) ? 'integer' : 'number', number)];
}
