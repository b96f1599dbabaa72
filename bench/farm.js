import { setTimeout as sleep } from 'node:timers/promises';
import { startLargeFarm } from '../dist/simulator/large-farm.js';
import { startReceiver } from '../test/support/servers.js';
import {
  cpuSeconds,
  measurement,
  percentiles,
  residentMegabytes,
  rounded,
  SCHEDULERS,
  startCollector,
  startInflux,
} from './harness.js';
import { builtRelease } from './release.js';

const POLL_EVERY = 5;
/** Nearly all that a 19200-baud line can carry in that time. */
const TANKS_A_BUS = 63;
/** The first laps also read each channel's settings, and the code is still being compiled. */
const WARM_UP = 15_000;
const LAST_WRITES = 4000;
const TOTAL_CPU = 'hub and workers, % of a core';

const ofRelease = (scheduler) => `release-${scheduler}`;
/** Each pair runs back to back, so that the machine has little time to change between them. */
const CONTENDERS = SCHEDULERS.flatMap((scheduler) => [
  { name: ofRelease(scheduler), scheduler, isRelease: true },
  { name: scheduler, scheduler },
]);

const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);

export async function largeFarm({ minutes, tanks = 1000, contenders = CONTENDERS.map(({ name }) => name) }) {
  const unknown = contenders.filter((asked) => !CONTENDERS.some(({ name }) => name === asked));
  if (unknown.length > 0)
    throw new Error(`no contender is called ${unknown.join(', ')}; there are ${CONTENDERS.map(({ name }) => name)}`);
  const results = {};
  for (const { name, scheduler, isRelease } of CONTENDERS.filter(({ name }) => contenders.includes(name))) {
    const run = { tanks, scheduler, seconds: 60 * minutes, root: isRelease ? builtRelease() : undefined };
    const measures = await measurement((setting) => runFarm(setting, run));
    const releaseCpu = results[TOTAL_CPU]?.[ofRelease(scheduler)];
    if (releaseCpu) measures["CPU, of the release's"] = rounded(measures[TOTAL_CPU] / releaseCpu, 2);
    for (const [measure, value] of Object.entries(measures)) results[measure] = { ...results[measure], [name]: value };
  }
  return results;
}

/** With InfluxDB, one open console, and a tank crossing its limit every second. */
async function runFarm(setting, { tanks, scheduler, seconds, root }) {
  const size = { tanks, buses: Math.ceil(tanks / TANKS_A_BUS), every: `${POLL_EVERY}s`, baud: 19_200 };
  const [farm, hook, influx] = [await startLargeFarm(size), await startReceiver(), await startInflux(setting)];
  setting.later(farm.close);
  setting.later(hook.stop);
  const latencies = [];
  hook.answer = ({ body }) => {
    const { alarm, state, time } = JSON.parse(body);
    if (alarm.startsWith('limit/') && state === 'active') latencies.push(Date.now() - Date.parse(time));
    return 204;
  };
  const recipients = [{ id: 'ops', webhook: { url: hook.url } }];
  const config = { ...farm.config, influx: influx.config, recipients };
  const collector = await startCollector(setting, scheduler, config, root);
  (await collector.get('/api/events')).body.pipeTo(new WritableStream()).catch(() => {});
  await sleep(WARM_UP);

  const snapshot = async () => {
    const { buses } = await collector.health();
    return {
      buses,
      time: Date.now(),
      hubCpu: cpuSeconds(collector.pid),
      workerCpu: sum(buses.map(({ pid }) => cpuSeconds(pid))),
      influxCpu: cpuSeconds(influx.program.pid),
    };
  };
  const before = await snapshot();
  for (let second = 0; second < seconds; second++) {
    farm.levels[`T${1 + ((second * 67) % tanks)}`] = 9100;
    await sleep(1000);
  }
  const after = await snapshot();
  const elapsed = (after.time - before.time) / 1000;
  const percent = (...names) => rounded((100 * sum(names.map((name) => after[name] - before[name]))) / elapsed, 1);
  const memory = {
    'hub MB': Math.round(residentMegabytes(collector.pid)),
    'MB a worker': Math.round(sum(after.buses.map(({ pid }) => residentMegabytes(pid))) / size.buses),
  };
  await sleep(LAST_WRITES);
  const stored = async (source, where = 'true') =>
    (
      await influx.query(
        `SELECT count(quality) FROM ${source} WHERE ${where} AND time >= ${before.time}ms AND time < ${after.time}ms`,
      )
    )[0].count;
  return {
    'turns skipped since the start': sum(after.buses.map(({ devices }) => devices[0].skippedTurns)),
    'workers restarted': sum(after.buses.map(({ restarts }) => restarts)),
    'levels in InfluxDB, of those due': rounded(
      (await stored('tank', "quantity = 'level'")) / ((tanks * elapsed) / POLL_EVERY),
      3,
    ),
    'points a second': Math.round(((await stored('tank')) + (await stored('reading'))) / elapsed),
    'hub, %': percent('hubCpu'),
    'all workers, %': percent('workerCpu'),
    [TOTAL_CPU]: percent('hubCpu', 'workerCpu'),
    'InfluxDB, %': percent('influxCpu'),
    ...memory,
    'alarms timed': latencies.length,
    ...percentiles(latencies),
  };
}
