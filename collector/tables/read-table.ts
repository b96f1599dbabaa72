/** Reads a tank's calibration table from a CSV, TXT, XLSX or XLS file. What is in doubt is refused, not guessed. */

import { isDeepStrictEqual } from 'node:util';
import { readUserFile } from '../input/user-files.ts';
import { UsageError } from '../words/errors.ts';
import { doubtsAbout, type TableRow } from './doubts.ts';
import { holdsTable, type Page, pagesOf } from './pages.ts';
import { readPoints } from './points.ts';
import { type ScaleOptions, scaleOf } from './scale.ts';
import { refusal, type Sheet } from './sheet.ts';
import { readTextSheet } from './text-sheet.ts';
import { isWorkbook, readWorkbook } from './workbook.ts';

const LARGEST_MEGABYTES = 20;
const MOST_ROWS_LISTED = 10;

export interface TableOptions extends ScaleOptions {
  /** The name of a workbook's sheet. */
  sheet?: string;
}

export interface Table {
  /** Rising by level. */
  rows: TableRow[];
  /** What was understood, for people to check. */
  notes: string[];
  /** What is doubtful but usable, each a line of the form `FILE:ROW: cause`. */
  warnings: string[];
}

/** Whatever is wrong with the file, throws a UsageError that says where. */
export function readTable(file: string, options: TableOptions = {}): Table {
  const bytes = readUserFile(file, LARGEST_MEGABYTES);
  if (isWorkbook(bytes)) return tableOfWorkbook(file, readWorkbook(bytes, file), options);
  if (options.sheet !== undefined) throw refusal({ file }, undefined, 'it is a text file with no sheets; remove sheet');
  const { sheet, notes } = readTextSheet(bytes, file);
  return tableOf(sheet, options, notes);
}

function tableOfWorkbook(file: string, sheets: Sheet[], options: TableOptions): Table {
  const read = (sheet: Sheet) => tableOf(sheet, options, [`sheet: "${sheet.name}"`]);
  const refuse = (cause: string, choices: Sheet[]) =>
    refusal({ file }, undefined, `${cause}; set sheet to one of ${choices.map(({ name }) => `"${name}"`).join(', ')}`);

  if (options.sheet !== undefined) {
    const chosen = sheets.find(({ name }) => name?.trim() === options.sheet?.trim());
    if (!chosen) throw refuse(`there is no sheet "${options.sheet}"`, sheets);
    return read(chosen);
  }
  const filled = sheets.filter(({ rows }) => rows.length > 0);
  if (filled.length === 0) throw refusal({ file }, undefined, 'the workbook is empty');
  const candidates = filled.length === 1 ? filled : filled.filter(holdsTable);
  const [first, ...others] = candidates;
  if (!first) throw refuse('no sheet has a level and a volume column', filled);
  if (others.length === 0) return read(first);
  try {
    const table = read(first);
    if (others.every((sheet) => isDeepStrictEqual(read(sheet).rows, table.rows))) return table;
  } catch (error) {
    // The fault may be in a sheet that is not wanted, so the choice comes first.
    if (!(error instanceof UsageError)) throw error;
  }
  throw refuse('several sheets hold tables', candidates);
}

function tableOf(sheet: Sheet, options: TableOptions, sourceNotes: string[]): Table {
  const pages = pagesOf(sheet);
  const scale = scaleOf(sheet, pages, options);
  const points = readPoints(sheet, pages, scale);
  const rows = points.map(({ level, volume }) => ({ level, volume }));
  const shapes = { gap: 'a gap', offLine: 'a kink', kink: 'a kink', step: 'a step' };
  const warnings = doubtsAbout(rows, scale.cubicMetres).map(
    ({ at, kind }) => refusal(sheet, points[at]?.row, `the curve has ${shapes[kind]} here`).message,
  );
  return { rows, warnings, notes: [...sourceNotes, ...scale.notes, ...layoutNotes(sheet, pages)] };
}

function layoutNotes(sheet: Sheet, pages: Page[]): string[] {
  const notes: string[] = [];
  const blocks = pages.reduce((most, page) => Math.max(most, page.blocks.length), 0);
  if (!pages[0]?.header) notes.push('no header: the volume is taken from the second column');
  if (blocks > 1) notes.push(`${blocks} blocks side by side`);
  if (pages.length > 1) notes.push(`${pages.length} pages`);

  const used = new Set(pages.flatMap(({ header, rows }) => [...(header?.rows ?? []), ...rows]));
  const passedOver = sheet.rows.filter((row) => !used.has(row)).map(({ number }) => number);
  if (passedOver.length > 0) {
    const more = passedOver.length > MOST_ROWS_LISTED ? ` and ${passedOver.length - MOST_ROWS_LISTED} more` : '';
    notes.push(`rows passed over as titles or remarks: ${passedOver.slice(0, MOST_ROWS_LISTED).join(', ')}${more}`);
  }
  return notes;
}
