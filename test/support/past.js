/** A site whose past is imported, replayed and recalculated in the test's own process. */
import { randomUUID } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { loadConfig } from '../../collector/config/load.ts';
import { loadTanks } from '../../collector/config/tank-tables.ts';
import { historySheet } from '../../collector/export/history-sheets.ts';
import { readEntries } from '../../collector/past/entries.ts';
import { readReadingFile } from '../../collector/past/files/reading-file.ts';
import { importReadings } from '../../collector/past/import.ts';
import { recalculateTank } from '../../collector/past/recalculate.ts';
import { replay } from '../../collector/past/replay.ts';
import { dataFolder } from '../../collector/storage/data-folder.ts';
import { appendEntered } from '../../collector/storage/entered-file.ts';
import { HistoryReader } from '../../collector/storage/history/reader.ts';
import { HistoryStore } from '../../collector/storage/history/store.ts';
import { Zone } from '../../collector/time/zone.ts';
import { BOX } from './depot.js';
import { configFile, temporaryFolder } from './files.js';
import { MINUTE, reading } from './history.js';
import { strunaConfig } from './tanks.js';

export const START = Date.UTC(2026, 0, 1);
export const at = (minutes) => START + minutes * MINUTE;
export const minutesOf = (time) => (time - START) / MINUTE;

/** Levels of s1 along straight lines between `[minute, level]` corners, from `from` up to `to`, `every` minutes apart. */
export function levels(corners, { from = corners[0][0], to = corners.at(-1)[0], every = 0.5, ...more } = {}) {
  return Array.from({ length: Math.round((to - from) / every) }, (_, index) => {
    const minute = from + index * every;
    const next = corners.findIndex(([corner]) => corner > minute);
    const [[start, low], [end, high]] = [corners[next - 1], corners[next]];
    const level = low + ((high - low) * (minute - start)) / (end - start);
    return reading(at(minute), level, { bus: 'north', device: 's1', ...more });
  });
}

/** Adds to each level 100 mm of water, and a product of 840 kg/m3 at 15 °C. */
export const withContents = (readings) =>
  readings.flatMap((level) => [
    level,
    { ...level, quantity: 'water_level', value: 100 },
    { ...level, quantity: 'temperature', value: 15, unit: '°C' },
    { ...level, quantity: 'density', value: 840, unit: 'kg/m3' },
  ]);

export const asJsonLines = (readings) =>
  readings.map((one) => `${JSON.stringify({ ...one, time: new Date(one.time).toISOString() })}\n`).join('');

/** T1 is on s1/1, and holds 0.1 m³ a millimetre. The gauge s1 and the meter m1 are polled every 30 s. */
export class PastSite {
  folder = temporaryFolder();
  hasCollector = false;

  constructor(tank, more) {
    this.configure(tank, more);
    onTestFinished(() => {
      this.opened?.reader.close();
      this.opened?.store.close();
    });
  }

  configure(tank = {}, { tanks = [], ...more } = {}) {
    const devices = [strunaConfig({ every: '30s' }), { id: 'm1', driver: 'shch', address: 16, every: '30s' }];
    const site = {
      site: { timezone: 'Europe/Berlin' },
      buses: [{ id: 'north', tcp: { host: '127.0.0.1' }, devices }],
      tanks: [{ id: 'T1', source: 's1/1', geometry: BOX, ...tank }, ...tanks],
      ...more,
    };
    this.file = configFile(site, this.folder);
    this.config = loadConfig(this.file).config;
    this.farm = { ...this.config, tanks: loadTanks(this.config) };
    return this;
  }

  get history() {
    return this.open().reader;
  }

  get store() {
    return this.open().store;
  }

  get entries() {
    return readEntries(dataFolder.entered(this.config.dataDir));
  }

  open() {
    if (this.opened) return this.opened;
    const store = new HistoryStore(dataFolder.history(this.config.dataDir));
    store.store();
    this.opened = { store, reader: new HistoryReader(store.file.path) };
    return this.opened;
  }

  enter(entry) {
    appendEntered(dataFolder.entered(this.config.dataDir), {
      id: randomUUID(),
      kind: 'value',
      who: 'operator',
      ...entry,
    });
  }

  /** Takes readings, or a file's text or bytes. `bad` gets each bad row as "line: cause". */
  read(contents, options = {}) {
    const [file, bad] = [join(this.folder, 'readings'), []];
    writeFileSync(file, Array.isArray(contents) ? asJsonLines(contents) : contents);
    const complain = (line, cause) => bad.push(`${line}: ${cause}`);
    return { ...readReadingFile(file, options, { farm: this.farm, latest: Date.UTC(2027, 0, 1), complain }), bad };
  }

  /** It is killed once it has stored this many `chunks`. */
  import(contents, { chunks = Number.POSITIVE_INFINITY, ...options } = {}) {
    return importReadings(this.read(contents, options), { farm: this.farm, ...this.setting }, this.destination(chunks));
  }

  recalculate(from, to, { write = true } = {}) {
    const setting = { buses: this.config.buses, ...this.setting };
    const period = { from: at(from), to: at(to) };
    return recalculateTank(this.farm.tanks[0], period, setting, write ? this.destination() : undefined);
  }

  replay(contents) {
    const { series, ticks } = this.read(contents);
    return replay(this.farm, series, ticks, this.entries);
  }

  /** Leaves only the roll-ups of the hours before this minute. */
  expire(minute) {
    const limits = { ...this.config.history, raw: 60 * MINUTE };
    const times = { now: at(minute + 60), retentionTime: at(minute + 60) };
    while (!this.store.settle());
    while (this.store.keepUp(limits, times, 'drop').hasMore);
  }

  rows(question = {}) {
    return [...historySheet(this.history, question, new Zone('UTC')).pages].flat();
  }

  /** Of T1, as `[minute, value]`. */
  figures(quantity, step) {
    return this.rows({ tank: ['T1'], quantity: [quantity], step }).map((row) => [
      minutesOf(row.time),
      row.mean ?? row.value,
    ]);
  }

  /** As `[kind, whole m³]`. */
  get movements() {
    return this.rows({ what: 'movements' }).map(({ kind, volume }) => [kind, Math.round(volume)]);
  }

  get everything() {
    const questions = ['readings', 'tanks'].flatMap((what) => [{ what }, { what, step: '1h' }]);
    return [...questions, { what: 'movements' }].map((question) => this.rows(question));
  }

  get setting() {
    return { history: this.history, entries: this.entries, hasCollector: this.hasCollector };
  }

  destination(chunks = Number.POSITIVE_INFINITY) {
    let stored = 0;
    return {
      store: async (past) => {
        if (stored++ >= chunks) throw new Error('killed');
        this.store.store({ kind: 'past', past });
      },
    };
  }
}
