import { randomUUID } from 'node:crypto';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { stringify } from 'yaml';
import { readUnexpanded } from '../collector/config/load.ts';
import type { Config } from '../collector/config/schema.ts';
import { createLog } from '../collector/platform/log.ts';
import { dataFolder } from '../collector/storage/data-folder.ts';
import { appendEntered } from '../collector/storage/entered-file.ts';
import type { SiteStatus } from '../console/site-status.ts';
import { startDemoFarm } from '../simulator/demo-farm.ts';
import type { Hub } from '../workers/hub/hub.ts';
import { print, table } from './output.ts';
import { collect } from './run.ts';
import { runService, type Service } from './service.ts';
import type { SiteOptions } from './site.ts';

const FIRST_SUMMARY = 3000;
const SUMMARY_EVERY = 10_000;

type DemoOptions = { dataDir?: string; with?: string; trace?: string };

export function demo(options: DemoOptions): Promise<never> {
  return runService(createLog('hub'), (service) => simulate(options, service));
}

async function simulate(options: DemoOptions, service: Service): Promise<number> {
  const { dataDir, trace } = options;
  const sections = options.with ? readUnexpanded(options.with) : {};
  const folder = dataDir ? resolve(dataDir) : mkdtempSync(join(tmpdir(), 'tankwatch-demo-'));
  const farm = await startDemoFarm();
  try {
    const file = join(folder, 'demo.yaml');
    mkdirSync(folder, { recursive: true });
    writeFileSync(file, stringify({ ...farm.config, ...sections, dataDir: '.' }));
    for (const entered of farm.entered)
      appendEntered(dataFolder.entered(folder), {
        id: randomUUID(),
        kind: 'value',
        ...entered,
        time: Date.now(),
        who: 'demo',
      });
    await print(
      `A simulated tank farm is running; its configuration is ${file}\nWatch tank T1 fill past its limit. Stop with Ctrl-C.\n`,
    );
    return await collectAndShow({ config: file, trace }, service);
  } finally {
    await farm.close();
    if (!dataDir) rmSync(folder, { recursive: true, force: true });
  }
}

async function collectAndShow(options: SiteOptions, service: Service): Promise<number> {
  let timer: NodeJS.Timeout | undefined;
  const showAfter = (delay: number, hub: Hub) => {
    timer = setTimeout(() => {
      process.stdout.write(`\n${summary(hub.config, hub.status())}${hub.url ? `The console is at ${hub.url}/\n` : ''}`);
      showAfter(SUMMARY_EVERY, hub);
    }, delay);
  };
  return collect(options, service, (hub) => showAfter(FIRST_SUMMARY, hub)).finally(() => clearTimeout(timer));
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
      figures
        .get(id)
        ?.find((figure) => figure.quantity === quantity)
        ?.value?.toFixed(0) ?? '-';
    const alarms = activeAlarms.filter(({ tank }) => tank === id).map(({ alarm }) => alarm);
    return [id, product, ...Object.keys(SHOWN).map(show), alarms.join(' ')];
  });
  return table(['tank', 'product', ...Object.values(SHOWN), 'alarms'], rows, Object.values(SHOWN));
}
