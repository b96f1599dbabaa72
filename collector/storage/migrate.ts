import { Fault } from '../words/errors.ts';
import { phrase } from '../words/phrase.ts';
import { Database } from './sqlite.ts';

export class NewerStoreError extends Fault {
  constructor(store: string, found: number, known: number) {
    super(phrase('store_format_newer', store, found, known));
  }
}

/** Returns the number of steps that a store has had, and refuses one that has had more than there are. */
export function checkFormat(database: Database, steps: readonly string[]): number {
  const version = database.value('PRAGMA user_version') ?? 0;
  if (version > steps.length) throw new NewerStoreError(database.file, version, steps.length);
  return version;
}

/** Creates a store or brings it up to date. Each step is applied whole or not at all. */
export function migrate(database: Database, steps: readonly string[]): void {
  const version = checkFormat(database, steps);
  database.exec('PRAGMA journal_mode = WAL; PRAGMA journal_size_limit = 16777216');
  for (const [index, step] of steps.entries()) {
    if (index >= version) database.transaction(() => database.exec(`${step}; PRAGMA user_version = ${index + 1}`));
  }
}

/** Opens a store for writing. One that is up to date opens on a full disk too. `pageSize` is for a new one. */
export function openMigrated(file: string, steps: readonly string[], pageSize?: number): Database {
  const database = Database.open(file);
  try {
    if (pageSize) database.exec(`PRAGMA page_size = ${pageSize}`);
    migrate(database, steps);
    return database;
  } catch (error) {
    database.close();
    throw error;
  }
}
