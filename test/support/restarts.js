/** For tests that stop a collector, take something away from it, and start it again. */

import { execFile } from 'node:child_process';
import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { until } from './processes.js';
import { ROOT } from './tankwatch.js';

export const variable = (name) => `\${${name}}`;
export const withVariables = (variables) => ({ env: { ...process.env, ...variables } });

/** Leaves the site's data folder as one that has run. */
export async function runOnce(site, options) {
  const collector = site.run(options);
  await collector.logged('storing in');
  await collector.signal('SIGTERM');
}

/** Gives T1 a table by which 5000 mm is `volume`. */
export function writeTable(site, volume = 500, name = 't1.csv') {
  writeFileSync(join(site.folder, name), `level mm,volume m3\n0,0\n5000,${volume}\n10000,${2 * volume}\n`);
}

export const volumeOf = async (collector, tank = 0) =>
  (await collector.json('/api/state')).tanks[tank].figures.volume?.value;

/** Waits until the site's webhook has been told this of an alarm, and returns the latest call. */
export const heard = (site, alarm, state = 'active') =>
  until(() => {
    const latest = site.hook.events.findLast((event) => event.alarm === alarm);
    return latest?.state === state && latest;
  });

/** Waits until a level that crosses T1's limit has reached the webhook. */
export function overfill(site) {
  site.level = 9500;
  return heard(site, 't1-high');
}

/** A process that has ended stays listed until somebody collects it, which in a container may be never. */
export function hasEnded(pid) {
  try {
    return /^State:\s+Z/m.test(readFileSync(`/proc/${pid}/status`, 'utf8'));
  } catch {
    return true;
  }
}

export const childrenOf = (pid) =>
  readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').split(' ').filter(Boolean).map(Number);

/** Has every Node process of the collector run `code` first. It may use `load`, for a file of the built project. */
export function withPreload(site, code, root = ROOT) {
  const file = join(site.folder, 'preload.mjs');
  const dist = JSON.stringify(pathToFileURL(join(root, 'dist/')));
  writeFileSync(
    file,
    `import { isMainThread } from 'node:worker_threads';
    const load = (path) => import(${dist} + path);
    const [isHub, isWorker] = ['cli', 'bus'].map((part) => isMainThread && process.argv[1].endsWith(part + '/main.js'));
    ${code}`,
  );
  return withVariables({ NODE_OPTIONS: `--import ${file}` });
}

/** The same for code that alters the modules that it loads. The build joins those, so this runs a copy that has them apart. */
export async function withAlteredModules(site, code) {
  const root = join(site.folder, 'program/');
  const compile = ['node_modules/typescript/bin/tsc', '--noCheck', '--outDir', join(root, 'dist')];
  await promisify(execFile)(process.execPath, compile, { cwd: ROOT });
  for (const name of ['package.json', 'node_modules']) symlinkSync(join(ROOT, name), join(root, name));
  return { ...withPreload(site, code, root), root };
}
