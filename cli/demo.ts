import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { stringify } from 'yaml';
import type { Config } from '../collector/config/schema.ts';
import type { SiteStatus } from '../console/site-status.ts';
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
  let timer: NodeJS.Timeout | undefined;
  const showAfter = (delay: number, hub: Hub) => {
    timer = setTimeout(() => {
      process.stdout.write(`\n${summary(config, hub.status())}\n`);
      showAfter(SUMMARY_EVERY, hub);
    }, delay);
  };
  await collect(config, (hub) => showAfter(FIRST_SUMMARY, hub));
  clearTimeout(timer);
}

const SHOWN = {
  level: 'level mm',
  volume: 'volume m3',
  percent_full: '% full',
  temperature: '°C',
  mass: 'mass kg',
  flow: 'flow m3/h',
};

function summary({ tanks }: Config, { figures, activeAlarms }: SiteStatus): string {
  const rows = tanks.map(({ id, product = '' }) => {
    const show = (quantity: string) =>
      figures.find((figure) => figure.tank === id && figure.quantity === quantity)?.value?.toFixed(0) ?? '-';
    const alarms = activeAlarms.filter(({ tank }) => tank === id).map(({ alarm }) => alarm);
    return [id, product, ...Object.keys(SHOWN).map(show), alarms.join(' ')];
  });
  return table(['tank', 'product', ...Object.values(SHOWN), 'alarms'], rows, Object.values(SHOWN));
}
