import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Tankwatch } from '../test/support/tankwatch.js';
import { measurement, rounded, startInflux } from './harness.js';
import { builtRelease, RELEASE } from './release.js';

/** Past the making of the stores, and the journals' quicker pace at a start. */
const WARM_UP = 20_000;

/** What the demo writes to its disk. The two versions run side by side, each with an InfluxDB of its own. */
export async function wear({ minutes }) {
  const run = (root) => measurement((setting) => runDemo(setting, root, minutes));
  const release = builtRelease();
  const [own, released] = await Promise.all([run(), run(release)]);
  return { 'this build': own, [`release ${RELEASE}`]: released };
}

async function runDemo(setting, root, minutes) {
  const influx = await startInflux(setting);
  const sections = join(setting.folder, 'sections.json');
  writeFileSync(sections, JSON.stringify({ http: { listen: '127.0.0.1:0' }, influx: influx.config }));
  const demo = new Tankwatch(
    ['demo', '--data-dir', join(setting.folder, 'demo'), '--with', sections, ...(root ? [] : ['--no-history'])],
    { root },
  );
  setting.later(() => demo.killGroup());
  await demo.collecting();
  await sleep(WARM_UP);

  const workers = (await demo.health()).buses.map(({ pid }) => pid);
  const parts = { hub: [demo.pid], workers, both: [demo.pid, ...workers], InfluxDB: [influx.program.pid] };
  const [from, before] = [Date.now(), Object.values(parts).map(bytesWrittenBy)];
  await sleep(60_000 * minutes);
  const [to, after] = [Date.now(), Object.values(parts).map(bytesWrittenBy)];
  const perDay = (index) => rounded(((after[index] - before[index]) / 2 ** 30) * (86_400_000 / (to - from)), 2);
  if (after[0] === before[0]) throw new Error(`${setting.folder} is not on a disk; point TMPDIR at one`);

  // Shows that both did the same work.
  await sleep(4000);
  const points = await influx.query(
    `SELECT count(quality) FROM reading, tank WHERE time >= ${from}ms AND time < ${to}ms`,
  );
  return {
    ...Object.fromEntries(Object.keys(parts).map((name, index) => [`${name}, GB a day`, perDay(index)])),
    'points a second': Math.round(points.reduce((sum, { count }) => sum + count, 0) / ((to - from) / 1000)),
  };
}

/** Linux counts a page each time that it is made dirty, which is what the disk is then given. */
function bytesWrittenBy(pids) {
  const written = (pid) => Number(/^write_bytes: (\d+)/m.exec(readFileSync(`/proc/${pid}/io`, 'utf8'))[1]);
  return pids.reduce((sum, pid) => sum + written(pid), 0);
}
