/** Reads the whole history in small pieces, to find damage in old pages, which the writer never meets. */
import { Fault } from '../../words/errors.ts';
import { phrase } from '../../words/phrase.ts';
import type { Database, SqlValue } from '../sqlite.ts';
import { type BlockKey, RAW } from './blocks/block-format.ts';
import type { HistoryWriter } from './writer.ts';

const ROWS_AT_ONCE = 5000;

export class DamageFound extends Fault {}

interface Tree {
  /** What follows FROM. */
  source: string;
  key: string[];
  /** To read it, SQLite must decode the whole row, but for a blob, which has a checksum. */
  lastColumn: string;
}

/** Not `PRAGMA quick_check`, which on a large file holds the thread and one snapshot for many minutes. Throws on damage. */
export function* scrub({ database, blocks }: HistoryWriter): Generator<void> {
  // What is in the cache would not be read from the file.
  database.exec('PRAGMA shrink_memory');
  for (const { source, key, lastColumn } of treesOf(database)) {
    let after: SqlValue[] | undefined = [];
    while (after) {
      const from: string = `FROM ${source} ${after.length > 0 ? `WHERE (${key}) > (${key.map(() => '?')})` : ''} ORDER BY ${key}`;
      const impossible = database.value(
        `SELECT count(*) FROM (SELECT ${key[0]} AS head, ${lastColumn} AS tail ${from} LIMIT ${ROWS_AT_ONCE})
         WHERE typeof(head) IN ('null', 'blob') OR typeof(tail) = 'blob'`,
        ...after,
      );
      if (impossible) throw new DamageFound(phrase('history_rows_impossible'));
      const [last]: Record<string, SqlValue>[] = database.all(
        `SELECT ${key.map((column, at) => `${column} AS k${at}`)} ${from} LIMIT 1 OFFSET ${ROWS_AT_ONCE - 1}`,
        ...after,
      );
      after = last && key.map((_, at) => last[`k${at}`] ?? null);
      yield;
    }
  }
  const next = 'SELECT step, time, family FROM block WHERE (step, time, family) > (?, ?, ?) ORDER BY 1, 2, 3 LIMIT 1';
  for (let key: BlockKey | undefined = { step: RAW, time: Number.MIN_SAFE_INTEGER, family: 0 }; key; ) {
    blocks.check(key);
    [key] = database.all<BlockKey>(next, key.step, key.time, key.family);
    yield;
  }
}

const TABLES = [
  'series',
  'movement',
  'alarm_event',
  'device_event',
  'journal_cursor',
  'rollup',
  'sample',
  'tank_fact',
  'unpublished',
  'batch',
  'block',
];

/** The one partial index is of an older format's rows, and is never read. */
function treesOf(database: Database): Tree[] {
  const columns = (sql: string, of: string) => database.all<{ name: string }>(sql, of).map(({ name }) => name);
  return TABLES.flatMap((table) => {
    const lastColumn = columns("SELECT name FROM pragma_table_info(?) WHERE type != 'BLOB'", table).at(-1) ?? 'rowid';
    const hasRowids = !database.value('SELECT wr FROM pragma_table_list(?)', table);
    const indexes = columns('SELECT name FROM pragma_index_list(?) WHERE NOT partial', table).map((index) => {
      const key = [...columns('SELECT name FROM pragma_index_info(?)', index), ...(hasRowids ? ['rowid'] : [])];
      return { source: `${table} INDEXED BY "${index}"`, key, lastColumn: hasRowids ? 'rowid' : lastColumn };
    });
    return hasRowids ? [{ source: `${table} NOT INDEXED`, key: ['rowid'], lastColumn }, ...indexes] : indexes;
  });
}
