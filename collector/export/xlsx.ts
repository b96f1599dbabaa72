/** Writes a workbook as a stream. The spreadsheet libraries build the whole of one in memory first. */

import { once } from 'node:events';
import { type PassThrough, Readable } from 'node:stream';
import { setImmediate as letOthersRun } from 'node:timers/promises';
import { ZipFile } from 'yazl';
import { DAY } from '../time/duration.ts';
import type { Zone } from '../time/zone.ts';
import { type Cell, columnWriter, type Row, type Sheet } from './sheet.ts';

/** Excel's limit, less the heading. More rows go on further sheets. */
const ROWS_A_SHEET = 1_048_575;
/** Excel counts days from 30 December 1899. */
const UNIX_EPOCH_DAY = 25_569;

const SCHEMAS = 'http://schemas.openxmlformats.org';
const MAIN = `xmlns="${SCHEMAS}/spreadsheetml/2006/main"`;
const RELATIONS = `${SCHEMAS}/officeDocument/2006/relationships`;
const DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
const STYLES = `<styleSheet ${MAIN}><numFmts count="1"><numFmt numFmtId="164" formatCode="yyyy-mm-dd hh:mm:ss"/></numFmts>
<fonts count="1"><font><sz val="11"/><name val="Calibri"/></font></fonts>
<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>
<borders count="1"><border/></borders><cellStyleXfs count="1"><xf/></cellStyleXfs>
<cellXfs count="2"><xf/><xf numFmtId="164" applyNumberFormat="1"/></cellXfs></styleSheet>`;

export function xlsxStream(sheet: Sheet, zone: Zone, rowsASheet = ROWS_A_SHEET): Readable {
  const zip = new ZipFile();
  const output = zip.outputStream as PassThrough;
  const pages = sheet.pages[Symbol.iterator]();
  let waiting: Row[] | undefined = [];

  const writers = sheet.columns.map((column) =>
    columnWriter(column, sheet.times.includes(column) ? (time) => date(time, zone) : cell),
  );
  const rowXml = (row: Row) => `<row>${writers.map((write) => write(row)).join('')}</row>`;

  async function* worksheet() {
    const widths = sheet.columns.map(
      (column, index) =>
        `<col min="${index + 1}" max="${index + 1}" width="${sheet.times.includes(column) ? 20 : Math.max(14, column.length + 2)}" customWidth="1"/>`,
    );
    const frozenHeading =
      '<sheetViews><sheetView workbookViewId="0"><pane ySplit="1" topLeftCell="A2" state="frozen"/></sheetView></sheetViews>';
    yield `${DECLARATION}<worksheet ${MAIN}>${frozenHeading}<cols>${widths.join('')}</cols><sheetData><row>${sheet.columns.map(cell).join('')}</row>`;
    for (let room = rowsASheet; waiting && (room > 0 || waiting.length === 0); await letOthersRun()) {
      const rows = waiting.splice(0, room);
      room -= rows.length;
      if (rows.length > 0) yield rows.map(rowXml).join('');
      if (waiting.length === 0) waiting = pages.next().value;
    }
    yield '</sheetData></worksheet>';
  }

  async function build() {
    const numbers: number[] = [];
    while (waiting) {
      const stream = Readable.from(worksheet(), { objectMode: false });
      zip.addReadStream(stream, `xl/worksheets/sheet${numbers.push(numbers.length + 1)}.xml`, { compressionLevel: 1 });
      await once(stream, 'end');
    }
    for (const [name, xml] of Object.entries(indexParts(numbers))) zip.addBuffer(Buffer.from(DECLARATION + xml), name);
    zip.end();
  }

  build().catch((error) => output.destroy(error));
  return output;
}

function date(time: Cell, zone: Zone): string {
  return typeof time === 'number'
    ? `<c s="1"><v>${UNIX_EPOCH_DAY + (time + zone.offsetAt(time)) / DAY}</v></c>`
    : '<c/>';
}

/** An inline string is never taken for a formula. */
function cell(value: Cell): string {
  if (typeof value === 'number') return `<c><v>${value}</v></c>`;
  if (!value) return '<c/>';
  const text = value
    .replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`)
    .replace(/[^\P{Cc}\t\n]|[\ufffe\uffff]/gu, '\ufffd');
  return `<c t="inlineStr"><is><t>${text}</t></is></c>`;
}

function indexParts(sheets: number[]): Record<string, string> {
  const each = (xml: (sheet: number) => string) => sheets.map(xml).join('');
  const type = (part: string, kind: string) =>
    `<Override PartName="/xl/${part}.xml" ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.${kind}+xml"/>`;
  const relation = (id: number, kind: string, target: string) =>
    `<Relationship Id="rId${id}" Type="${RELATIONS}/${kind}" Target="${target}.xml"/>`;
  const relations = (xml: string) =>
    `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${xml}</Relationships>`;
  const defaults =
    '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/><Default Extension="xml" ContentType="application/xml"/>';
  return {
    '[Content_Types].xml': `<Types xmlns="${SCHEMAS}/package/2006/content-types">${defaults}${type('workbook', 'sheet.main')}${type('styles', 'styles')}${each((n) => type(`worksheets/sheet${n}`, 'worksheet'))}</Types>`,
    '_rels/.rels': relations(relation(1, 'officeDocument', 'xl/workbook')),
    'xl/workbook.xml': `<workbook ${MAIN} xmlns:r="${RELATIONS}"><sheets>${each((n) => `<sheet name="Sheet${n}" sheetId="${n}" r:id="rId${n}"/>`)}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': relations(
      each((n) => relation(n, 'worksheet', `worksheets/sheet${n}`)) + relation(sheets.length + 1, 'styles', 'styles'),
    ),
    'xl/styles.xml': STYLES,
  };
}
