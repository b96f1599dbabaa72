import { createHash } from 'node:crypto';
import { onTestFinished } from 'vitest';
import { disk } from '../../collector/storage/disk.ts';
import { Journal } from '../../collector/storage/journal/journal.ts';
import { systemClock } from '../../collector/time/system-clock.ts';
import { inEnglish } from '../../collector/words/phrase.ts';
import { temporaryFolder } from './files.js';
import { Program, until } from './processes.js';
import { ROOT } from './tankwatch.js';

/** A patience that no loaded machine outlasts. */
export const LONG = 60_000;

/** A journal with the readers a and b, which is closed after the test. */
export function openJournal(folder = temporaryFolder(), options = {}) {
  const defaults = { name: 'test', readers: ['a', 'b'], maxBytes: 2 ** 30, clock: systemClock };
  const journal = new Journal({ folder, ...defaults, ...options });
  // Under a virtual clock, closing may not wait for the disk's thread, which would write on as the folder is removed.
  onTestFinished(() => journal.close().then(() => disk.call('freeBytes', folder).catch(() => {})));
  return journal;
}

export const take = (journal, reader, want) =>
  journal.take({ reader, newestFirst: false, maxRecords: 1000, ...want }, LONG);

export const recordsOf = (entries) => entries.flatMap(({ records }) => records);

/** Takes and confirms all that a reader can get. */
export async function drain(journal, reader, want) {
  const all = [];
  for (;;) {
    const entries = await take(journal, reader, want);
    if (entries.length === 0) return all;
    journal.confirm(reader, entries);
    all.push(...entries);
  }
}

export const problemOf = ({ problem }) => problem && inEnglish(problem);

/** Big and incompressible, so that entries spread over many pages. */
export const bulky = (number) => [
  { number, padding: createHash('shake256', { outputLength: 1000 }).update(String(number)).digest('hex') },
];

export const numbersFor = async (...drained) => recordsOf(await drain(...drained)).map(({ number }) => number);

const LOCKER = `
  import { Database } from '${ROOT}dist/collector/storage/sqlite.js';
  const database = new Database(process.argv[1], 30_000);
  database.exec(process.argv[2]);
  process.stdout.write('locked');
  setInterval(() => database, 1000);`;

/** Locks a store from another process, and returns what unlocks it. One that is `inUse` can still be read. */
export async function lockStore(file, { inUse = false } = {}) {
  const sql = `${inUse ? '' : 'PRAGMA locking_mode = EXCLUSIVE;'} BEGIN EXCLUSIVE`;
  const locker = new Program(process.execPath, ['--input-type=module', '-e', LOCKER, file, sql]);
  onTestFinished(() => locker.killGroup());
  await until(() => locker.stdout);
  return () => locker.killGroup();
}

/** Put before a command, this makes file modes count for it, as they do for everybody but root. */
export const UNPRIVILEGED =
  process.getuid() === 0 ? ['setpriv', '--bounding-set=-dac_override,-dac_read_search'] : ['env'];
