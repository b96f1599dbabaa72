import { randomUUID } from 'node:crypto';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { stringify } from 'yaml';
import { readUnexpanded } from '../collector/config/load.ts';
import type { Config } from '../collector/config/schema.ts';
import { createLog } from '../collector/platform/log.ts';
import { orNothing } from '../collector/platform/or-nothing.ts';
import { dataFolder, hasRun } from '../collector/storage/data-folder.ts';
import { appendEntered } from '../collector/storage/entered-file.ts';
import { readIfThere } from '../collector/storage/read-if-there.ts';
import type { Language } from '../collector/words/words.ts';
import type { SiteStatus } from '../console/site-status.ts';
import { startDemoFarm } from '../simulator/demo/farm.ts';
import type { Hub } from '../workers/hub/hub.ts';
import { storeMonth } from './demo-month.ts';
import { print, table } from './output.ts';
import { collect } from './run.ts';
import { runService, type Service } from './service.ts';
import type { SiteOptions } from './site.ts';

const FIRST_SUMMARY = 3000;
const SUMMARY_EVERY = 10_000;

type DemoOptions = { dataDir?: string; with?: string; trace?: string; language: Language; history: boolean };

export function demo(options: DemoOptions): Promise<never> {
  return runService(createLog('hub'), (service) => simulate(options, service));
}

async function simulate(options: DemoOptions, service: Service): Promise<number> {
  const { dataDir, trace } = options;
  const sections = options.with ? readUnexpanded(options.with) : {};
  const folder = dataDir ? resolve(dataDir) : mkdtempSync(join(tmpdir(), 'tankwatch-demo-'));
  mkdirSync(folder, { recursive: true });
  const { origin, isFirst } = firstStart(folder);
  // The farm keeps its own time, whatever is done to the clock.
  const startedAt = performance.now() - (Date.now() - origin);
  const farm = await startDemoFarm(() => performance.now() - startedAt, options.language);
  try {
    const file = join(folder, 'demo.yaml');
    writeFileSync(file, stringify({ ...farm.config, ...sections, dataDir: '.' }));
    if (isFirst && options.history && !('tanks' in sections || 'buses' in sections || 'groups' in sections)) {
      await print('Making a month of history…\n');
      await storeMonth(file, options.language, origin);
    } else {
      const stamp = () => ({ id: randomUUID(), kind: 'value' as const, time: Date.now(), who: 'demo' });
      appendEntered(dataFolder.entered(folder), ...farm.entered.map((entered) => ({ ...stamp(), ...entered })));
    }
    await print(
      `A simulated tank farm is running; its configuration is ${file}\nWatch tank T1 fill past its limit. Stop with Ctrl-C.\n`,
    );
    return await collectAndShow({ config: file, trace }, service);
  } finally {
    await farm.close();
    // Windows may keep the emptied folder until this process has ended, which is no failure of the stop.
    if (!dataDir) orNothing(() => rmSync(folder, { recursive: true, force: true, maxRetries: 3 }));
  }
}

/** A demo that is started again carries on, so that its levels do not jump back. */
function firstStart(folder: string): { origin: number; isFirst: boolean } {
  const file = join(folder, 'demo-began.txt');
  const known = Date.parse(readIfThere(file) ?? '');
  if (Number.isFinite(known)) return { origin: known, isFirst: false };
  const origin = new Date();
  writeFileSync(file, origin.toISOString());
  return { origin: origin.getTime(), isFirst: !hasRun(folder) };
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
