import { pathToFileURL } from 'node:url';
import { orNothing } from '../../platform/or-nothing.ts';
import { Database, isCorruption } from '../sqlite.ts';
import { BUSY_TIMEOUT, checkAccess } from './open-file.ts';
import { JournalStore } from './store.ts';

/** Without the highest place to aim for, the search for intact entries ends after a gap this long. */
const LONGEST_GAP = 5000;
/** Lets SQLite read a file that is shorter than its header says. */
const LENIENT = 'PRAGMA writable_schema = ON';

/** Undefined if it is no database any more. Throws if it cannot be read just now, which is not the same. */
export function openDamaged(path: string): JournalStore | undefined {
  checkAccess(path);
  const database = new Database(path, BUSY_TIMEOUT);
  try {
    database.exec(LENIENT);
    return new JournalStore(database);
  } catch (error) {
    database.close();
    if (isCorruption(error)) return undefined;
    throw error;
  }
}

/** The file as of its last checkpoint, if it is the log that keeps the open store from being read. */
export function withoutLog(store: JournalStore): JournalStore | undefined {
  const isReadable = orNothing(() => [store.bound('min', 'entry'), store.bound('max', 'entry')]);
  if (isReadable) return undefined;
  return orNothing(() => new JournalStore(new Database(`${pathToFileURL(store.database.file)}?immutable=1`)));
}

/** Copies what is intact, the state too, and returns the number of records. */
export function salvage(source: JournalStore, into: JournalStore, readers: readonly string[]): number {
  orNothing(() => source.database.exec(LENIENT));
  const bound = (which: 'min' | 'max') =>
    orNothing(() => source.bound(which, 'entry')) ?? orNothing(() => source.bound(which, 'pending'));
  const highest = bound('max') ?? 0;
  let lastFound = bound('min') ?? 1;
  const end = () => Math.max(Math.min(highest, lastFound + 200 * LONGEST_GAP), lastFound + LONGEST_GAP);
  let saved = 0;
  for (let place = lastFound; place <= end(); place++) {
    const entry = orNothing(() => source.entryAt(place));
    if (!entry) continue;
    // If it is unknown who has had it, everybody gets it again: a repeat is harmless, a loss is not.
    into.insert(entry, orNothing(() => source.readersAt(place, readers)) ?? readers);
    saved += entry.count;
    lastFound = place;
  }
  const state = orNothing(() => source.state);
  if (state !== undefined) into.saveState(state);
  return saved;
}
