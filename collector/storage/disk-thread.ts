/** The thread that keeps a process's journals, locks and notes. */

import {
  appendFileSync,
  existsSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statfsSync,
  statSync,
} from 'node:fs';
import { join } from 'node:path';
import { orNothing } from '../platform/or-nothing.ts';
import { serve } from '../platform/thread.ts';
import { HeldFolders } from './held-folders.ts';
import { listJournals, setAside } from './journal/files.ts';
import { type FileOptions, JournalFile } from './journal/journal-file.ts';
import { replaceFile } from './replace-file.ts';

const folders = new HeldFolders();
/** By run. Each call names its journal in full, so a thread that has been started again needs no telling. */
const journals = new Map<string, JournalFile>();

function journalOf(options: FileOptions): JournalFile {
  folders.refuseIfAnothers(options.folder);
  const journal = journals.get(options.run) ?? new JournalFile(options);
  journals.set(options.run, journal);
  return journal;
}

const service = {
  writeJournal: (file: FileOptions, ...values: Parameters<JournalFile['write']>) => journalOf(file).write(...values),
  readJournal: (file: FileOptions, ...values: Parameters<JournalFile['read']>) => journalOf(file).read(...values),
  syncJournal: (file: FileOptions) => journalOf(file).sync(),
  closeJournal(file: FileOptions, ...values: Parameters<JournalFile['close']>): boolean {
    const journal = journalOf(file);
    journals.delete(file.run);
    return journal.close(...values);
  },

  /** The folders in `parent` that have a journal, with the names of all that is in each. */
  foldersWithJournals(parent: string): { folder: string; contents: string[] }[] {
    return (orNothing(() => readdirSync(parent)) ?? [])
      .map((name) => join(parent, name))
      .filter((folder) => orNothing(() => listJournals(folder))?.some(({ suffix }) => !suffix))
      .map((folder) => ({ folder, contents: readdirSync(folder) }));
  },
  holdFolder: (folder: string) => folders.hold(folder),
  releaseFolder: (folder: string) => folders.release(folder),

  /** Throws if the file cannot be read. One that is missing is empty, and so is a damaged one, which is moved aside. */
  readNotes(file: string): Record<string, unknown> {
    try {
      return { ...JSON.parse(readFileSync(file, 'utf8')) };
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (error instanceof SyntaxError || code === 'EISDIR') orNothing(() => setAside(file, ['']));
      else if (code !== 'ENOENT') throw error;
      return {};
    }
  },
  replaceFile,
  removeFile: (file: string) => rmSync(file, { force: true }),
  /** A file that has outgrown `largest` first becomes `.old`. */
  appendToFile(file: string, text: string, largest: number): void {
    if (existsSync(file) && statSync(file).size > largest) renameSync(file, `${file}.old`);
    appendFileSync(file, text);
  },
  freeBytes(folder: string): number {
    const { bavail, bsize } = statfsSync(folder);
    return bavail * bsize;
  },
};

export type DiskService = typeof service;

serve(service);
