/** Histories to damage, and a view of their rows that does not depend on how a file numbers its series. */
import { createHash } from 'node:crypto';
import { closeSync, openSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { BatchTable } from '../../collector/storage/history/blocks/batch-table.ts';
import { BlockTable } from '../../collector/storage/history/blocks/block-table.ts';
import { SeriesReader } from '../../collector/storage/history/series-reader.ts';
import { HistoryStore } from '../../collector/storage/history/store.ts';
import { Database } from '../../collector/storage/sqlite.ts';
import { inEnglish } from '../../collector/words/phrase.ts';
import { temporaryFolder } from './files.js';
import { HOUR, MINUTE, reading } from './history.js';
import { range } from './tanks.js';

export const PAGE = 1024;
export const NOON = Date.UTC(2026, 5, 1, 12);

const EVENTS = {
  alarm_event: 'SELECT * FROM alarm_event ORDER BY rowid',
  device_event: 'SELECT * FROM device_event ORDER BY id',
  movement: 'SELECT * FROM movement ORDER BY tank, start',
};
const ALWAYS = { from: 0, to: 8e15 };

export function contentsOf(database) {
  const refuse = (_, damage) => {
    throw new Error(inEnglish(damage));
  };
  const tables = { blocks: new BlockTable(database, { found: refuse }), batches: new BatchTable(database, refuse) };
  const reader = new SeriesReader(database, tables);
  const series = database.all(
    "SELECT id, kind || '/' || owner || '/' || channel || '/' || quantity AS name FROM series",
  );
  const names = new Map(series.map(({ id, name }) => [id, name]));
  const named = (pages, step) =>
    [...pages].flat().map(({ time, series, ...rest }) => {
      const inOrder = Object.entries(rest).sort(([one], [other]) => one.localeCompare(other));
      return JSON.stringify({ step, time, name: names.get(series), ...Object.fromEntries(inOrder) });
    });
  const ids = [...names.keys()];
  return {
    sample: named(reader.samples(ids, ALWAYS)).sort(),
    rollup: [MINUTE, HOUR].flatMap((step) => named(reader.rollups(step, ids, ALWAYS), step).sort()),
    ...Object.fromEntries(
      Object.entries(EVENTS).map(([table, sql]) => [table, database.all(sql).map((row) => JSON.stringify(row))]),
    ),
  };
}

export function withDatabase(file, work) {
  const database = new Database(file);
  try {
    return work(database);
  } finally {
    database.close();
  }
}

export function overwrite(file, at, bytes) {
  const descriptor = openSync(file, 'r+');
  writeSync(descriptor, bytes, 0, bytes.length, at);
  closeSync(descriptor);
}

export const noise = (length, seed = 0) => createHash('shake256', { outputLength: length }).update(`${seed}`).digest();

export const change = (id, more) => ({
  id: `change-${id}`,
  time: NOON,
  alarm: 'high',
  state: 'active',
  priority: 'high',
  value: 9100.5,
  text: 'Уровень выше нормы',
  change: 'raised',
  status: 'unacknowledged',
  ...more,
});

/** The history as the hub's thread uses it. */
export class Store extends HistoryStore {
  seq = 0;

  constructor(path = join(temporaryFolder(), 'history.db')) {
    super(path);
    this.path = path;
    onTestFinished(() => this.close());
  }

  add(records) {
    this.store({ kind: 'samples', entries: [{ run: 'r', seq: ++this.seq, records }] });
    return this;
  }

  /** Something for every table, with rows that overflow their pages. Sums are exact in any order. */
  fill(polls, { from = NOON, devices = 6, events = 300 } = {}) {
    const poll = (turn, device) => {
      const [time, place] = [from + turn * 20_000, { device: `d${device}` }];
      if (turn % 97 !== device) return reading(time, 1000 * device + (turn ** 3 % 1_000_003) / 4, place);
      return reading(time, null, { ...place, quality: 'bad', reason: 'нет ответа '.repeat(turn % 3 === 0 ? 300 : 1) });
    };
    this.add(range(polls).flatMap((turn) => range(devices).map((device) => poll(turn, device))));
    this.add(
      range(events).map((id) => ({
        id: `${from}-${id}`,
        time: from + id,
        bus: 'b',
        device: 'd1',
        kind: 'log',
        text: `entry ${id}`,
      })),
    );
    const comment = (id) => (id % 50 === 0 ? 'long '.repeat(2000) : undefined);
    this.store({
      kind: 'alarms',
      records: range(events).map((id) => change(`${from}-${id}`, { time: from - id, comment: comment(id) })),
    });
    const movement = (id) => ({
      tank: 'T1',
      kind: 'receipt',
      start: from + id,
      end: from + id + 1,
      volume: id / 2,
      spansGap: false,
    });
    this.store({ kind: 'tanks', records: range(events).map(movement) });
    return this;
  }

  sealed() {
    while (!this.settle());
    return this;
  }

  /** Moves the log into the file itself, and brings the copy of its series up to date. */
  checkpoint() {
    this.file.copySeries();
    this.file.use(({ database }) => database.exec('PRAGMA wal_checkpoint(TRUNCATE)'));
    return this;
  }

  get contents() {
    return this.file.use(({ database }) => contentsOf(database));
  }

  /** Maintains it until something has been found and mended, and returns the report. */
  mended() {
    for (let round = 0; round < 5000; round++) {
      const { report, isFinal } = this.maintain();
      if (isFinal && report.length > 0) return report.map(inEnglish).join('; ');
    }
    return undefined;
  }
}
