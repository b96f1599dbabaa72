/** The stock, and the balance of a shift, a day, a month or any period. */
import { BOOK_MEASURES } from '../../../collector/records/accounts.ts';
import { headingOf } from '../../../collector/words/headings.ts';
import { useWords } from '../context.ts';
import { type DocumentProps, ReportPaper } from './report-paper.tsx';
import { Footnotes, isTotal, ReportTable, useNotes } from './report-table.tsx';

/** A depot keeps its books by mass. */
const FIRST = 'mass';
/** The page says these once, for many rows. */
const SAID_ELSEWHERE = ['product', 'measure', 'unit', 'note', 'gap_minutes'];
const GAUGED = ['tank', 'level', 'temperature', 'density', 'volume', 'mass'];
/** Beside a tank's name, an upright sheet has room for no more. */
const MOST_UPRIGHT = 7;

export function Stock({ report, choices }: DocumentProps) {
  const words = useWords();
  const { rows, shown } = report;
  const notes = useNotes(rows);
  const isFilled = (column: string) => !SAID_ELSEWHERE.includes(column) && rows.some((row) => column in row);
  const columns = shown.filter((column) => GAUGED.includes(column) || isFilled(column));
  return (
    <ReportPaper report={report} choices={choices} isLandscape={columns.length > MOST_UPRIGHT}>
      {rows.length === 0 ? (
        <p class="quiet">{words.report.nothing}</p>
      ) : (
        <ReportTable caption={words.report.stock} columns={columns} rows={rows} notes={notes} byProduct />
      )}
      <Footnotes notes={notes} />
    </ReportPaper>
  );
}

export function Balance({ report, choices }: DocumentProps) {
  const { language, report: words } = useWords();
  const all: string[] = [FIRST, ...BOOK_MEASURES.filter((measure) => measure !== FIRST)];
  const measures = all.includes(choices.measure ?? '') ? [String(choices.measure)] : all;
  const tables = measures
    .map((measure) => ({ measure, rows: report.rows.filter((row) => row.measure === measure) }))
    .filter(({ rows }) => rows.length > 0);
  const adjusted = report.rows.filter((row) => measures.some((measure) => row.measure === `${measure}_adjustment`));
  const gauged = report.closingStock?.filter((row) => !isTotal(row)) ?? [];
  const notes = useNotes([...tables.flatMap(({ rows }) => rows), ...gauged]);
  const columns = report.shown.filter((column) => !SAID_ELSEWHERE.includes(column));
  return (
    <ReportPaper report={report} choices={choices} isLandscape={columns.length > MOST_UPRIGHT}>
      {tables.length === 0 && <p class="quiet">{words.nothing}</p>}
      {tables.map(({ measure, rows }) => (
        <ReportTable key={measure} caption={headingOf(measure, language)} {...{ columns, rows, notes }} byProduct />
      ))}
      {adjusted.length > 0 && (
        <ReportTable
          caption={headingOf('adjustments', language)}
          columns={['tank', 'product', 'measure', 'unit', 'adjustments', 'note']}
          headings={{ adjustments: headingOf('change', language) }}
          rows={adjusted}
        />
      )}
      {gauged.length > 0 && (
        <ReportTable
          caption={words.closingGauging}
          columns={GAUGED.toSpliced(1, 0, 'product')}
          rows={gauged}
          notes={notes}
        />
      )}
      <Footnotes notes={notes} />
    </ReportPaper>
  );
}
