import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { until } from '../test/support/processes.js';
import { InfluxServer, RedisServer } from '../test/support/servers.js';
import { Tankwatch } from '../test/support/tankwatch.js';

export const SCHEDULERS = ['timers', 'BullMQ'];

const cleanUps = new Set();
// The programs have process groups of their own, so Ctrl-C does not reach them.
process.on('SIGINT', () => Promise.allSettled([...cleanUps].map((cleanUp) => cleanUp())).then(() => process.exit(130)));

/** Runs one measurement in a folder of its own, and takes down afterwards whatever it handed to `later`. */
export async function measurement(work) {
  const folder = mkdtempSync(join(tmpdir(), 'tankwatch-bench-'));
  const steps = [() => rmSync(folder, { recursive: true, force: true })];
  const cleanUp = async () => {
    for (const step of steps.splice(0).reverse()) await step();
  };
  cleanUps.add(cleanUp);
  try {
    return await work({ folder, later: (step) => steps.push(step) });
  } finally {
    await cleanUp();
    cleanUps.delete(cleanUp);
  }
}

export async function startInflux({ folder, later }) {
  const influx = await InfluxServer.start(folder);
  later(() => influx.stop());
  return influx;
}

/** Starts the built collector, and returns once the scheduler that was asked for is driving the polls. `root` is another version's folder. */
export async function startCollector({ folder, later }, scheduler, config, root) {
  const redis = scheduler === 'BullMQ' ? await RedisServer.start(folder) : undefined;
  later(() => redis?.stop());
  const file = join(folder, 'site.json');
  writeFileSync(
    file,
    JSON.stringify({ http: { listen: '127.0.0.1:0' }, redis: redis && { url: redis.url }, ...config }),
  );
  const collector = Object.assign(new Tankwatch(['run', '--config', file], { root }), { file });
  later(() => collector.killGroup());
  await until(async () => (await collector.collecting()).stores.redis.state === 'sound');
  return collector;
}

/** Linux only. Counts every thread of the process. */
export function cpuSeconds(pid) {
  const fields = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' ');
  return (Number(fields[11]) + Number(fields[12])) / 100;
}

export function residentMegabytes(pid) {
  return Number(/VmRSS:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) / 1024;
}

export const rounded = (value, digits) => Number(value.toFixed(digits));

/** Of alarm latencies, by nearest rank. */
export function percentiles(milliseconds) {
  const sorted = milliseconds.toSorted((one, other) => one - other);
  const at = (share) => rounded(sorted[Math.ceil(share * sorted.length) - 1], 1);
  return { 'alarm ms, median': at(0.5), 'alarm ms, 99th': at(0.99), 'alarm ms, worst': at(1) };
}
