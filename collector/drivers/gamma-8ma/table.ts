/** A sensor's calibration table (section 6.5.2.6): two columns of floats, the levels in centimetres. */
import { Registers } from '../../line/registers.ts';
import type { Job, TableBytes, TableRow, TableStore } from '../capabilities.ts';
import { floatColumn } from '../codecs.ts';
import type { InstrumentContext } from '../driver.ts';
import { isClockStanding } from './standstill.ts';
import { twice, writeOrFail } from './write.ts';

const MOST_ROWS = 3000;
const FLOAT = 4;
/** A write takes at most 123 registers. */
const BYTES_AT_ONCE = 61 * FLOAT;
const MM_IN_CM = 10;

export function tableOf(context: InstrumentContext, sensor: number): TableStore {
  const registerOf = (column: number, byte: number) => 0x2000 + (sensor - 1) * 0x3000 + column * 0x1800 + byte / 2;

  /** Reads both columns in step, up to `size` bytes of each or until `isEnough`. */
  async function readColumns(size: number, job: Job, isEnough = (_read: TableBytes) => false): Promise<TableBytes> {
    const read: TableBytes = [Buffer.alloc(0), Buffer.alloc(0)];
    for (let at = 0; at < size && (at === 0 || !isEnough(read)); at += BYTES_AT_ONCE) {
      const count = Math.min(BYTES_AT_ONCE, size - at) / 2;
      for (const [column, earlier] of read.entries()) {
        const { bytes } = await twice(() => job.hold(() => context.modbus.readHolding(registerOf(column, at), count)));
        read[column] = Buffer.concat([earlier, bytes]);
      }
      job.progress(read[0].length, size);
    }
    return read;
  }

  return {
    columns: ['level_mm', 'volume_m3'],
    mostRows: MOST_ROWS,
    consequences: [
      `the volumes and masses of sensor ${sensor} are bad while the table is written`,
      'a relay, output or regulator that is bound to one of them acts on the half-written table meanwhile',
    ],
    decode,
    isFrozen: (job) => isClockStanding(context, job),

    async read(job) {
      const hasEnded = ([levels, volumes]: TableBytes) => {
        const latest: TableBytes = [levels.subarray(-BYTES_AT_ONCE - FLOAT), volumes.subarray(-BYTES_AT_ONCE - FLOAT)];
        return decode(latest).length < latest[0].length / FLOAT;
      };
      return decode(await readColumns(MOST_ROWS * FLOAT, job, hasEnded));
    },

    encode(rows) {
      // Repeating the last row ends the table, whatever a longer one left behind it.
      const ended = [...rows, ...rows.slice(-1)].slice(0, MOST_ROWS);
      return [floatColumn(ended.map(([level]) => level / MM_IN_CM)), floatColumn(ended.map(([, volume]) => volume))];
    },

    readBytes: ([levels], job) => readColumns(levels.length, job),

    async writeBytes(columns, job) {
      const size = columns[0].length;
      for (let at = 0; at < size; at += BYTES_AT_ONCE) {
        for (const [column, bytes] of columns.entries()) {
          const part = bytes.subarray(at, at + BYTES_AT_ONCE);
          await twice(() => job.hold(() => writeOrFail(context, registerOf(column, at), part)));
        }
        job.progress(Math.min(size, at + BYTES_AT_ONCE), size);
      }
    },
  };
}

/** The device keeps no count, and the unused rows hold anything: the table ends where the levels stop rising. */
function decode([levelBytes, volumeBytes]: TableBytes): TableRow[] {
  const [levels, volumes] = [new Registers(levelBytes), new Registers(volumeBytes)];
  const rows: TableRow[] = [];
  for (let at = 0; at < levelBytes.length / 2; at += 2) {
    const row: TableRow = [levels.float(at, 'high-first', MM_IN_CM), volumes.float(at, 'high-first')];
    if (!row.every(Number.isFinite) || row[0] <= (rows.at(-1)?.[0] ?? Number.NEGATIVE_INFINITY)) break;
    rows.push(row);
  }
  return rows.length > 1 ? rows : [];
}
