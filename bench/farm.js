import { statSync } from 'node:fs';
import { join } from 'node:path';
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

const FARM = { tanks: 1000, buses: 16, every: '5s', baud: 19_200 };
const WARM_UP = 20_000;

const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);

export async function largeFarm({ minutes }) {
  const results = {};
  for (const scheduler of SCHEDULERS) {
    for (const [measure, value] of Object.entries(
      await measurement((setting) => runFarm(setting, scheduler, 60 * minutes)),
    ))
      results[measure] = { ...results[measure], [scheduler]: value };
  }
  return results;
}

/** With InfluxDB, one open console, and a tank crossing its limit every second. */
async function runFarm(setting, scheduler, seconds) {
  const [farm, hook, influx] = [await startLargeFarm(FARM), await startReceiver(), await startInflux(setting)];
  setting.later(farm.close);
  setting.later(hook.stop);
  const latencies = [];
  hook.answer = ({ body }) => {
    const { alarm, time } = JSON.parse(body);
    if (alarm.startsWith('limit/')) latencies.push(Date.now() - Date.parse(time));
    return 204;
  };
  const recipients = [{ id: 'ops', webhook: { url: hook.url } }];
  const collector = await startCollector(setting, scheduler, { ...farm.config, influx: influx.config, recipients });
  (await collector.get('/api/events')).body.pipeTo(new WritableStream()).catch(() => {});
  await sleep(WARM_UP);

  const snapshot = async () => {
    const { buses } = await collector.health();
    return {
      buses,
      time: Date.now(),
      skipped: sum(buses.map(({ devices }) => devices[0].skippedTurns)),
      hubCpu: cpuSeconds(collector.pid),
      workerCpu: sum(buses.map(({ pid }) => cpuSeconds(pid))),
      influxCpu: cpuSeconds(influx.program.pid),
      bytes: statSync(join(setting.folder, 'data/history.db')).size,
    };
  };
  const before = await snapshot();
  for (let second = 0; second < seconds; second++) {
    farm.levels[`T${1 + ((second * 67) % FARM.tanks)}`] = 9100;
    await sleep(1000);
  }
  const after = await snapshot();
  const elapsed = (after.time - before.time) / 1000;
  const perSecond = (name) => (after[name] - before[name]) / elapsed;
  const memory = {
    'hub MB': Math.round(residentMegabytes(collector.pid)),
    'MB a worker': Math.round(sum(after.buses.map(({ pid }) => residentMegabytes(pid))) / FARM.buses),
  };
  await sleep(5000);
  const stored = async (source, where = 'true') =>
    (
      await influx.query(
        `SELECT count(quality) FROM ${source} WHERE ${where} AND time >= ${before.time}ms AND time < ${after.time}ms`,
      )
    )[0].count;
  return {
    'turns skipped since the start': after.skipped,
    'workers restarted': sum(after.buses.map(({ restarts }) => restarts)),
    'levels in InfluxDB, of those due': rounded(
      (await stored('tank', "quantity = 'level'")) / ((FARM.tanks * elapsed) / 5),
      3,
    ),
    'points a second': Math.round(((await stored('tank')) + (await stored('reading'))) / elapsed),
    'hub, % of a core': Math.round(100 * perSecond('hubCpu')),
    'all workers, %': Math.round(100 * perSecond('workerCpu')),
    'InfluxDB, %': Math.round(100 * perSecond('influxCpu')),
    ...memory,
    'history, GB a day': rounded((86_400 * perSecond('bytes')) / 2 ** 30, 1),
    ...percentiles(latencies),
  };
}
