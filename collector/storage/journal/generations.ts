/**
 * A file in trouble is never repaired in place: what is intact is copied to the next generation, and only then is the old
 * file renamed, so a crash at any point loses nothing.
 */
import { mkdirSync, rmSync } from 'node:fs';
import { orNothing } from '../../platform/or-nothing.ts';
import { type Phrase, phrase } from '../../words/phrase.ts';
import { isCorruption } from '../sqlite.ts';
import { type Listed, listJournals, markerOf, pathOf, removeFiles, SUFFIXES, setAside } from './files.ts';
import { OpenFile } from './open-file.ts';
import { openDamaged, salvage, withoutLog } from './salvage.ts';
import type { JournalStore } from './store.ts';

export interface Place {
  folder: string;
  name: string;
  readers: readonly string[];
}

/** Is told what has befallen the journal's files. */
type Report = (incident: Phrase) => void;

const isLive = ({ suffix }: Listed) => suffix === '';

export function openNewest(place: Place, report: Report): OpenFile {
  const files = survey(place, report);
  const newest = files.findLast(isLive);
  if (!newest) {
    const lost = files.at(-1);
    const file = create(place, lost?.generation ?? 0);
    if (lost) report(phrase('journal_file_lost', pathOf(place.folder, place.name, lost.generation), 0));
    return file;
  }
  try {
    return new OpenFile(newest.path, newest.generation);
  } catch (error) {
    if (!isCorruption(error)) throw error;
    return renew(place, report);
  }
}

/** Whether another file of the journal lies beside the one in use: one that has returned, or that a crash left. */
export function hasOthers({ folder, name }: Place, held: OpenFile): boolean {
  return listJournals(folder).some((file) => file.name === name && isLive(file) && file.path !== held.path);
}

/** Begins the next generation with what is intact in all of the journal's files, and in the one that is `held` open. */
export function renew(place: Place, report: Report, held?: { file: OpenFile; isSound: boolean }): OpenFile {
  const files = survey(place, report);
  const isHeldThere = held?.file.isAt('');
  const others = files.filter((file) => isLive(file) && !(isHeldThere && file.path === held?.file.path));
  if (others.some(({ path }) => path === held?.file.path)) held?.file.withdrawLog();
  const newest = Math.max(files.at(-1)?.generation ?? 0, held?.file.generation ?? 0);
  const { file, counts } = copyToNext(place, newest, others, held?.file);
  held?.file.giveUp();
  for (const [index, { path }] of others.entries()) {
    const [aside, records] = [setAside(path), counts[index] ?? 0];
    report(held ? phrase('journal_taken_up', path, records) : phrase('journal_set_aside', aside, records));
  }
  if (held) {
    const [{ path }, records] = [held.file, Math.max(...counts.slice(others.length))];
    if (isHeldThere && !held.isSound) report(phrase('journal_set_aside', setAside(path), records));
    else removeFiles(path);
    if (!isHeldThere) report(phrase('journal_file_lost', path, records));
  }
  for (const { generation } of files)
    orNothing(() => rmSync(markerOf(pathOf(place.folder, place.name, generation)), { force: true }));
  return file;
}

/** The journal's files, once its folder is there and no directory has the name of one. */
function survey({ folder, name }: Place, report: Report): Listed[] {
  mkdirSync(folder, { recursive: true });
  const list = () => listJournals(folder).filter((file) => file.name === name);
  for (const { path } of list().filter(({ isDirectory, suffix }) => isDirectory && SUFFIXES.includes(suffix)))
    report(phrase('journal_set_aside', setAside(path, ['']), 0));
  return list();
}

function create({ folder, name }: Place, after: number): OpenFile {
  return new OpenFile(pathOf(folder, name, after + 1), after + 1);
}

/** `counts` has the records saved from each source. The last source's state prevails. */
function copyToNext(place: Place, after: number, others: Listed[], held?: OpenFile) {
  const opened: (JournalStore | undefined)[] = [];
  let next: OpenFile | undefined;
  try {
    for (const { path } of others) opened.push(openDamaged(path));
    if (held?.isAt('')) opened.push(withoutLog(held.store));
    const file = create(place, after);
    next = file;
    const copy = (source?: JournalStore) => (source ? salvage(source, file.store, place.readers) : 0);
    const counts = file.write(place.readers, () => [...opened, held?.store].map(copy));
    // The copy must be on the disk before its sources are given up.
    file.store.database.exec('PRAGMA wal_checkpoint');
    return { file, counts };
  } catch (error) {
    next?.giveUp();
    if (next) removeFiles(next.path);
    throw error;
  } finally {
    for (const store of opened) orNothing(() => store?.database.close());
  }
}
