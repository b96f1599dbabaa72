import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { historySheet } from '../../collector/export/history-sheets.ts';
import { HistoryReader } from '../../collector/storage/history/reader.ts';
import { prune } from '../../collector/storage/history/retention.ts';
import { HistoryWriter } from '../../collector/storage/history/writer.ts';
import { Zone } from '../../collector/time/zone.ts';
import { temporaryFolder } from './files.js';

export const [SECOND, MINUTE, HOUR, DAY] = [1000, 60_000, 3_600_000, 86_400_000];

export const KEEP_ALL = { raw: Infinity, minute: Infinity, hour: Infinity, maxSize: Infinity };

export const reading = (time, value, more) => ({
  time,
  bus: 'b',
  device: 'd',
  channel: 1,
  quantity: 'level',
  value,
  unit: 'mm',
  quality: 'good',
  ...more,
});

/** An embedded history to write to and to question. */
export class History {
  seq = 0;

  constructor(folder = temporaryFolder()) {
    mkdirSync(folder, { recursive: true });
    this.writer = new HistoryWriter(join(folder, 'history.db'));
    this.reader = new HistoryReader(join(folder, 'history.db'));
    this.database = this.writer.database;
    onTestFinished(() => {
      this.reader.close();
      this.writer.close();
    });
  }

  store(records) {
    this.writer.storeSamples([{ run: 'r', seq: ++this.seq, records }]);
    return this;
  }

  sealed() {
    this.writer.compactor.hurry();
    while (!this.writer.compactor.workUntil(Infinity));
    return this;
  }

  /** Seals it, and removes all that these limits allow. */
  pruned(limits, ...times) {
    this.sealed();
    while (prune(this.writer, { ...KEEP_ALL, ...limits }, ...times));
    return this;
  }

  /** Takes and confirms every roll-up that is due. */
  published(now) {
    const { rollups, taken, hasMore } = this.writer.unpublished.take({ from: 0, to: now });
    this.writer.unpublished.confirm(taken);
    return hasMore ? [...rollups, ...this.published(now)] : rollups;
  }

  sheet(question = {}, zone = 'UTC') {
    return historySheet(this.reader, question, new Zone(zone));
  }

  rows(question, zone) {
    return [...this.sheet(question, zone).pages].flat();
  }
}
