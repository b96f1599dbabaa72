/** What is found wrong or doubtful in single rows, and how it is told. */
import { UsageError } from '../words/errors.ts';
import { placed, type Sheet } from './sheet.ts';

const MOST_TOLD = 100;

export interface Place {
  sheet: Sheet;
  row: number;
}

export interface Finding extends Place {
  cause: string;
}

/** How a message about one place names another. */
export const rowOf = ({ sheet, row }: Place, from: Place) =>
  sheet === from.sheet ? `row ${row}` : `row ${row} of sheet "${sheet.name}"`;

/** A line for each, in the file's order. */
export function linesOf(findings: Finding[]): string[] {
  const told = inOrder(findings).slice(0, MOST_TOLD);
  const lines = told.map(({ sheet, row, cause }) => placed(sheet, row, cause));
  const untold = findings.length - told.length;
  return told[0] && untold > 0 ? [...lines, `${told[0].sheet.file}: and ${untold} more such rows`] : lines;
}

export function refusalOfAll(findings: Finding[]): UsageError {
  const [{ sheet }] = findings as [Finding];
  const rows = [...new Set(inOrder(findings).map(({ row }) => row))];
  const isListed = rows.length > 1 && rows.length <= MOST_TOLD && findings.every((each) => each.sheet === sheet);
  const list = `rows ${rows.slice(0, -1).join(', ')} and ${rows.at(-1)} are suspect; compare them with the certificate`;
  return new UsageError([...(isListed ? [placed(sheet, undefined, list)] : []), ...linesOf(findings)].join('\n'));
}

function inOrder(findings: Finding[]): Finding[] {
  return findings.toSorted((a, b) => (a.sheet.name ?? '').localeCompare(b.sheet.name ?? '') || a.row - b.row);
}
