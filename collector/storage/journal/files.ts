/** A journal's file is `<name>-<generation>.db`. An empty `.db.made` beside it shows, should it go, that it was there. */

import { existsSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { JOURNAL_STEPS } from '../../../migrations/index.ts';
import { orNothing } from '../../platform/or-nothing.ts';
import { checkFormat, NewerStoreError } from '../migrate.ts';
import { Database } from '../sqlite.ts';

const JOURNAL_FILE = /^([a-z]+)-(\d+)\.db(.*)$/;
/** What SQLite keeps for one store. The store itself comes last, so that its log never outlives it. */
export const SUFFIXES = ['-wal', '-shm', ''];

export interface Listed {
  name: string;
  generation: number;
  /** Empty for the file itself. */
  suffix: string;
  path: string;
  isDirectory: boolean;
}

export const pathOf = (folder: string, name: string, generation: number) => join(folder, `${name}-${generation}.db`);
export const markerOf = (path: string) => `${path}.made`;

/** All that belongs or belonged to a journal, oldest first. */
export function listJournals(folder: string): Listed[] {
  const files = readdirSync(folder, { withFileTypes: true }).flatMap((file) => {
    const [, name, generation, suffix = ''] = JOURNAL_FILE.exec(file.name) ?? [];
    const path = join(folder, file.name);
    return name ? [{ name, generation: Number(generation), suffix, path, isDirectory: file.isDirectory() }] : [];
  });
  return files.sort((one, other) => one.generation - other.generation);
}

/** Renames a file along with its `suffixes`, and returns the new name. */
export function setAside(path: string, suffixes = SUFFIXES): string {
  let aside = `${path}.damaged`;
  for (let count = 2; suffixes.some((suffix) => existsSync(aside + suffix)); count++)
    aside = `${path}.damaged-${count}`;
  for (const suffix of suffixes) if (existsSync(path + suffix)) renameSync(path + suffix, aside + suffix);
  return aside;
}

export function removeFiles(path: string): void {
  for (const suffix of SUFFIXES) rmSync(path + suffix, { force: true });
}

/** Throws if any journal in the folder is of a newer format. All other trouble is left for the journal's owner. */
export function refuseNewerJournals(folder: string): void {
  for (const { path } of (orNothing(() => listJournals(folder)) ?? []).filter(({ suffix }) => !suffix)) {
    let database: Database | undefined;
    try {
      database = Database.open(path, 0);
      checkFormat(database, JOURNAL_STEPS);
    } catch (error) {
      if (error instanceof NewerStoreError) throw error;
    } finally {
      database?.close();
    }
  }
}
