/** A sensor's calibration table (section 6.5.2.6): two columns of floats, the levels in centimetres. */
import type { Job, TableRow, TableStore } from '../capabilities.ts';
import { floatBytes } from '../codecs.ts';
import type { InstrumentContext } from '../driver.ts';
import { writeOrFail } from './write.ts';

const MOST_ROWS = 3000;
/** A write takes at most 123 registers. */
const ROWS_AT_ONCE = 61;

export function tableOf(context: InstrumentContext, sensor: number): TableStore {
  const levels = 0x2000 + (sensor - 1) * 0x3000;
  const volumes = levels + 0x1800;
  const column = (values: number[]) => Buffer.concat(values.map((value) => floatBytes(value, 'high-first')));
  return {
    columns: ['level_mm', 'volume_m3'],
    mostRows: MOST_ROWS,

    // The device keeps no count, and the unused rows hold anything: the table ends where the levels stop rising.
    async read(job: Job) {
      const rows: TableRow[] = [];
      while (rows.length < MOST_ROWS) {
        const [offset, count] = [2 * rows.length, 2 * Math.min(ROWS_AT_ONCE, MOST_ROWS - rows.length)];
        const level = await job.hold(() => context.modbus.readHolding(levels + offset, count));
        const volume = await job.hold(() => context.modbus.readHolding(volumes + offset, count));
        for (let at = 0; at < count; at += 2) {
          const row: TableRow = [level.float(at, 'high-first', 10), volume.float(at, 'high-first')];
          if (!row.every(Number.isFinite) || row[0] <= (rows.at(-1)?.[0] ?? Number.NEGATIVE_INFINITY))
            return rows.length > 1 ? rows : [];
          rows.push(row);
        }
        job.progress(rows.length, MOST_ROWS);
      }
      return rows;
    },

    async write(rows, job) {
      // Repeating the last row ends the table, whatever a longer one left behind it.
      const last: TableRow = rows.at(-1) ?? [0, 0];
      const ended = (rows.length > 0 ? [...rows, last] : [last, last]).slice(0, MOST_ROWS);
      for (let first = 0; first < ended.length; first += ROWS_AT_ONCE) {
        const part = ended.slice(first, first + ROWS_AT_ONCE);
        await job.hold(() => writeOrFail(context, levels + 2 * first, column(part.map(([level]) => level / 10))));
        await job.hold(() => writeOrFail(context, volumes + 2 * first, column(part.map(([, volume]) => volume))));
        job.progress(first + part.length, ended.length);
      }
    },
  };
}
