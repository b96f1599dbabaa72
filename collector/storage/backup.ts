import { copyFileSync, existsSync, mkdirSync, readdirSync, rmSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, sep } from 'node:path';
import { renamePatiently } from '../platform/windows.ts';
import { UsageError } from '../words/errors.ts';
import { dataFolder } from './data-folder.ts';
import { Database } from './sqlite.ts';

/** A folder that stood in a store's place is set aside with all that it holds. */
const SET_ASIDE = /\.db\.(damaged|salvaging)\b/;

/**
 * Copies a data folder while the collector runs, and returns the files copied. Each store is copied as of one instant,
 * and in the order that data flows: whatever moves on meanwhile is then in two of the copies, never in none.
 */
export function backUp(dataDir: string, target: string): string[] {
  if (!existsSync(dataFolder.history(dataDir))) throw new Error(`there is no history in ${dataDir}`);
  if (existsSync(target)) throw new UsageError(`${target} exists already; name a new folder`);
  const way = relative(dataDir, target);
  // To another drive there is no relative way.
  if (way.split(sep)[0] !== '..' && !isAbsolute(way))
    throw new UsageError('the backup must lie outside the data folder');
  const rank = (file: string) =>
    !file.endsWith('.db') ? 0 : file.includes(sep) ? 1 : join(dataDir, file) === dataFolder.history(dataDir) ? 3 : 2;
  const files = readdirSync(dataDir, { recursive: true, encoding: 'utf8' })
    .filter((file) => /\.(db|jsonl|lp)$|(users|owners|gaps|device-[^/\\]+)\.json$/.test(file))
    .filter((file) => !SET_ASIDE.test(file))
    .sort((one, other) => rank(one) - rank(other));
  // Only a finished copy gets the name that was asked for.
  const partial = `${target}.partial-${process.pid}`;
  try {
    for (const file of files) {
      mkdirSync(dirname(join(partial, file)), { recursive: true });
      (file.endsWith('.db') ? copyDatabase : copyFileSync)(join(dataDir, file), join(partial, file));
    }
    renamePatiently(partial, target);
  } finally {
    rmSync(partial, { recursive: true, force: true });
  }
  return files;
}

function copyDatabase(from: string, to: string): void {
  const database = new Database(from);
  try {
    database.exec(`VACUUM INTO '${to.replaceAll("'", "''")}'`);
  } finally {
    database.close();
  }
}
