/**
 * The stores whose sizes are compared. Each can `add` records, `count` its samples, and give its `bytes`, for which it
 * is first brought to its final form.
 */
import { existsSync, mkdirSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { HistoryReader } from '../../dist/collector/storage/history/reader.js';
import { HistoryStore } from '../../dist/collector/storage/history/store.js';
import { freePort, Program, until } from '../../test/support/processes.js';
import { startInflux } from '../harness.js';
import { builtRelease } from '../release.js';

const filesIn = (folder) =>
  readdirSync(folder, { recursive: true })
    .map((name) => join(folder, name))
    .filter((path) => statSync(path).isFile());
const bytesOf = (files) => files.reduce((sum, file) => sum + statSync(file).size, 0);

function folderIn(parent, name) {
  mkdirSync(join(parent, name));
  return join(parent, name);
}

export async function thisBuild({ folder: parent, later }, name) {
  const folder = folderIn(parent, name);
  const store = new HistoryStore(join(folder, 'history.db'));
  later(() => store.close());
  let seq = 0;
  return {
    add({ readings, records }) {
      store.store({ kind: 'samples', entries: [{ run: 'bench', seq: ++seq, records: readings }] });
      store.store({ kind: 'tanks', records });
    },
    bytes() {
      while (!store.settle());
      store.maintain();
      return historyBytes(folder);
    },
    count: () => samplesIn(folder),
  };
}

export async function release({ folder: parent, later }, name) {
  const folder = folderIn(parent, name);
  const { HistoryWriter } = await import(`${builtRelease()}dist/collector/storage/history/writer.js`);
  const writer = new HistoryWriter(join(folder, 'history.db'));
  later(() => writer.close());
  let seq = 0;
  return {
    add({ readings, records }) {
      writer.storeSamples([{ run: 'bench', seq: ++seq, records: readings }]);
      writer.storeTankRecords(records);
    },
    bytes() {
      writer.database.exec('PRAGMA wal_checkpoint(TRUNCATE)');
      return historyBytes(folder);
    },
    count: () => writer.database.value('SELECT count(*) FROM sample'),
  };
}

/** SQLite's shared memory is gone once the file is closed. */
const historyBytes = (folder) => bytesOf(filesIn(folder).filter((file) => !file.endsWith('-shm')));

function samplesIn(folder) {
  const history = new HistoryReader(join(folder, 'history.db'));
  const series = [...history.series('reading'), ...history.series('tank')].map(({ id }) => id);
  let count = 0;
  for (const page of history.samples(series, { from: 0, to: 8e15 })) count += page.length;
  history.close();
  return count;
}

async function ask(url, body) {
  const reply = await fetch(url, { method: body === undefined ? 'GET' : 'POST', body });
  const text = await reply.text();
  if (!reply.ok) throw new Error(`${url} answered ${reply.status}: ${text}`);
  return text;
}

/** The peers are given the bare values, without their quality. */
const linesOf = (readings) =>
  readings
    .map(
      ({ channel, quantity, value, time }) => `reading,channel=${channel},quantity=${quantity} value=${value} ${time}`,
    )
    .join('\n');

/** Only its compacted files count: not its log, nor its index. */
export async function influxDb({ folder: parent, later }, name) {
  const folder = folderIn(parent, name);
  process.env.INFLUXDB_DATA_CACHE_SNAPSHOT_WRITE_COLD_DURATION = '3s';
  process.env.INFLUXDB_DATA_COMPACT_FULL_WRITE_COLD_DURATION = '3s';
  const influx = await startInflux({ folder, later }).finally(() => {
    delete process.env.INFLUXDB_DATA_CACHE_SNAPSHOT_WRITE_COLD_DURATION;
    delete process.env.INFLUXDB_DATA_COMPACT_FULL_WRITE_COLD_DURATION;
  });
  await influx.query('CREATE DATABASE tankwatch');
  const compacted = () => filesIn(join(folder, 'data')).filter((file) => /\.tsm(\.tmp)?$/.test(file));
  return {
    add: ({ readings }) => ask(`${influx.url}/write?db=tankwatch&precision=ms`, linesOf(readings)),
    async bytes() {
      await until(() => bytesOf(filesIn(join(folder, 'wal'))) === 0 && compacted().length === 1);
      return bytesOf(compacted());
    },
    count: async () => (await influx.query('SELECT count(value) FROM reading'))[0].count,
  };
}

/** Only its merged data counts: not its index, nor its caches. */
export async function victoriaMetrics({ folder: parent, later }, name) {
  const folder = folderIn(parent, name);
  const url = `http://127.0.0.1:${await freePort()}`;
  const flags = [`-httpListenAddr=${new URL(url).host}`, `-storageDataPath=${folder}`, '-retentionPeriod=100y'];
  const server = new Program('victoria-metrics', flags);
  later(() => server.killGroup());
  await until(() => ask(`${url}/health`));
  const total = async (metric) => {
    const found = (await ask(`${url}/metrics`)).matchAll(new RegExp(`^${metric}\\{type="storage/\\w+"} (\\d+)`, 'gm'));
    return [...found].reduce((sum, [, value]) => sum + Number(value), 0);
  };
  return {
    add: ({ readings }) => ask(`${url}/write?precision=ms`, linesOf(readings)),
    async bytes() {
      await ask(`${url}/internal/force_flush`);
      await until(() => ask(`${url}/internal/force_merge`).then(async () => (await total('vm_parts')) === 1));
      return total('vm_data_size_bytes');
    },
    count: () => total('vm_rows'),
  };
}

export const hasVictoriaMetrics = () =>
  process.env.PATH.split(':').some((folder) => existsSync(join(folder, 'victoria-metrics')));
