import type { Job, TableRow, TableStore } from '../drivers/capabilities.ts';
import { UsageError } from '../words/errors.ts';
import type { Plan } from './guarded-write.ts';

export interface Table {
  columns: [string, string];
  rows: TableRow[];
}

/** The device keeps 32-bit floats, which hold seven digits. */
const isClose = (one: number, other: number) => Math.abs(one - other) <= 3e-7 * Math.abs(one);

function differingRows(one: TableRow[], other: TableRow[]): number[] {
  const isSame = (row: number) =>
    one[row] && other[row]?.every((value, column) => isClose(value, one[row]?.[column] ?? 0));
  return Array.from({ length: Math.max(one.length, other.length) }, (_, row) => row).filter((row) => !isSame(row));
}

function summarise(rows: TableRow[]): string {
  return rows.length === 0
    ? 'no table'
    : `${rows.length} rows, from ${rows[0]?.join(' → ')} to ${rows.at(-1)?.join(' → ')}`;
}

/** Checks the table, and writes nothing. */
export async function planTable(store: TableStore, { columns, rows }: Table, job: Job) {
  if (columns.join() !== store.columns.join())
    throw new UsageError(`the table's heading must be ${store.columns.join()}, not ${columns.join()}`);
  if (rows.length < 2 || rows.length > store.mostRows)
    throw new UsageError(`the device takes 2 to ${store.mostRows} rows, not ${rows.length}`);
  const before = await store.read(job);
  const plan: Plan<TableRow[]> = {
    before,
    apply: () => store.write(rows, job),
    readBack: () => store.read(job),
    isWanted: (state) => differingRows(state, rows).length === 0,
    isAsBefore: (state) => differingRows(state, before).length === 0,
    restore: () => store.write(before, job),
    show: summarise,
  };
  const show = (row?: TableRow) => row?.join(' → ') ?? 'none';
  const changes = differingRows(before, rows).map(
    (row) => `row ${row + 1}: ${show(before[row])} becomes ${show(rows[row])}`,
  );
  return { plan, changes };
}
