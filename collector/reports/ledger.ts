import { describe } from '../ledger/describe.ts';
import { concerns, type Entry, entriesIn, whenOf } from '../ledger/entries.ts';
import { Ledger } from '../ledger/ledger.ts';
import { orNothing } from '../platform/or-nothing.ts';
import { dataFolder } from '../storage/data-folder.ts';
import { readEntered } from '../storage/entered-file.ts';
import { HistoryReader } from '../storage/history/reader.ts';
import { ALWAYS, type Period } from '../storage/history/series.ts';

/** The ledger's file, and whatever it has lost of the copy that the history keeps. */
export function readLedger(dataDir: string): Ledger {
  const history = orNothing(() => new HistoryReader(dataFolder.history(dataDir)));
  const copies = orNothing(() => history?.facts('entry', ALWAYS)) ?? [];
  history?.close();
  const ledger = new Ledger(copies.map(({ details }) => details as Entry));
  ledger.take(entriesIn(readEntered(dataFolder.entered(dataDir))));
  return ledger;
}

/** Those that were entered, or happened, within the period. */
export function ledgerRows(ledger: Ledger, { from, to }: Period, tank?: string) {
  const isWithin = (time: number) => time >= from && time < to;
  return ledger.all
    .filter((entry) => (isWithin(entry.time) || isWithin(whenOf(entry))) && (!tank || concerns(entry, tank)))
    .map((entry) => ({ entry, text: describe(entry), replacedBy: ledger.successorOf(entry)?.id }));
}
