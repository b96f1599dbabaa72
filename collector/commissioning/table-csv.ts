import type { TableRow } from '../drivers/capabilities.ts';
import { NumberReader } from '../input/numbers.ts';
import { decodeText } from '../input/user-files.ts';
import { UsageError } from '../words/errors.ts';
import type { Table } from './table-write.ts';

export function tableToCsv({ columns, rows }: Table): string {
  return [columns, ...rows].map((row) => `${row.join()}\n`).join('');
}

/** Reads what `tableToCsv` wrote, also after a spreadsheet has saved it with semicolons or tabs and decimal commas. */
export function tableFromCsv(file: string, bytes: Buffer): Table {
  const lines = decodeText(bytes, file)
    .text.split('\n')
    .map((text, index) => ({ text, number: index + 1 }))
    .filter(({ text }) => !/^(sep=.|[\s,;"]*)$/.test(text));
  const delimiter = /[;\t]/.exec(lines[0]?.text ?? '')?.[0] ?? ',';
  const [heading, ...body] = lines.map(({ text, number }) => {
    const cells = text
      .replace(/[\s,;]+$/, '')
      .split(delimiter)
      .map((cell) =>
        cell
          .trim()
          .replace(/^"(.*)"$/, '$1')
          .trim(),
      );
    const refuse = (problem: string) => new UsageError(`${file}:${number}: ${problem}`);
    if (cells.length !== 2) throw refuse(`expected two columns, found ${cells.length}`);
    return { cells: cells as [string, string], refuse };
  });
  if (!heading) throw new UsageError(`${file}: the file is empty`);
  const numbers = new NumberReader(body);
  const rows: TableRow[] = [];
  for (const { cells, refuse } of body) {
    const [level, volume] = cells.map((cell) => {
      const value = numbers.read(cell, delimiter === ';' ? [','] : ['.']);
      if (typeof value !== 'number') throw refuse(value.problem);
      if (!Number.isFinite(value)) throw refuse(`"${cell}" is not a number`);
      return value;
    }) as TableRow;
    const [lastLevel, lastVolume] = rows.at(-1) ?? [Number.NEGATIVE_INFINITY, 0];
    if (level <= lastLevel) throw refuse(`the level must rise, but ${level} follows ${lastLevel}`);
    if (volume < lastVolume) throw refuse(`the volume must not fall, but ${volume} follows ${lastVolume}`);
    rows.push([level, volume]);
  }
  return { columns: heading.cells.map((cell) => cell.toLowerCase()) as Table['columns'], rows };
}
