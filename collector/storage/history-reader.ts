/** Reads the embedded store in order of time, a page at a time. Safe while the collector is writing. */
import { existsSync } from 'node:fs';
import { HISTORY_STEPS } from '../../migrations/index.ts';
import type { DeviceEvent, Reading } from '../readings.ts';
import { checkFormat } from './migrate.ts';
import { Database, type SqlValue } from './sqlite.ts';

/** In the order of their stored codes. */
export const QUALITIES = ['good', 'uncertain', 'bad'] as const;
/** Health series are kept like readings, under their metric's name. */
export type Kind = 'reading' | 'health';

/** Milliseconds since the Unix epoch: `from` is included, `to` is not. */
export interface Period {
  from: number;
  to: number;
}

const PAGE = 5000;

type StoredReading = Omit<Reading, 'quality' | 'reason'> & {
  quality: 0 | 1 | 2;
  reason: string | null;
  archived: number;
};

export function* readHistory(file: string, { kind, from, to }: Period & { kind: Kind }): Generator<Reading[]> {
  const select = `
    SELECT time, series AS tie, bus, device, channel, quantity, value, unit, quality, reason, archived
    FROM sample CROSS JOIN series ON series.id = sample.series
    WHERE (time, series) > (?, ?) AND time < ? AND kind = ? ORDER BY time, series`;
  for (const rows of pages<StoredReading>(file, select, from, to, kind)) {
    yield rows.map(({ tie, quality, reason, archived, ...row }) => {
      return {
        ...row,
        quality: QUALITIES[quality],
        reason: reason ?? undefined,
        source: archived ? 'archive' : undefined,
      };
    });
  }
}

export function* readDeviceEvents(file: string, { from, to }: Period): Generator<DeviceEvent[]> {
  const select =
    'SELECT *, rowid AS tie FROM device_event WHERE (time, rowid) > (?, ?) AND time < ? ORDER BY time, rowid';
  for (const rows of pages<DeviceEvent>(file, select, from, to)) {
    yield rows.map(({ tie, who, ...event }) => ({ ...event, who: who ?? undefined }));
  }
}

/** `select` takes the time and the `tie` of the last row seen, then `values`. */
function* pages<Row extends { time: number }>(file: string, select: string, from: number, ...values: SqlValue[]) {
  if (!existsSync(file)) throw new Error(`there is no history at ${file}; it is created by "tankwatch run"`);
  const database = new Database(file);
  try {
    database.exec('PRAGMA query_only = ON');
    if (checkFormat(database, HISTORY_STEPS) === 0) return;
    for (let last: { time: number; tie: number } | undefined = { time: from, tie: 0 }; last; ) {
      const rows: (Row & { tie: number })[] = database.all(`${select} LIMIT ${PAGE}`, last.time, last.tie, ...values);
      last = rows.at(-1);
      if (last) yield rows;
    }
  } finally {
    database.close();
  }
}
