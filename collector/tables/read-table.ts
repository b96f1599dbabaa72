/** Reads a tank's calibration table from a CSV, TXT, XLSX or XLS file. What is in doubt is refused, not guessed. */

import { isDeepStrictEqual } from 'node:util';
import { readUserFile } from '../input/user-files.ts';
import { UsageError } from '../words/errors.ts';
import type { ColumnOptions } from './blocks.ts';
import { layoutNotes } from './layout-notes.ts';
import { refuseOtherFiles } from './other-files.ts';
import { refuseSeveralTanks, refuseStrayNumbers } from './page.ts';
import { readPoints, type Table } from './points.ts';
import { type ScaleOptions, scaleOf } from './scale.ts';
import { placed, refusal, type Sheet } from './sheet.ts';
import { askForSheet, namedSheets, nameOf, pagesIfAny, pagesOfAll, tablesIn } from './sheet-choice.ts';
import { readTextSheet } from './text-sheet.ts';
import { isWorkbook, readWorkbook } from './workbook.ts';

const LARGEST_MEGABYTES = 20;

export interface TableOptions extends ScaleOptions, ColumnOptions {
  /** The reference height in mm, which turns an ullage into a level. */
  height?: number;
  /** The name of a workbook's sheet, or those of the first and the last with a colon between. */
  sheet?: string;
}

/** Whatever is wrong with the file, throws a UsageError that says where. */
export function readTable(file: string, options: TableOptions = {}): Table {
  const bytes = readUserFile(file, LARGEST_MEGABYTES);
  refuseOtherFiles(bytes, file);
  if (isWorkbook(bytes)) return tableOfWorkbook(file, readWorkbook(bytes, file), options);
  if (options.sheet !== undefined) throw refusal({ file }, undefined, 'it is a text file with no sheets; remove sheet');
  const { sheet, notes } = readTextSheet(bytes, file);
  return tableOf([sheet], options, notes);
}

function tableOfWorkbook(file: string, sheets: Sheet[], options: TableOptions): Table {
  const read = (run: Sheet[]) => tableOf(run, options, [`${run.length > 1 ? 'sheets' : 'sheet'}: ${nameOf(run)}`]);
  const filled = sheets.filter(({ rows }) => rows.length > 0);
  if (filled.length === 0) throw refusal({ file }, undefined, 'the workbook is empty');
  const tables = filled.length === 1 ? [filled] : tablesIn(filled, options);
  const choices = tables.length > 0 ? tables : filled.map((sheet) => [sheet]);

  if (options.sheet !== undefined) {
    const chosen = namedSheets(sheets, options.sheet);
    if (!chosen) throw askForSheet(file, `there is no sheet "${options.sheet}"`, choices);
    const table = read(chosen);
    const whole = tables.find((run) => run.length > chosen.length && chosen.every((sheet) => run.includes(sheet)));
    const warning = whole && `the table seems to run over more sheets; to read them all, set sheet to ${nameOf(whole)}`;
    return warning ? { ...table, warnings: [placed({ file }, undefined, warning), ...table.warnings] } : table;
  }
  const [first, ...others] = choices as [Sheet[], ...Sheet[][]];
  // Until the columns are settled it cannot be told which sheets go together, so that question comes first.
  const isUnread = (run: Sheet[]) => pagesIfAny(run[0] as Sheet, options).length === 0;
  if (others.length === 0 || choices.every(isUnread)) return read(tables.length > 0 ? first : largestOf(choices));
  if (tables.length === 0) throw askForSheet(file, 'no sheet has a level and a volume column', choices);
  try {
    const table = read(first);
    if (others.every((run) => isDeepStrictEqual(read(run).rows, table.rows))) return table;
  } catch (error) {
    // The fault may be in a sheet that is not wanted, so the choice comes first.
    if (!(error instanceof UsageError)) throw error;
  }
  const question = askForSheet(file, 'several sheets hold tables', tables).message;
  throw new UsageError(`${question}, or for the pages of one table to "FIRST:LAST"`);
}

const largestOf = (runs: Sheet[][]) =>
  runs.reduce((largest, run) => ((run[0]?.rows.length ?? 0) > (largest[0]?.rows.length ?? 0) ? run : largest));

function tableOf(sheets: Sheet[], options: TableOptions, sourceNotes: string[]): Table {
  const pages = pagesOfAll(sheets, options);
  refuseSeveralTanks(pages);
  const scale = scaleOf(pages, options);
  for (const page of pages) refuseStrayNumbers(page, options);
  const table = readPoints(pages, scale, options.height);
  return { ...table, notes: [...sourceNotes, ...scale.notes, ...table.notes, ...layoutNotes(sheets, pages)] };
}
