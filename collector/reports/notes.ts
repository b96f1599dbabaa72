import type { Cell, Row } from '../export/sheet.ts';
import { inEnglish, type Phrase, phrase } from '../words/phrase.ts';

/** A row of a report. Its `note` is in English, and its `cause` is the same as a code. */
export interface NotedRow {
  [column: string]: Cell | Phrase;
  note?: string;
  cause?: Phrase;
}

export function noteOf(notes: Phrase[]): Pick<NotedRow, 'note' | 'cause'> {
  const cause = notes.length > 1 ? phrase('joined', '; ', notes) : notes[0];
  return { note: cause && inEnglish(cause), cause };
}

export const cellsOf = ({ cause, ...cells }: NotedRow) => cells as Row;
