import { cellWords, headingOf } from '../../../collector/words/headings.ts';
import type { ReportRow } from '../../api/report-views.ts';
import { useSetting, useWords } from '../context.ts';
import { type DocumentProps, ReportPaper } from './report-paper.tsx';
import { Footnotes, ReportTable, useNotes } from './report-table.tsx';

const STATED = ['volume', 'volume_15', 'mass'];

export function Ticket({ report, choices }: DocumentProps) {
  const { rows, waybills = [] } = report;
  const notes = useNotes(rows);
  if (!rows.some(({ quantity }) => quantity)) return <p class="quiet">{notes.texts.join('; ')}</p>;
  const keyOf = ({ tank, kind }: ReportRow) => `${tank}/${kind}`;
  return (
    <ReportPaper report={report} choices={choices}>
      {[...new Set(rows.filter(({ quantity }) => quantity).map(keyOf))].map((key) => {
        const isOwn = (row: ReportRow) => keyOf(row) === key;
        return <Transfer key={key} rows={rows.filter(isOwn)} waybills={waybills.filter(isOwn)} notes={notes} />;
      })}
      <Footnotes notes={notes} />
    </ReportPaper>
  );
}

interface TransferProps {
  rows: ReportRow[];
  waybills: ReportRow[];
  notes: ReturnType<typeof useNotes>;
}

/** One direction in one tank. */
function Transfer({ rows, waybills, notes }: TransferProps) {
  const { language, report: words } = useWords();
  const { format } = useSetting();
  const [first = {} as ReportRow] = rows;
  const timeOf = (column: string) => first[column] && format.dateTime(String(first[column]));
  const name = format.tank(String(first.tank));
  const kind = cellWords('kind', String(first.kind ?? ''), language);
  const facts = [
    [headingOf('tank', language), name],
    [headingOf('product', language), first.product],
    [words.operation, kind],
    ...['start', 'end'].map((column) => [headingOf(column, language), timeOf(column)]),
  ];
  const of = `${name} ${kind}`;
  return (
    <div class="transfer">
      <dl>
        {facts.map(([term, value]) => (
          <div key={term}>
            <dt>{term}</dt>
            <dd>{value || '–'}</dd>
          </div>
        ))}
      </dl>
      <ReportTable
        caption={words.gaugings}
        of={of}
        columns={['quantity', 'unit', 'opening', 'closing', 'change']}
        headings={{ opening: words.before(timeOf('opened_at') || ''), closing: words.after(timeOf('closed_at') || '') }}
        {...{ rows, notes }}
      />
      <ReportTable
        caption={words.comparison}
        of={of}
        columns={['quantity', 'unit', 'measured', 'stated', 'difference', 'difference_percent']}
        rows={rows.filter(({ quantity }) => STATED.includes(String(quantity)))}
        notes={notes}
      />
      {waybills.length === 0 ? (
        <p>{words.noWaybills}</p>
      ) : (
        <ReportTable
          caption={headingOf('waybills', language)}
          of={of}
          columns={['number', 'time', ...STATED, 'who']}
          headings={{ number: words.number, who: words.enteredBy }}
          rows={waybills}
        />
      )}
    </div>
  );
}
