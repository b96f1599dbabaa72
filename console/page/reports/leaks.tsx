import { useWords } from '../context.ts';
import { type DocumentProps, ReportPaper } from './report-paper.tsx';
import { Footnotes, ReportTable, useNotes } from './report-table.tsx';

/** Each tank's last verdict; and below, so that a later "tight" hides nothing, every leak or gain that was found. */
export function Leaks({ report, choices }: DocumentProps) {
  const { report: words } = useWords();
  const last = [...new Map(report.rows.map((row) => [row.tank, row])).values()];
  const isOfAll = choices.results === 'all';
  const listed = report.rows.filter(({ verdict }) => isOfAll || verdict === 'leaking' || verdict === 'gaining');
  const notes = useNotes([...last, ...listed]);
  const columns = report.shown.filter((column) => column !== 'note');
  return (
    <ReportPaper report={report} choices={choices} isLandscape>
      {last.length === 0 ? (
        <p class="quiet">{words.nothing}</p>
      ) : (
        <ReportTable caption={words.lastVerdicts} rows={last} {...{ columns, notes }} />
      )}
      {listed.length > 0 && (
        <ReportTable caption={isOfAll ? words.allResults : words.findings} rows={listed} {...{ columns, notes }} />
      )}
      <Footnotes notes={notes} />
      <p class="quiet">{words.notCertified}</p>
    </ReportPaper>
  );
}
