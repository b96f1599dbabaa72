/** What the collector costs, on lines that are as fast as loopback. */
import { setTimeout as sleep } from 'node:timers/promises';
import { StrunaSimulator } from '../dist/simulator/instruments/struna-plus.js';
import { SimulatedLine } from '../dist/simulator/line.js';
import { serveOnTcp } from '../dist/simulator/ports.js';
import { until } from '../test/support/processes.js';
import {
  cpuSeconds,
  measurement,
  residentMegabytes,
  rounded,
  SCHEDULERS,
  startCollector,
  startInflux,
} from './harness.js';

const numbered = (count) => Array.from({ length: count }, (_, index) => index + 1);

/** Each channel gives ten readings a poll, and its level never stands still. */
async function busOf(context, id, { devices, channels, every }) {
  const probe = (channel) => ({
    type: 'level',
    contents: () => ({
      level: 100 * channel + (performance.now() % 99),
      water: 20,
      volume: Math.random(),
      density: 750,
      temperature: 9,
    }),
  });
  const struna = new StrunaSimulator(
    Object.fromEntries(numbered(channels).map((channel) => [channel, probe(channel)])),
  );
  const server = await serveOnTcp(
    new SimulatedLine(Object.fromEntries(numbered(devices).map((address) => [address, struna])), {
      framing: 'modbus-tcp',
    }),
  );
  context.later(server.close);
  return {
    id,
    tcp: { host: '127.0.0.1', port: server.port },
    devices: numbered(devices).map((address) => ({
      id: `${id}-${address}`,
      driver: 'struna-plus',
      address,
      channels: numbered(channels),
      every,
    })),
  };
}

async function underEachScheduler(work) {
  const results = {};
  for (const scheduler of SCHEDULERS) results[scheduler] = await measurement((context) => work(context, scheduler));
  return results;
}

export function throughput() {
  const seconds = 60;
  return underEachScheduler(async (context, scheduler) => {
    const influx = await startInflux(context);
    const buses = await Promise.all(
      ['a', 'b'].map((id) => busOf(context, id, { devices: 4, channels: 64, every: '1ms' })),
    );
    const collector = await startCollector(context, scheduler, { influx: influx.config, buses });
    await sleep(5000);
    const from = Date.now();
    await sleep(1000 * seconds);
    // Only what is in InfluxDB when the time is up counts, so a growing backlog cannot hide.
    const [{ count }] = await influx.query(
      `SELECT count(value) FROM reading WHERE time >= ${from}ms AND time < ${from + 1000 * seconds}ms`,
    );
    const backlogs = (await collector.health()).buses.flatMap(({ backlog }) => Object.values(backlog));
    return {
      'readings/s in InfluxDB': Math.round(count / seconds),
      'largest backlog at the end': Math.max(...backlogs),
    };
  });
}

export async function scaling() {
  const seconds = 40;
  const cpuFor = (scheduler, devices, every) =>
    measurement(async (context) => {
      const influx = await startInflux(context);
      const buses = [await busOf(context, 'a', { devices, channels: 1, every })];
      const collector = await startCollector(context, scheduler, { influx: influx.config, buses });
      const [{ pid }] = (await collector.health()).buses;
      await sleep(15_000);
      const before = cpuSeconds(pid) + cpuSeconds(collector.pid);
      await sleep(1000 * seconds);
      return rounded((100 * (cpuSeconds(pid) + cpuSeconds(collector.pid) - before)) / seconds, 2);
    });
  const results = {};
  for (const scheduler of SCHEDULERS) {
    const [idle, few, many] = [
      await cpuFor(scheduler, 4, '5s'),
      await cpuFor(scheduler, 20, '1s'),
      await cpuFor(scheduler, 200, '1s'),
    ];
    results[scheduler] = {
      'idle, % of a core': idle,
      '20 devices': few,
      '200 devices': many,
      ratio: rounded(many / few, 1),
    };
  }
  return results;
}

/** Both schedulers run side by side, with InfluxDB down until the backlog has passed a million. */
export async function memory({ minutes }) {
  const perSecond = Math.max(1000, 1.1e6 / (0.6 * 60 * minutes));
  const trial = (scheduler) =>
    measurement(async (context) => {
      const influx = await startInflux(context);
      const buses = [
        await busOf(context, 'a', { devices: 4, channels: 16, every: `${Math.floor(640_000 / perSecond)}ms` }),
      ];
      const collector = await startCollector(context, scheduler, { influx: influx.config, buses });
      const [{ pid }] = (await collector.health()).buses;
      const backlog = async () => (await collector.health()).buses[0].backlog.influx;
      const [samples, end] = [[], sleep(60_000 * minutes)];
      const sampler = setInterval(() => samples.push(residentMegabytes(pid)), 1000);
      await influx.stop();
      await until(async () => (await sleep(1000, backlog())) >= 1e6, 120_000 * minutes);
      const withBacklog = residentMegabytes(pid);
      await influx.start();
      await until(async () => (await sleep(1000, backlog())) < 10_000, 300_000);
      await end;
      clearInterval(sampler);
      const tenth = (which) => samples.slice((which - 1) * samples.length * 0.1, which * samples.length * 0.1);
      const mean = (values) => rounded(values.reduce((sum, value) => sum + value) / values.length, 1);
      return {
        'MB, second tenth': mean(tenth(2)),
        'with a million waiting': rounded(withBacklog, 1),
        'last tenth': mean(tenth(10)),
        peak: rounded(Math.max(...samples), 1),
      };
    });
  const results = await Promise.all(SCHEDULERS.map(trial));
  return Object.fromEntries(SCHEDULERS.map((scheduler, index) => [scheduler, results[index]]));
}
