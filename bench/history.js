/** How fast the embedded history answers. docs/performance.md has the method. */
import { statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { render } from '../dist/collector/export/formats.js';
import { historySheet } from '../dist/collector/export/history-sheets.js';
import { HistoryReader } from '../dist/collector/storage/history/reader.js';
import { HistoryWriter } from '../dist/collector/storage/history/writer.js';
import { Zone } from '../dist/collector/time/zone.js';
import { Tankwatch } from '../test/support/tankwatch.js';
import { measurement, rounded } from './harness.js';

const [HOUR, HOURS_A_YEAR, TANKS] = [3_600_000, 8760, 200];
const range = (count) => Array.from({ length: count }, (_, index) => index + 1);
const END = Date.UTC(2026, 0, 1);

/** Hourly levels, written straight into their tier: years of samples would take hours to store. */
function storeYears(file, years) {
  const writer = new HistoryWriter(file);
  const hours = years * HOURS_A_YEAR;
  writer.database.exec(`
    WITH RECURSIVE tank (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM tank WHERE n < ${TANKS})
    INSERT INTO series SELECT n, 'tank', '', 'T' || n, 0, 'level', 'mm', '', 'diesel' FROM tank;
    WITH RECURSIVE hour (time) AS (SELECT ${END - hours * HOUR} UNION ALL SELECT time + ${HOUR} FROM hour WHERE time < ${END - HOUR})
    INSERT INTO rollup SELECT ${HOUR}, time, id, id + 0.1, 720 * (id + 0.5), id + 0.9, id + 0.3, time, 720, 0, 0 FROM hour CROSS JOIN series`);
  writer.close();
}

async function timeTrend(file) {
  const [start, zone] = [performance.now(), new Zone('Europe/Moscow')];
  const history = new HistoryReader(file);
  const question = { tank: ['T100'], quantity: ['level'], from: '2025-01-01T00:00Z', step: '1h' };
  const answer = await text(render(historySheet(history, question, zone), { format: 'jsonl', zone }));
  history.close();
  const elapsed = performance.now() - start;
  if (answer.split('\n').length - 1 !== HOURS_A_YEAR) throw new Error('the trend is not whole');
  return elapsed;
}

export function trend() {
  return measurement(async ({ folder }) => {
    const stores = [1, 10].map((years) => ({ years, file: join(folder, `${years}.db`), times: [] }));
    for (const { file, years } of stores) storeYears(file, years);
    for (const _ of range(11)) for (const { file, times } of stores) times.push(await timeTrend(file));
    const median = ({ times }) => times.toSorted((one, other) => one - other)[5];
    return stores.map((store) => ({
      'years stored': store.years,
      'median ms': rounded(median(store), 0),
      'slowest ms': rounded(Math.max(...store.times), 0),
      ratio: rounded(median(store) / median(stores[0]), 2),
    }));
  });
}

function storeMillionReadings(file) {
  const writer = new HistoryWriter(file);
  for (const seq of range(100)) {
    const records = range(10_000).map((index) => {
      const [time, device] = [END + 50_000 * seq + 5 * index, `u${index % TANKS}`];
      return {
        time,
        bus: 'north',
        device,
        channel: 1,
        quantity: 'level',
        value: index / 7,
        unit: 'mm',
        quality: 'good',
      };
    });
    writer.storeSamples([{ run: 'bench', seq, records }]);
  }
  writer.close();
}

export function exportMillion() {
  return measurement(async ({ folder }) => {
    const config = join(folder, 'site.json');
    const buses = [{ id: 'north', tcp: { host: '127.0.0.1' }, devices: [{ id: 'm1', driver: 'shch', address: 1 }] }];
    writeFileSync(config, JSON.stringify({ site: { timezone: 'Europe/Moscow' }, dataDir: '.', buses }));
    storeMillionReadings(join(folder, 'history.db'));
    const peakReport = `data:text/javascript,process.on('exit',()=>console.error(process.resourceUsage().maxRSS))`;
    const results = {};
    for (const format of ['jsonl', 'csv', 'xlsx']) {
      const [start, output] = [performance.now(), join(folder, `all.${format}`)];
      const env = { ...process.env, NODE_OPTIONS: `--import=${peakReport}` };
      const { status, stderr } = await new Tankwatch(['export', '--config', config, '-o', output], { env }).result();
      const seconds = rounded((performance.now() - start) / 1000, 1);
      if (status !== 0) throw new Error(stderr);
      results[format] = {
        seconds,
        'peak MB': rounded(Number(stderr.trim().split('\n').at(-1)) / 1024, 0),
        'file MB': rounded(statSync(output).size / 2 ** 20, 0),
      };
    }
    return results;
  });
}
