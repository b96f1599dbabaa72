/** A sheet as a person reads it: headings with units, and names and words in place of ids and codes. */
import { cellWords, headingOf } from '../words/headings.ts';
import { inRussian } from '../words/reworded.ts';
import { type Cell, columnWriter, type Reader, type Row, type Sheet } from './sheet.ts';

/** They serve only to join one file to another. */
const FOR_PROGRAMS = ['id'];

export function readableSheet(given: Sheet, reader: Reader): Sheet {
  const own = given.forPeople?.(reader);
  const sheet = { ...given, ...own };
  const columns = sheet.columns.filter((column) => !FOR_PROGRAMS.includes(column));
  const headings = new Map(
    columns.map((column) => [column, sheet.headings?.get(column) ?? headingOf(column, reader.language)]),
  );
  const wordings = columns.map((column) => [column, wordingOf(column, reader, own?.pages !== undefined)] as const);
  function* pages() {
    for (const page of sheet.pages) {
      yield page.map((row): Row => {
        const worded = { ...row };
        for (const [column, word] of wordings) worded[column] = word(row);
        return worded;
      });
    }
  }
  return { ...sheet, columns, headings, added: undefined, pages: pages() };
}

/** A reason as the history keeps it, in the reader's language. */
export const storedText = (english: string, { language }: Reader) => (language === 'ru' ? inRussian(english) : english);

function wordingOf(column: string, reader: Reader, areTextsWorded: boolean): (row: Row) => Cell {
  const ofText = (word: (text: string) => string) =>
    columnWriter(column, (cell) => (typeof cell === 'string' ? word(cell) : cell));
  const stored = ofText((text) => storedText(text, reader));
  if (column === 'reason' || (!areTextsWorded && (column === 'note' || column === 'text'))) return stored;
  if (column === 'alarm') return ofText(reader.alarm);
  return ofText((text) => cellWords(column, column === 'tank' ? reader.tank(text) : text, reader.language));
}
