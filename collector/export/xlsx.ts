/** Writes a workbook as a stream. The spreadsheet libraries build the whole of one in memory first. */

import { once } from 'node:events';
import { type PassThrough, Readable } from 'node:stream';
import { setImmediate as letOthersRun } from 'node:timers/promises';
import { ZipFile } from 'yazl';
import type { Zone } from '../time/zone.ts';
import type { Row, Sheet } from './sheet.ts';
import { type ForPeople, type Layout, plainLayout, readableLayout } from './xlsx-layout.ts';

/** Excel's limit, less the heading. More rows go on further sheets. */
const ROWS_A_SHEET = 1_048_575;

const SCHEMAS = 'http://schemas.openxmlformats.org';
const MAIN = `xmlns="${SCHEMAS}/spreadsheetml/2006/main"`;
const RELATIONS = `${SCHEMAS}/officeDocument/2006/relationships`;
const DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
/** Every column goes on the page, however many pages down that takes. Paper size 9 is A4. */
const FITTED = '<sheetPr><pageSetUpPr fitToPage="1"/></sheetPr>';
const ON_A4 =
  '<pageMargins left="0.4" right="0.4" top="0.8" bottom="0.4" header="0" footer="0"/><pageSetup paperSize="9" orientation="landscape" fitToHeight="0"/>';

export function xlsxStream(sheet: Sheet, zone: Zone, rowsASheet = ROWS_A_SHEET, people?: ForPeople): Readable {
  const layout = people ? readableLayout(sheet, zone, people) : plainLayout(sheet, zone);
  const zip = new ZipFile();
  const output = zip.outputStream as PassThrough;
  const pages = sheet.pages[Symbol.iterator]();
  let waiting: Row[] | undefined = [];

  async function* worksheet() {
    const frozen = `<pane ySplit="${layout.headRows}" topLeftCell="A${layout.headRows + 1}" state="frozen"/>`;
    const widths = layout.widths.map(
      (width, index) => `<col min="${index + 1}" max="${index + 1}" width="${width}" customWidth="1"/>`,
    );
    const view = `<sheetViews><sheetView workbookViewId="0">${frozen}</sheetView></sheetViews>`;
    yield `${DECLARATION}<worksheet ${MAIN}>${people ? FITTED : ''}${view}<cols>${widths.join('')}</cols><sheetData>${layout.head}`;
    for (
      let room = rowsASheet + 1 - layout.headRows;
      waiting && (room > 0 || waiting.length === 0);
      await letOthersRun()
    ) {
      const rows = waiting.splice(0, room);
      room -= rows.length;
      if (rows.length > 0) yield rows.map(layout.row).join('');
      if (waiting.length === 0) waiting = pages.next().value;
    }
    yield `</sheetData>${people ? ON_A4 : ''}</worksheet>`;
  }

  async function build() {
    const numbers: number[] = [];
    while (waiting) {
      const stream = Readable.from(worksheet(), { objectMode: false });
      zip.addReadStream(stream, `xl/worksheets/sheet${numbers.push(numbers.length + 1)}.xml`, { compressionLevel: 1 });
      await once(stream, 'end');
    }
    for (const [name, xml] of Object.entries(indexParts(numbers, layout)))
      zip.addBuffer(Buffer.from(DECLARATION + xml), name);
    zip.end();
  }

  build().catch((error) => output.destroy(error));
  return output;
}

function indexParts(sheets: number[], { sheetName, headRows, styles }: Layout): Record<string, string> {
  const each = (xml: (sheet: number) => string) => sheets.map(xml).join('');
  const type = (part: string, kind: string) =>
    `<Override PartName="/xl/${part}.xml" ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.${kind}+xml"/>`;
  const relation = (id: number, kind: string, target: string) =>
    `<Relationship Id="rId${id}" Type="${RELATIONS}/${kind}" Target="${target}.xml"/>`;
  const relations = (xml: string) =>
    `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${xml}</Relationships>`;
  const printedHeading = (n: number) =>
    `<definedName name="_xlnm.Print_Titles" localSheetId="${n - 1}">'${sheetName}${n}'!$${headRows}:$${headRows}</definedName>`;
  const defaults =
    '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/><Default Extension="xml" ContentType="application/xml"/>';
  return {
    '[Content_Types].xml': `<Types xmlns="${SCHEMAS}/package/2006/content-types">${defaults}${type('workbook', 'sheet.main')}${type('styles', 'styles')}${each((n) => type(`worksheets/sheet${n}`, 'worksheet'))}</Types>`,
    '_rels/.rels': relations(relation(1, 'officeDocument', 'xl/workbook')),
    'xl/workbook.xml': `<workbook ${MAIN} xmlns:r="${RELATIONS}"><sheets>${each((n) => `<sheet name="${sheetName}${n}" sheetId="${n}" r:id="rId${n}"/>`)}</sheets><definedNames>${each(printedHeading)}</definedNames></workbook>`,
    'xl/_rels/workbook.xml.rels': relations(
      each((n) => relation(n, 'worksheet', `worksheets/sheet${n}`)) + relation(sheets.length + 1, 'styles', 'styles'),
    ),
    'xl/styles.xml': `<styleSheet ${MAIN}>${styles}</styleSheet>`,
  };
}
