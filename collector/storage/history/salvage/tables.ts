/** Tells the history's tables apart without its schema: no two of its trees hold rows of the same shape. */
import type { BtreePage, Row, Value } from './btree-page.ts';

/** One letter a column: a number, text, a blob, or `-` for null. A new migration must be added here. */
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
  tank_fact: { hasRowids: true, columns: /^ttntt$/ },
  batch: { hasRowids: true, columns: /^-nnb$/ },
  block: { hasRowids: true, columns: /^nnnnb$/ },
  unpublished: { hasRowids: true, columns: /^nnn[n-]$/ },
  /** SQLite's own list of the tables, which has their roots. */
  schema: { hasRowids: true, columns: /^tttn[t-]$/ },
};

export type Table = keyof typeof SHAPES;
export const TABLES = Object.keys(SHAPES) as Table[];

/** The pages up to this one hold only roots and the schema. With pages of 4 KB, they hold every root of format 1. */
export const LAST_ROOT = 16;
/** A file that was not upgraded in place has all its schema within these pages. */
export const LAST_SCHEMA_PAGE = 48;
export const LATER_TABLES: Table[] = ['batch', 'block', 'tank_fact', 'unpublished'];

const letterOf = (value: Value) =>
  value === null ? '-' : typeof value === 'number' ? 'n' : typeof value === 'string' ? 't' : 'b';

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
