import { cellWords, decimalsOf, headingOf } from '../../../collector/words/headings.ts';
import type { ReportRow } from '../../api/report-views.ts';
import { useSetting, useWords } from '../context.ts';

const TIMES = ['time', 'tested_at', 'adjusted_at'];
const CODES = ['quantity', 'measure', 'unit', 'verdict'];
const PROSE = ['tank', 'product', 'note', 'who', 'number'];
const MOST_MARKS = 3;

export const isTotal = ({ tank }: ReportRow) => tank === '(total)';

/** Numbers the notes of a document, so that each is printed once, below its tables. A total has its tanks' notes. */
export function useNotes(rows: ReportRow[]) {
  const { format } = useSetting();
  const textOf = (row: ReportRow) => (row.cause && !isTotal(row) ? format.told(row.cause) : '');
  const texts = [...new Set(rows.map(textOf).filter(Boolean))];
  const numbers = new Map(texts.map((text, index) => [text, index + 1]));
  return { texts, numberOf: (row: ReportRow) => numbers.get(textOf(row)) };
}

type Notes = ReturnType<typeof useNotes>;

export function Footnotes({ notes: { texts } }: { notes: Notes }) {
  const words = useWords();
  if (texts.length === 0) return null;
  return (
    <div class="report-notes">
      <h3>{words.report.notes}</h3>
      <ol class="footnotes">
        {texts.map((text) => (
          <li key={text}>{text}</li>
        ))}
      </ol>
    </div>
  );
}

interface ReportTableProps {
  caption: string;
  /** For a screen reader, what tells it from others with the same caption. */
  of?: string;

  columns: string[];
  /** Where a column's usual heading will not do. */
  headings?: Record<string, string>;
  rows: ReportRow[];
  /** With these, a row has the number of its note. */
  notes?: Notes;
  /** Each product's rows and total stand under its name. */
  byProduct?: boolean;
}

export function ReportTable({ caption, of = '', columns, headings, rows, notes, byProduct }: ReportTableProps) {
  const { language, report: words } = useWords();
  const { format } = useSetting();
  const isNumber = (column: string) => ![...TIMES, ...CODES, ...PROSE].includes(column);
  const classOf = (column: string) => (isNumber(column) ? 'number' : PROSE.includes(column) ? 'prose' : undefined);
  const heading = (column: string) => headings?.[column] ?? headingOf(column, language);
  const hasMarks = notes && rows.some(({ cause }) => cause);
  const width = columns.length + (hasMarks ? 1 : 0);

  function textOf(row: ReportRow, column: string): string {
    const cell = row[column];
    if (column === 'note') return format.told(row.cause);
    if (typeof cell === 'number') return format.number(cell, decimalsOf(column, row.unit));
    if (typeof cell !== 'string') return '–';
    // On the next sheet it may stand without its product's heading.
    if (column === 'tank' && isTotal(row) && row.product) return `${cellWords(column, cell, language)}: ${row.product}`;
    if (TIMES.includes(column)) return format.dateTime(cell);
    return cellWords(column, column === 'tank' ? format.tank(cell) : cell, language);
  }

  function marksOf(row: ReportRow, group: ReportRow[]): string {
    const marks = [...new Set((isTotal(row) ? group : [row]).flatMap((one) => notes?.numberOf(one) ?? []))];
    return marks.slice(0, MOST_MARKS).join(', ') + (marks.length > MOST_MARKS ? '…' : '');
  }

  const products = byProduct ? [...new Set(rows.map(({ product }) => product))] : [undefined];
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: a table that scrolls sideways must do so by keyboard too
    <section class="table" tabIndex={0} aria-label={`${caption} ${of}`}>
      <table class="report-table stacks">
        <thead>
          <tr class="caption">
            <td colSpan={width}>
              <h3>{caption}</h3>
            </td>
          </tr>
          <tr>
            {columns.map((column) => (
              <th key={column} scope="col" class={classOf(column)}>
                {heading(column)}
              </th>
            ))}
            {hasMarks && <th scope="col">{words.mark}</th>}
          </tr>
        </thead>
        {products.map((product) => {
          const group = byProduct ? rows.filter((row) => row.product === product) : rows;
          return (
            <tbody key={product}>
              {byProduct && (
                <tr class="product">
                  <th scope="rowgroup" colSpan={width}>
                    {String(product ?? words.noProduct)}
                  </th>
                </tr>
              )}
              {group.map((row, index) => (
                <tr key={index} class={isTotal(row) ? 'total' : undefined}>
                  {columns.map((column) => (
                    <td
                      key={column}
                      class={classOf(column)}
                      data-heading={isNumber(column) || TIMES.includes(column) ? heading(column) : undefined}
                    >
                      {textOf(row, column)}
                    </td>
                  ))}
                  {hasMarks && (
                    <td class="marks" data-heading={words.mark}>
                      {marksOf(row, group) || undefined}
                    </td>
                  )}
                </tr>
              ))}
            </tbody>
          );
        })}
      </table>
    </section>
  );
}
