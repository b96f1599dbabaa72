/** Reads XLSX and XLS files. */
import { createRequire } from 'node:module';
import { runInNewContext } from 'node:vm';
import type * as SheetJs from '@e965/xlsx';
import { type Cell, cleanText } from '../input/cells.ts';
import { messageOf } from '../words/errors.ts';
import { MOST_ROWS, type Row, refusal, type Sheet, tooManyRows } from './sheet.ts';
import { unzip } from './unzip.ts';

const ZIP = Buffer.from('PK\x03\x04');
const COMPOUND_FILE = Buffer.from('d0cf11e0', 'hex');
const XLS_TIME_LIMIT = 3000;
const XLS_TIME_PER_MB = 3000;
const PARSING = { cellDates: true, cellFormula: false, cellHTML: false, sheetRows: MOST_ROWS + 1 };

/** Goes by the contents, since exports are often named .xls whatever they are. */
export function isWorkbook(bytes: Buffer): boolean {
  return startsWith(bytes, ZIP) || startsWith(bytes, COMPOUND_FILE);
}

export function readWorkbook(bytes: Buffer, file: string): Sheet[] {
  // Loaded only here: it is large, and most sites have no workbook.
  const xlsx: typeof SheetJs = createRequire(import.meta.url)('@e965/xlsx');
  let workbook: SheetJs.WorkBook;
  try {
    workbook = quietly(() =>
      startsWith(bytes, ZIP) ? xlsx.read(repackFlat(xlsx, bytes), PARSING) : readXls(xlsx, bytes),
    );
  } catch (error) {
    throw refusal({ file }, undefined, `cannot read the workbook: ${messageOf(error)}`);
  }
  return workbook.SheetNames.map((name) => {
    const worksheet = workbook.Sheets[name];
    if (!worksheet) throw refusal({ file, name }, undefined, 'it is damaged');
    const range = worksheet['!fullref'] ?? worksheet['!ref'] ?? 'A1';
    if (xlsx.utils.decode_range(range).e.r >= MOST_ROWS) throw tooManyRows({ file, name });
    return { file, name, rows: rowsOf(xlsx, worksheet) };
  });
}

/** SheetJS prints a line for each record that it skips, and has no option against it. Nothing else runs meanwhile. */
function quietly<Result>(read: () => Result): Result {
  const { log, warn, error } = console;
  const ignore = () => {};
  Object.assign(console, { log: ignore, warn: ignore, error: ignore });
  try {
    return read();
  } finally {
    Object.assign(console, { log, warn, error });
  }
}

function startsWith(bytes: Buffer, signature: Buffer): boolean {
  return bytes.subarray(0, signature.length).equals(signature);
}

/** XLS has no checksum, and one damaged byte can send SheetJS into an endless loop, which only `vm` can interrupt. */
function readXls(xlsx: typeof SheetJs, bytes: Buffer): SheetJs.WorkBook {
  const timeout = XLS_TIME_LIMIT + Math.round((XLS_TIME_PER_MB * bytes.length) / 2 ** 20);
  try {
    return runInNewContext('read()', { read: () => xlsx.read(bytes, PARSING) }, { timeout });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
    throw new Error('it takes too long, and is probably damaged; save it again as XLSX');
  }
}

/** The same archive, checked and without compression, so that SheetJS has nothing to inflate. */
function repackFlat({ CFB }: typeof SheetJs, zip: Buffer): Buffer {
  const archive = CFB.utils.cfb_new();
  for (const [path, content] of unzip(zip)) CFB.utils.cfb_add(archive, path, content, { unsafe: true });
  return CFB.write(archive, { fileType: 'zip', type: 'buffer' });
}

/** Walks the cells that exist, not the range that the sheet claims, which may be vast. */
function rowsOf({ utils }: typeof SheetJs, worksheet: SheetJs.WorkSheet): Row[] {
  const filled = Object.keys(worksheet)
    .filter((address) => !address.startsWith('!'))
    .map((address) => ({ ...utils.decode_cell(address), cell: cellOf(worksheet[address]) }))
    .sort((a, b) => a.r - b.r || a.c - b.c);
  const rows: Row[] = [];
  for (const { r, c, cell } of filled) {
    if (cell === undefined) continue;
    if (rows.at(-1)?.number !== r + 1) rows.push({ number: r + 1, cells: new Map() });
    rows.at(-1)?.cells.set(c, cell);
  }
  return rows;
}

/** Dates and errors are stored as numbers too, and Excel makes a date of a typed 1.5: neither may pass for one. */
function cellOf({ t: type, v: value, w: shown }: SheetJs.CellObject): Cell | undefined {
  if (type === 'd') return `#DATE ${shown ?? ''}`.trim();
  if (type === 'e') return shown ?? '#ERROR';
  if (value === undefined) return undefined;
  return typeof value === 'number' && Number.isFinite(value) ? value : cleanText(String(value));
}
