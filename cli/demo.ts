import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { stringify } from 'yaml';
import { inputKey } from '../collector/alarms/watch-list.ts';
import type { Config } from '../collector/config/schema.ts';
import { isReading, type Reading } from '../collector/readings.ts';
import { startDemoFarm } from '../simulator/demo-farm.ts';
import type { Hub } from '../workers/hub/hub.ts';
import { print, table } from './output.ts';
import { collect, exitNow } from './run.ts';
import { loadSite } from './site.ts';

const FIRST_SUMMARY = 3000;
const SUMMARY_EVERY = 10_000;

export async function demo({ dataDir, trace }: { dataDir?: string; trace?: string }): Promise<void> {
  const folder = dataDir ? resolve(dataDir) : mkdtempSync(join(tmpdir(), 'tankwatch-demo-'));
  const farm = await startDemoFarm();
  try {
    const file = join(folder, 'demo.yaml');
    mkdirSync(folder, { recursive: true });
    writeFileSync(file, stringify({ dataDir: '.', ...farm.config }));
    await print(
      `A simulated tank farm is running; its configuration is ${file}\nWatch tank T1 fill past its limit. Stop with Ctrl-C.\n`,
    );
    await collectAndShow(loadSite({ config: file, trace }));
  } finally {
    await farm.close();
    if (!dataDir) rmSync(folder, { recursive: true, force: true });
  }
  exitNow();
}

async function collectAndShow(config: Config): Promise<void> {
  const latest = new Map<string, Reading>();
  let timer: NodeJS.Timeout | undefined;
  const showAfter = (delay: number, hub: Hub) => {
    timer = setTimeout(() => {
      process.stdout.write(`\n${summary(config, latest, hub)}\n`);
      showAfter(SUMMARY_EVERY, hub);
    }, delay);
  };
  await collect(config, {
    observe(samples) {
      for (const sample of samples) if (isReading(sample)) latest.set(inputKey(sample), sample);
    },
    started: (hub) => showAfter(FIRST_SUMMARY, hub),
  });
  clearTimeout(timer);
}

function summary({ tanks }: Config, latest: Map<string, Reading>, hub: Hub): string {
  const rows = tanks.map(({ id, source, product = '' }) => {
    const show = (quantity: string, digits: number) =>
      latest.get(inputKey({ ...source, quantity }))?.value?.toFixed(digits) ?? '-';
    const alarms = hub.activeAlarms.filter(({ tank }) => tank === id).map(({ alarm }) => alarm);
    return [
      id,
      product,
      `${source.device}/${source.channel}`,
      show('level', 0),
      show('volume', 1),
      show('temperature', 1),
      alarms.join(' '),
    ];
  });
  const figures = ['level mm', 'volume m3', 'temp °C'];
  return table(['tank', 'product', 'source', ...figures, 'alarms'], rows, figures);
}
