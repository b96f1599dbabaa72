/**
 * A journal's file is `<name>-<generation>.db`. A damaged one is never repaired in place: what is intact is copied to
 * the next generation, and only then is the old file renamed, so a crash at any point loses nothing.
 */
import { existsSync, readdirSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { JOURNAL_STEPS } from '../../../migrations/index.ts';
import { checkFormat, NewerStoreError } from '../migrate.ts';
import { Database, isCorruption } from '../sqlite.ts';
import { unpack } from './entry.ts';
import { JournalStore, readEntry, readReaders, readState } from './store.ts';

const JOURNAL_FILE = /^([a-z]+)-(\d+)\.db(\.damaged)?$/;
/** Without the highest number to aim for, the search for intact entries ends after a gap this long. */
const LONGEST_GAP = 5000;

export interface Opened {
  store: JournalStore;
  /** Says what was salvaged, if anything had to be. */
  damage?: string;
}

function list(folder: string) {
  return readdirSync(folder).flatMap((file) => {
    const [, name, generation, setAside] = JOURNAL_FILE.exec(file) ?? [];
    return name ? [{ name, generation: Number(generation), live: !setAside, path: join(folder, file) }] : [];
  });
}

/** Opens the journal's newest file or, if that is or `isDamaged`, starts the next. */
export function openJournalFile(folder: string, name: string, readers: readonly string[], isDamaged = false): Opened {
  const files = list(folder)
    .filter((file) => file.name === name)
    .sort((one, other) => one.generation - other.generation);
  const newest = files.at(-1);
  const generation = newest?.live && !isDamaged ? newest.generation : (newest?.generation ?? 0) + 1;
  let store: JournalStore | undefined;
  try {
    store = new JournalStore(join(folder, `${name}-${generation}.db`));
    const target = store;
    const damage = files
      .filter((file) => file.live && file.generation < generation)
      .map(({ path }) => salvage(path, target, readers));
    store.keepOnly(readers);
    return { store, damage: damage.join('; ') || undefined };
  } catch (error) {
    store?.close();
    if (isDamaged || !isCorruption(error)) throw error;
    return openJournalFile(folder, name, readers, true);
  }
}

/** Throws if any journal in the folder is of a newer format. Damage is left for the journal's owner to deal with. */
export function refuseNewerJournals(folder: string): void {
  for (const { path } of existsSync(folder) ? list(folder).filter(({ live }) => live) : []) {
    const database = new Database(path);
    try {
      checkFormat(database, JOURNAL_STEPS);
    } catch (error) {
      if (error instanceof NewerStoreError) throw error;
    } finally {
      database.close();
    }
  }
}

function salvage(path: string, into: JournalStore, readers: readonly string[]): string {
  const source = new Database(path);
  let saved = 0;
  try {
    // Lets SQLite read a file that is shorter than its header says.
    orNothing(() => source.exec('PRAGMA writable_schema = ON'));
    const bound = (which: string) =>
      orNothing(() => source.value(`SELECT ${which}(seq) FROM entry`)) ??
      orNothing(() => source.value(`SELECT ${which}(seq) FROM pending`));
    const highest = bound('max') ?? 0;
    into.atomically(() => {
      let lastFound = bound('min') ?? 1;
      for (
        let seq = lastFound;
        seq <= Math.max(Math.min(highest, lastFound + 200 * LONGEST_GAP), lastFound + LONGEST_GAP);
        seq++
      ) {
        const entry = orNothing(() => readEntry(source, seq));
        if (!entry || unpack(entry.body) === undefined) continue;
        // If it is unknown who has had it, everybody gets it again: a repeat is harmless, a loss is not.
        into.insert(entry, orNothing(() => readReaders(source, seq)) ?? readers);
        saved += entry.count;
        lastFound = seq;
      }
      const state = orNothing(() => readState(source));
      if (state && !into.state) into.saveState(state);
    });
  } finally {
    source.close();
  }
  for (const suffix of ['-wal', '-shm', '']) {
    if (existsSync(path + suffix)) renameSync(path + suffix, `${path}.damaged${suffix}`);
  }
  return `a damaged file was moved aside as ${path}.damaged, after ${saved} intact records were saved from it`;
}

function orNothing<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
