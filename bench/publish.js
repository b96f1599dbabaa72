/** What publishing costs the hub's main thread. The watch is fed directly, so that nothing else is counted. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { setTimeout as sleep } from 'node:timers/promises';
import { loadConfig } from '../dist/collector/config/load.js';
import { loadTanks } from '../dist/collector/config/tank-tables.js';
import { Publishers } from '../dist/collector/publish/publishers.js';
import { unitOf } from '../dist/collector/records/readings.js';
import { systemClock as clock } from '../dist/collector/time/system-clock.js';
import { Watch } from '../dist/collector/watch/watch.js';
import { startLargeFarm } from '../dist/simulator/large-farm.js';
import { freePort, Program, until } from '../test/support/processes.js';
import { MosquittoServer } from '../test/support/servers.js';
import { measurement, rounded } from './harness.js';

const REVIEW_EVERY = 500;
const REVIEWS_A_POLL = 10;
const MOST_NUMBERED = 654;
const VALUES = { level: 5000, water_level: 40, temperature: 10, density: 838 };
const CASES = ['nothing', 'Modbus, read 50 times a second', 'MQTT', 'MQTT, broker stalled'];
const log = { info() {}, warn: console.warn, error: console.error };

export async function publishing({ minutes, tanks = 1000 }) {
  const farm = await startLargeFarm({ tanks, buses: Math.ceil(tanks / 63), every: '5s' });
  await farm.close();
  for (const [index, tank] of farm.config.tanks.slice(0, MOST_NUMBERED).entries()) tank.number = index + 1;
  const results = {};
  for (const name of CASES) results[name] = await measurement((setting) => run(setting, name, farm.config, minutes));
  return results;
}

async function run({ folder, later }, name, site, minutes) {
  const broker = name.startsWith('MQTT') ? await MosquittoServer.start(folder) : undefined;
  later(() => broker?.stop());
  const port = name.startsWith('Modbus') ? await freePort() : undefined;
  const publish = { mqtt: broker && { url: broker.url }, modbus: port && { listen: `127.0.0.1:${port}` } };
  const file = join(folder, 'site.json');
  writeFileSync(file, JSON.stringify({ ...site, publish }));
  const { config } = loadConfig(file);
  const tanks = loadTanks(config);
  const watch = new Watch({ ...config, tanks }, { clock, hasWorkers: false });
  const publishers = new Publishers(clock, log);
  later(() => publishers.close());
  let reviews = 0;
  const review = () => {
    watch.observe(tanks.filter((_, index) => index % REVIEWS_A_POLL === reviews % REVIEWS_A_POLL).flatMap(read), 'run');
    watch.review();
    watch.collect();
    publishers.beat();
    reviews += 1;
  };
  const timer = setInterval(review, REVIEW_EVERY);
  later(() => clearInterval(timer));
  await until(() => reviews > REVIEWS_A_POLL);

  const startedAt = clock.now();
  publishers.follow(config, { tanks, alarms: config.alarms, watch });
  if (broker || port) await until(() => Object.values(publishers.standings).some(({ state }) => state === 'sound'));
  const readyAfter = (clock.now() - startedAt) / 1000;
  if (port) {
    const plc = new Program('mbpoll', `-0 -l 20 -p ${port} -t 3 -r 100 -c 100 127.0.0.1`.split(' '));
    later(() => plc.killGroup());
    plc.child.stdout.removeAllListeners('data');
  }
  if (name.endsWith('stalled')) process.kill(broker.program.pid, 'SIGSTOP');
  const delays = monitorEventLoopDelay();
  delays.enable();
  const before = process.cpuUsage();
  await sleep(60_000 * minutes);
  const { user, system } = process.cpuUsage(before);
  delays.disable();
  return {
    'ready after, s': rounded(readyAfter, 1),
    '% of a core': rounded((user + system) / (600_000 * minutes), 1),
    'longest pause, ms': Math.round(delays.max / 1e6),
  };
}

function read({ source: { device, channel } }) {
  const stamp = { time: clock.wall(), bus: 'b', device, channel, quality: 'good' };
  return Object.entries(VALUES).map(([quantity, value]) => ({ ...stamp, quantity, value, unit: unitOf(quantity) }));
}
