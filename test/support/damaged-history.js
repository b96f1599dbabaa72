/** Histories to damage, and a view of their rows that does not depend on how a file numbers its series. */
import { createHash } from 'node:crypto';
import { closeSync, openSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { HistoryStore } from '../../collector/storage/history/store.ts';
import { Database } from '../../collector/storage/sqlite.ts';
import { inEnglish } from '../../collector/words/phrase.ts';
import { temporaryFolder } from './files.js';
import { reading } from './history.js';
import { range } from './tanks.js';

export const PAGE = 4096;
export const NOON = Date.UTC(2026, 5, 1, 12);
export const KEEP_ALL = { raw: Infinity, minute: Infinity, hour: Infinity, maxSize: Infinity };

const SERIES = "kind || '/' || owner || '/' || channel || '/' || quantity";
export const VIEWS = {
  sample: `SELECT time, ${SERIES} AS name, value, quality, reason, archived FROM sample JOIN series ON id = series ORDER BY 1, 2`,
  rollup: `SELECT step, time, ${SERIES} AS name, min, sum, max, last, last_time, count, uncertain FROM rollup JOIN series ON id = series ORDER BY 1, 2, 3`,
  alarm_event: 'SELECT * FROM alarm_event ORDER BY rowid',
  device_event: 'SELECT * FROM device_event ORDER BY id',
  movement: 'SELECT * FROM movement ORDER BY tank, start',
};

export const contentsOf = (database) =>
  Object.fromEntries(
    Object.entries(VIEWS).map(([table, sql]) => [table, database.all(sql).map((row) => JSON.stringify(row))]),
  );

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
      if (turn % 97 !== device) return reading(time, 1000 * device + turn / 4, place);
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
