/** A report as a file. */
import type { Reader, Row, Sheet } from '../export/sheet.ts';
import { decimalsOf } from '../words/headings.ts';
import { ADDED_COLUMNS, BALANCE_COLUMNS } from './balance.ts';
import { LEAK_TIMES } from './leaks.ts';
import { cellsOf, type NotedRow } from './notes.ts';
import type { Report } from './report.ts';
import { TICKET_TIMES } from './ticket.ts';

const TIMES = {
  stock: [],
  balance: ['adjusted_at'],
  leaks: LEAK_TIMES,
  alarms: ['start', 'end'],
  ticket: TICKET_TIMES,
};

/** The columns of a report's own rows that hold times. */
export const timesIn = ({ kind }: Report): string[] => TIMES[kind];

/** Each row says what time it is of, so that files can be joined. */
export function reportSheet(report: Report): Sheet {
  const { kind, topic } = report;
  const shared = kind === 'stock' ? { time: report.time } : kind === 'balance' ? report.period : {};
  const captioned = Object.keys(shared);
  const rowOf = (row: NotedRow): Row => ({ ...shared, ...cellsOf(row) });
  const columns = kind === 'balance' ? [...BALANCE_COLUMNS, ...ADDED_COLUMNS] : report.columns;
  return {
    columns: [...captioned, ...columns],
    times: [...captioned, ...timesIn(report)],
    mixed: kind === 'alarms' ? ['value'] : undefined,
    added: kind === 'balance' ? ADDED_COLUMNS : undefined,
    pages: [report.rows.map(rowOf)],
    forPeople: (reader) => ({
      columns: [...captioned, ...report.shown],
      caption: { topic, captioned },
      decimalsOf: kind === 'alarms' ? undefined : (column, row) => decimalsOf(column, row.unitCode),
      pages: [report.rows.map((row) => ({ ...rowOf(row), ...wordedCells(row, reader) }))],
    }),
  };
}

function wordedCells({ cause, unit, waybills }: NotedRow, reader: Reader): Row {
  return {
    note: reader.told(cause),
    unitCode: unit as string | undefined,
    // A bare 12/3 would become a date.
    waybills: waybills && `№ ${waybills}`,
  };
}
