import { z } from 'zod';
import { flagProblems } from '../collector/config/problems.ts';
import { printable } from '../collector/platform/log.ts';
import { readTable } from '../collector/tables/read-table.ts';
import { tableOptions } from '../collector/tanks/settings.ts';
import { print, table, warn } from './output.ts';

export async function showTable(file: string, { json, ...flags }: { json?: boolean }): Promise<void> {
  const options = z.object(tableOptions).safeParse(flags, { reportInput: true });
  if (!options.success) throw flagProblems(options.error);
  const { rows, notes, warnings } = readTable(file, options.data);
  for (const note of notes) process.stderr.write(`${printable(note)}\n`);
  for (const warning of warnings) warn(printable(warning));
  const headings = ['level mm', 'volume m3'];
  await print(
    json
      ? `${JSON.stringify(rows)}\n`
      : table(
          headings,
          rows.map(({ level, volume }) => [String(level), String(volume)]),
          headings,
        ),
  );
}
