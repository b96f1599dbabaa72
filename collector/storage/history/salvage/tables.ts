/** Tells the history's tables apart without its schema: no two of its trees hold rows of the same shape. */
import type { BtreePage, Row, Value } from './btree-page.ts';

/** One letter a column: a number, text, or `-` for null. A new migration must be added here. */
const SHAPES = {
  series: { hasRowids: true, columns: /^-tttntttt$/ },
  /** The unique index of `series`, which is a second copy of it. */
  series_key: { hasRowids: false, columns: /^tttnttttn$/ },
  sample: { hasRowids: false, columns: /^nn[n-]n[t-]n$/ },
  rollup: { hasRowids: false, columns: /^n{11}$/ },
  movement: { hasRowids: true, columns: /^tnn[t-]tn[n-]{2}n$/ },
  /** Format 2 added the last five. */
  alarm_event: { hasRowids: true, columns: /^tnttt[n-]t[t-]{3}([t-]{4}[n-])?$/ },
  device_event: { hasRowids: true, columns: /^tntttt[t-]$/ },
};

export type Table = keyof typeof SHAPES;
export const TABLES = Object.keys(SHAPES) as Table[];

/** The first migration puts the roots on the pages up to this one, and so does the VACUUM of a backup. Roots never move. */
export const LAST_ROOT = 16;

const letterOf = (value: Value) => (value === null ? '-' : typeof value === 'number' ? 'n' : 't');

export function belongsTo({ hasRowids, rows }: BtreePage, table: Table): boolean {
  const shape = SHAPES[table];
  return hasRowids === shape.hasRowids && rows.every(({ values }) => shape.columns.test(values.map(letterOf).join('')));
}

export const tableOf = (page: BtreePage) =>
  page.rows.length > 0 ? TABLES.find((table) => belongsTo(page, table)) : undefined;

/** In the order of the table's columns. */
export const ALARM_COLUMNS = [
  ...['id', 'time', 'alarm', 'state', 'priority', 'value', 'text', 'tank', 'bus', 'device'],
  ...['change', 'status', 'who', 'comment', 'until'],
];

/** The values of a row of `alarm_event`, as the second migration leaves them. */
export function alarmValues({ values }: Row): Value[] {
  if (values.length === ALARM_COLUMNS.length) return values;
  const isRaised = values[ALARM_COLUMNS.indexOf('state')] === 'active';
  return [...values, ...(isRaised ? ['raised', 'unacknowledged'] : ['cleared', 'normal']), null, null, null];
}
