/** How fast the history gives a year of one tank. docs/performance.md has the method. */
import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { Worker } from 'node:worker_threads';
import { ROOT } from '../../test/support/tankwatch.js';
import { measurement, rounded } from '../harness.js';
import { builtRelease, RELEASE } from '../release.js';

const PROCESSES = 5;
const ASKER = fileURLToPath(new URL('trend-question.js', import.meta.url));
const median = (times) => times.toSorted((one, other) => one - other)[times.length >> 1];

async function timesOf(root, file, question, asked) {
  const runs = [];
  for (const tank of asked) {
    const { stdout } = await promisify(execFile)(process.execPath, [ASKER, root, file, question, tank]);
    runs.push(JSON.parse(stdout));
  }
  const firsts = runs.map(([first]) => first);
  return {
    'first ms, median': rounded(median(firsts), 0),
    'first ms, worst': rounded(Math.max(...firsts), 0),
    'later ms, median': rounded(median(runs.flatMap((times) => times.slice(1))), 0),
    'file MB': rounded(statSync(file).size / 2 ** 20, 0),
  };
}

export function trend({ tanks = 200, whole = false }) {
  const asked = Array.from({ length: PROCESSES }, (_, run) => `T${Math.ceil(((run + 1) * tanks) / PROCESSES)}`);
  return measurement(async ({ folder }) => {
    const builds = [
      { name: 'this build', root: ROOT, file: join(folder, 'new.db') },
      { name: `release ${RELEASE}`, root: builtRelease(), file: join(folder, 'old.db'), isRelease: true },
    ];
    const filler = new URL('year-of-rollups.js', import.meta.url);
    const fill = (build) => once(new Worker(filler, { workerData: { ...build, tanks, asked, whole } }), 'exit');
    await Promise.all(builds.map(fill));
    const results = {};
    for (const question of ['chart', 'export'])
      for (const { name, root, file } of builds)
        results[`${question}, ${name}`] = await timesOf(root, file, question, asked);
    return results;
  });
}
