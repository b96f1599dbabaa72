import type { ComponentChildren } from 'preact';

export interface Column<Row> {
  heading: string;
  cell(row: Row): ComponentChildren;
  /** Text that may wrap is `prose`. */
  kind?: 'number' | 'prose';
}

interface TableProps<Row> {
  columns: Column<Row>[];
  rows: Row[];
  empty: string;
  classOf?(row: Row): string | undefined;
  /** On a narrow screen each row becomes a card, in place of scrolling sideways. */
  stacks?: boolean;
}

export function Table<Row>({ columns, rows, empty, classOf, stacks }: TableProps<Row>) {
  if (rows.length === 0) return <p class="quiet">{empty}</p>;
  return (
    <div class="table">
      <table class={stacks ? 'stacks' : undefined}>
        <thead>
          <tr>
            {columns.map(({ heading, kind }) => (
              <th key={heading} class={kind}>
                {heading}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row, index) => (
            <tr key={index} class={classOf?.(row)}>
              {columns.map(({ heading, cell, kind }) => (
                <td key={heading} class={kind} data-heading={kind === 'number' ? heading : undefined}>
                  {cell(row)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
