import type { Job, SavedState, TableBytes, TableRow, TableStore } from '../drivers/capabilities.ts';
import { isTableUnfinished, markTable } from '../drivers/unfinished-table.ts';
import { isException, LineFault } from '../line/faults.ts';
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

const areEqual = (one: TableBytes, other: TableBytes) => one[0].equals(other[0]) && one[1].equals(other[1]);

/** Checks the table, and writes nothing. */
export async function planTable(
  store: TableStore,
  { channel, table }: { channel: number; table: Table },
  savedState: SavedState,
  job: Job,
): Promise<Plan<TableBytes>> {
  const { rows } = table;
  const wanted = encodeChecked(store, table);
  const saved = await store.readBytes(wanted, job);
  // The old table may be longer than the new. One that is beyond reading must still be replaceable.
  const before = await store
    .read(job)
    .catch((error) =>
      error instanceof LineFault && error.kind === 'refused' && !isException(error) ? [] : Promise.reject(error),
    );
  const wasWhole = !isTableUnfinished(savedState, channel);
  const show = (row?: TableRow) => row?.join(' → ') ?? 'none';
  const summarise = (all: TableRow[]) =>
    all.length === 0
      ? 'no table that can be read'
      : `${all.length} rows of ${store.columns.join(' → ')}, from ${show(all[0])} to ${show(all.at(-1))}`;
  const changedRows = differingRows(before, rows).map(
    (row) => `row ${row + 1}: ${show(before[row])} becomes ${show(rows[row])}`,
  );
  return {
    change: `the table of channel ${channel} from (${summarise(before)}) to (${summarise(rows)})`,
    details: [...store.consequences, ...changedRows],
    isSlow: true,
    async apply() {
      await markTable(savedState, channel, 'unfinished');
      await store.writeBytes(wanted, job);
    },
    readBack: () => store.readBytes(wanted, job),
    isFrozen: async () => store.isFrozen?.(job),
    isWanted: (state) => areEqual(state, wanted),
    isAsBefore: (state) => areEqual(state, saved),
    restore: () => store.writeBytes(saved, job),
    async conclude(held) {
      // The mark counts at once, and reaches the disk when the disk allows.
      if (held === 'new' || wasWhole) await markTable(savedState, channel, 'whole').catch(() => {});
    },
    show: (state) => (areEqual(state, wanted) ? summarise(rows) : 'neither the old table nor the new; write it again'),
  };
}

function encodeChecked(store: TableStore, { columns, rows }: Table): TableBytes {
  if (columns.join() !== store.columns.join())
    throw new UsageError(`the table's heading must be ${store.columns.join()}, not ${columns.join()}`);
  if (rows.length < 2 || rows.length > store.mostRows)
    throw new UsageError(`the device takes 2 to ${store.mostRows} rows, not ${rows.length}`);
  const bytes = store.encode(rows);
  const kept = store.decode(bytes);
  const spoilt = rows.findIndex((_, row) => !kept[row]?.every(Number.isFinite) || kept[row][0] === kept[row - 1]?.[0]);
  if (spoilt >= 0) throw new UsageError(`row ${spoilt + 1} does not fit the device, which keeps seven digits`);
  return bytes;
}
