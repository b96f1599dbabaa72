import { createRequire } from 'node:module';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import type Libsql from 'libsql';
import { messageOf } from '../words/errors.ts';

/** No booleans: libsql aborts the process on one. */
export type SqlValue = number | string | Buffer | null;

interface Statement {
  run(...values: SqlValue[]): { changes: number | bigint };
  all(...values: SqlValue[]): unknown[];
}

interface Connection {
  exec(sql: string): void;
  prepare(sql: string): Statement;
  close(): void;
}

const require = createRequire(import.meta.url);
const builtIn = process.getBuiltinModule('node:sqlite');
/** Defensive mode, the default in Node 24, would keep a journal that was cut short from being salvaged. */
const BUILT_IN_OPTIONS = { open: true, defensive: false };

/** Node's own SQLite where there is one (22.13 and later), and libsql elsewhere. */
function connect(file: string): Connection {
  if (builtIn) return new builtIn.DatabaseSync(file, BUILT_IN_OPTIONS);
  const connection = new (require('libsql') as typeof Libsql)(file);
  return {
    exec: (sql) => connection.exec(sql),
    close: () => connection.close(),
    prepare(sql) {
      // Given a lone Buffer, libsql aborts the process; given one list of values, it never does.
      const statement = connection.prepare(sql);
      return { run: (...values) => statement.run(values), all: (...values) => statement.all(values) };
    },
  };
}

/** libsql keeps a file open and locked until its statements are collected, and lets go on the next turn after that. */
export function collectStatements(): void {
  if (builtIn) return;
  setFlagsFromString('--expose-gc');
  runInNewContext('gc')();
}

/** Reads the header, which sets up the `-shm` file of a store that has one. Unlike a query, it leaves no statement. */
const FIRST_READ = 'PRAGMA user_version';

export class Database {
  private readonly connection: Connection;
  private readonly statements = new Map<string, Statement>();
  isExclusive = false;

  /**
   * Opens a store even on a full disk. A write-ahead log needs room for its `-shm` file, unless one connection has the
   * store to itself. So, if it must, this one keeps all others out until its first transaction has found room.
   */
  static open(file: string, busyTimeout?: number): Database {
    const shared = new Database(file, busyTimeout);
    try {
      shared.exec(FIRST_READ);
      return shared;
    } catch (error) {
      shared.close();
      if (!/I\/O error|disk is full|unable to open/.test(messageOf(error))) throw error;
    }
    const exclusive = new Database(file, busyTimeout);
    exclusive.exec('PRAGMA locking_mode = EXCLUSIVE');
    exclusive.isExclusive = true;
    return exclusive;
  }

  constructor(
    readonly file: string,
    busyTimeout = 2000,
  ) {
    this.connection = connect(file);
    this.exec(`PRAGMA busy_timeout = ${busyTimeout}`);
  }

  exec(sql: string): void {
    this.connection.exec(sql);
  }

  /** Returns the number of rows changed. */
  run(sql: string, ...values: SqlValue[]): number {
    return Number(this.use(sql, (statement) => statement.run(...values)).changes);
  }

  all<Row>(sql: string, ...values: SqlValue[]): Row[] {
    return this.use(sql, (statement) => statement.all(...values)) as Row[];
  }

  /** The first column of the first row. */
  value<Value extends SqlValue = number>(sql: string, ...values: SqlValue[]): Value | undefined {
    const [row] = this.all<Record<string, Value>>(sql, ...values);
    return (row && Object.values(row)[0]) ?? undefined;
  }

  /** The size of the file, less its free pages. */
  get usedBytes(): number {
    const pragma = (name: string) => this.value(`PRAGMA ${name}`) ?? 0;
    return (pragma('page_count') - pragma('freelist_count')) * pragma('page_size');
  }

  transaction<T>(work: () => T): T {
    this.exec('BEGIN IMMEDIATE');
    try {
      const result = work();
      this.exec('COMMIT');
      if (this.isExclusive) this.share();
      return result;
    } catch (error) {
      this.rollBack();
      throw error;
    }
  }

  close(): void {
    this.statements.clear();
    this.connection.close();
    if (this.isExclusive) collectStatements();
  }

  /** SQLite changes the locking of a write-ahead log only while there is none. */
  private share(): void {
    try {
      this.exec('PRAGMA journal_mode = DELETE; PRAGMA locking_mode = NORMAL; PRAGMA journal_mode = WAL');
      this.exec(FIRST_READ);
      this.isExclusive = false;
    } catch {
      this.exec('PRAGMA locking_mode = EXCLUSIVE');
    }
  }

  private use<T>(sql: string, action: (statement: Statement) => T): T {
    const statement = this.statements.get(sql) ?? this.connection.prepare(sql);
    this.statements.set(sql, statement);
    try {
      return action(statement);
    } catch (error) {
      // It may be left half-run.
      this.statements.delete(sql);
      throw error;
    }
  }

  private rollBack(): void {
    try {
      this.exec('ROLLBACK');
    } catch {
      // After a full disk or an I/O error, SQLite has rolled back already.
    }
  }
}

export function isCorruption(error: unknown): boolean {
  return /malformed|not a database|corrupt|no such table/i.test(messageOf(error));
}

export function withoutNulls(row: object): object {
  return Object.fromEntries(Object.entries(row).filter(([, value]) => value !== null));
}
