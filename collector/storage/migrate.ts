import { Database } from './sqlite.ts';

export class NewerStoreError extends Error {
  constructor(store: string, found: number, known: number) {
    super(
      `${store} was written by a newer Tankwatch (format ${found}; this one knows up to ${known}) and is left untouched`,
    );
  }
}

/** Returns the number of steps that a store has had, and refuses one that has had more than there are. */
export function checkFormat(database: Database, steps: readonly string[]): number {
  const version = database.value('PRAGMA user_version') ?? 0;
  if (version > steps.length) throw new NewerStoreError(database.file, version, steps.length);
  return version;
}

/** Opens a store for writing, creating it or bringing it up to date. Each step is applied whole or not at all. */
export function openMigrated(file: string, steps: readonly string[]): Database {
  const database = new Database(file);
  try {
    const version = checkFormat(database, steps);
    database.exec('PRAGMA journal_mode = WAL; PRAGMA journal_size_limit = 16777216');
    for (const [index, step] of steps.entries()) {
      if (index >= version) database.transaction(() => database.exec(`${step}; PRAGMA user_version = ${index + 1}`));
    }
    return database;
  } catch (error) {
    database.close();
    throw error;
  }
}
