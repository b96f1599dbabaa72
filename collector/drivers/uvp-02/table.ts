import { LineFault } from '../../line/faults.ts';
import type { Kontakt } from '../../line/kontakt-device.ts';
import { COMMAND } from '../../line/kontakt-protocol.ts';
import { phrase } from '../../words/phrase.ts';
import type { TableRow, TableStore } from '../capabilities.ts';
import { floatBytes } from '../codecs.ts';
import { floatAt, ITEM, writeItem } from './commands.ts';

const COLUMN = { level: 1, volume: 2 };

/** Sections 2.9 and 2.10. The units are chosen on the front panel, and are per cent from the factory. */
export function tableOf(kontakt: Kontakt): TableStore {
  const readColumn = async (column: number) => {
    const reply = await kontakt.ask(COMMAND.read, [column, ITEM.table, 130]);
    if (reply[0] !== column || reply[1] !== ITEM.table || reply.length % 4 !== 2)
      throw new LineFault('refused', phrase('uvp_not_a_column'));
    return Array.from({ length: (reply.length - 2) / 4 }, (_, row) => floatAt(reply, 2 + 4 * row));
  };
  const writeColumn = (column: number, values: number[]) =>
    writeItem(kontakt, ITEM.table, Buffer.concat(values.map((value) => floatBytes(value, 'high-first'))), column);
  return {
    columns: ['level', 'volume'],
    mostRows: 32,
    read: (job) =>
      job.hold(async () => {
        const [levels, volumes] = [await readColumn(COLUMN.level), await readColumn(COLUMN.volume)];
        if (levels.length !== volumes.length) throw new LineFault('refused', phrase('uvp_columns_differ'));
        return levels.map((level, row): TableRow => [level, volumes[row] ?? 0]);
      }),
    // One hold, so that no poll sees a volume worked out from half of each table.
    write: (rows, job) =>
      job.hold(async () => {
        await writeColumn(
          COLUMN.level,
          rows.map(([level]) => level),
        );
        await writeColumn(
          COLUMN.volume,
          rows.map(([, volume]) => volume),
        );
      }),
  };
}
