/** Tells the files that tables come in and that cannot be read, so that the message can say what to do. */
import { refusal } from './sheet.ts';

const ZIP = 'PK\x03\x04';
const COMPOUND_FILE = '\xd0\xcf\x11\xe0';
const COPY = 'copy the table into XLSX or CSV';

export function refuseOtherFiles(bytes: Buffer, file: string): void {
  const start = bytes.toString('latin1', 0, 8);
  const names = (stream: string) => bytes.includes(`${stream}\0`, 0, 'utf16le');
  const refuse = (cause: string) => refusal({ file }, undefined, cause);
  // The names of the parts are not packed. A workbook may have a document embedded in it.
  const isDocx = start.startsWith(ZIP) && bytes.includes('word/document.xml') && !bytes.includes('xl/workbook');
  const isDoc = start.startsWith(COMPOUND_FILE) && names('WordDocument') && !names('Workbook');
  if (isDocx || isDoc) throw refuse(`it is a Word document; ${COPY}`);
  if (start.startsWith(ZIP) && bytes.subarray(0, 100).includes('opendocument.text')) {
    throw refuse(`it is a text document; ${COPY}`);
  }
  if (start.startsWith('%PDF')) throw refuse(`it is a PDF document; ${COPY}`);
  if (['\xff\xd8\xff', '\x89PNG', 'II*\0', 'MM\0*'].some((signature) => start.startsWith(signature))) {
    throw refuse('it is a picture; type the table into XLSX or CSV');
  }
}
