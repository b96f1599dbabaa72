import { LineFault } from '../../line/faults.ts';
import type { Kontakt } from '../../line/kontakt-device.ts';
import { COMMAND } from '../../line/kontakt-protocol.ts';
import { phrase } from '../../words/phrase.ts';
import type { Job, TableBytes, TableRow, TableStore } from '../capabilities.ts';
import { floatColumn } from '../codecs.ts';
import { floatAt, ITEM, writeItem } from './commands.ts';

const COLUMN = { level: 1, volume: 2 };

/** Sections 2.9 and 2.10. The units are chosen on the front panel, and are per cent from the factory. */
export function tableOf(kontakt: Kontakt): TableStore {
  const readColumn = async (column: number) => {
    const reply = await kontakt.ask(COMMAND.read, [column, ITEM.table, 130]);
    if (reply[0] !== column || reply[1] !== ITEM.table || reply.length % 4 !== 2)
      throw new LineFault('refused', phrase('uvp_not_a_column'));
    return reply.subarray(2);
  };
  const readBytes = (job: Job) =>
    job.hold(async (): Promise<TableBytes> => [await readColumn(COLUMN.level), await readColumn(COLUMN.volume)]);
  return {
    columns: ['level', 'volume'],
    mostRows: 32,
    consequences: ['the device takes the levels and the volumes in the units that are chosen on its front panel'],
    read: async (job) => decode(await readBytes(job)),
    encode: (rows) => [floatColumn(rows.map(([level]) => level)), floatColumn(rows.map(([, volume]) => volume))],
    decode,
    readBytes: (_replacement, job) => readBytes(job),
    // One hold, so that no poll comes between the columns.
    writeBytes: ([levels, volumes], job) =>
      job.hold(async () => {
        await writeItem(kontakt, ITEM.table, levels, COLUMN.level);
        await writeItem(kontakt, ITEM.table, volumes, COLUMN.volume);
      }),
  };
}

function decode([levels, volumes]: TableBytes): TableRow[] {
  if (levels.length !== volumes.length) throw new LineFault('refused', phrase('uvp_columns_differ'));
  return Array.from({ length: levels.length / 4 }, (_, row) => [floatAt(levels, 4 * row), floatAt(volumes, 4 * row)]);
}
