/** How fast `export` is, and in how much memory. docs/performance.md has the method. */
import { statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PastRecords } from '../../dist/collector/storage/history/past.js';
import { HistoryStore } from '../../dist/collector/storage/history/store.js';
import { Tankwatch } from '../../test/support/tankwatch.js';
import { measurement, rounded } from '../harness.js';
import { DAY, dailyMovements, HOUR, simulatedFarm } from './readings.js';

const FORMATS = ['jsonl', 'csv', 'xlsx', 'parquet'];
const PEAK_REPORT = `data:text/javascript,process.on('exit',()=>console.error(process.resourceUsage().maxRSS))`;

/** A day of ten tanks: 1,036,800 readings. */
async function storeDay(folder) {
  const pollUntil = await simulatedFarm(folder, { tanks: 10, model: 'rounded', movements: dailyMovements });
  const store = new HistoryStore(join(folder, 'history.db'));
  for (let time = HOUR; time <= DAY; time += HOUR) {
    const past = new PastRecords();
    for (const reading of pollUntil(time).readings) past.add(reading);
    store.store({ kind: 'past', past: past.pack() });
  }
  while (!store.settle());
  store.close();
}

async function timeExport(config, output, flags) {
  const start = performance.now();
  const env = { ...process.env, NODE_OPTIONS: `--import=${PEAK_REPORT}` };
  const command = new Tankwatch(['export', '--config', config, '-o', output, ...flags], { env });
  const { status, stderr } = await command.result();
  if (status !== 0) throw new Error(stderr);
  return {
    seconds: rounded((performance.now() - start) / 1000, 1),
    'peak MB': rounded(Number(stderr.trim().split('\n').at(-1)) / 1024, 0),
    'file MB': rounded(statSync(output).size / 2 ** 20, 1),
  };
}

export function exportMillion() {
  return measurement(async ({ folder }) => {
    const config = join(folder, 'site.json');
    const buses = [{ id: 'north', tcp: { host: '127.0.0.1' }, devices: [{ id: 'm1', driver: 'shch', address: 1 }] }];
    writeFileSync(config, JSON.stringify({ site: { timezone: 'Europe/Moscow' }, dataDir: '.', buses }));
    await storeDay(folder);
    const results = {};
    for (const flags of [[], ['--wide']])
      for (const format of FORMATS)
        results[[format, ...flags].join(' ')] = await timeExport(config, join(folder, `all.${format}`), flags);
    return results;
  });
}
