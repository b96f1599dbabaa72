import { writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { z } from 'zod';
import { flagProblems } from '../collector/config/problems.ts';
import { printable } from '../collector/platform/log.ts';
import { readTable, type TableOptions } from '../collector/tables/read-table.ts';
import { svgOf } from '../collector/tables/svg.ts';
import { tableOptions } from '../collector/tanks/settings.ts';
import { messageOf, UsageError } from '../collector/words/errors.ts';
import { print, table, warn } from './output.ts';

export async function showTable(
  file: string,
  { json, svg, ...flags }: { json?: boolean; svg?: string },
): Promise<void> {
  const options = z.object(tableOptions).safeParse(flags, { reportInput: true });
  if (!options.success) throw flagProblems(options.error);
  // A slip such as "--svg T1.csv" must not cost the table.
  if (svg !== undefined && !/\.svg$/i.test(svg)) throw new UsageError(`--svg: "${svg}" does not end in .svg`);
  const { rows, notes, warnings, doubted } = readNamingFlags(file, options.data);
  for (const note of notes) process.stderr.write(`${printable(note)}\n`);
  if (svg !== undefined) save(svg, svgOf({ rows, doubted }, basename(file)));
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
  // After the rows, where a long table does not scroll them away.
  for (const warning of warnings) warn(printable(warning));
}

/** A refusal names the options as the site file does. */
function readNamingFlags(file: string, options: TableOptions) {
  try {
    return readTable(file, options);
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    const isNamed = (option: string) => new RegExp(`(?:set|and|remove) ${option}\\b`).test(error.message);
    const flags = Object.keys(tableOptions)
      .filter(isNamed)
      .map((option) => `${option} is --${option.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`);
    throw flags.length > 0 ? new UsageError(`${error.message}\nIn this command, ${flags.join(', and ')}.`) : error;
  }
}

function save(file: string, drawing: string): void {
  try {
    writeFileSync(file, drawing);
  } catch (error) {
    throw new UsageError(`--svg: cannot write ${file}: ${messageOf(error)}`);
  }
}
