import type { ComponentChildren } from 'preact';
import { useEffect, useRef } from 'preact/hooks';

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
  /** Keeps a row's elements, and so the focus, with it when the rows change places. */
  keyOf?(row: Row): string;
  /** On a narrow screen each row becomes a card, in place of scrolling sideways. */
  stacks?: boolean;
}

export function Table<Row>({ columns, rows, empty, classOf, keyOf, stacks }: TableProps<Row>) {
  if (rows.length === 0) return <p class="quiet">{empty}</p>;
  return (
    <Sideways>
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
            <tr key={keyOf?.(row) ?? index} class={classOf?.(row)}>
              <Cells columns={columns} row={row} />
            </tr>
          ))}
        </tbody>
      </table>
    </Sideways>
  );
}

export function Cells<Row>({ columns, row }: { columns: Column<Row>[]; row: Row }) {
  return columns.map(({ heading, cell, kind }) => (
    <td key={heading} class={kind} data-heading={kind === 'number' ? heading : undefined}>
      {cell(row)}
    </td>
  ));
}

/** Scrolls a table that is too wide, and only then is a stop for Tab, so that the arrow keys can do it. */
export function Sideways({ children }: { children: ComponentChildren }) {
  const box = useRef<HTMLDivElement>(null);
  useEffect(() => {
    const element = box.current;
    if (!element) return undefined;
    const observer = new ResizeObserver(() => {
      element.tabIndex = element.scrollWidth > element.clientWidth ? 0 : -1;
    });
    for (const one of [element, ...element.children]) observer.observe(one);
    return () => observer.disconnect();
  }, []);
  return (
    <div class="table" ref={box}>
      {children}
    </div>
  );
}
