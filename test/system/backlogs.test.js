import { renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { lacks, until } from '../support/processes.js';
import { influxServer, oneTankSite } from '../support/site.js';
import { exported, ROOT } from '../support/tankwatch.js';

const YEAR = 365 * 86_400_000;

describe.skipIf(lacks('influx'))('InfluxDB and the history get', () => {
  test('the backlog of a bus that was renamed while InfluxDB was down, even after it has been back', async () => {
    const influx = await influxServer();
    const site = await oneTankSite({ influx: influx.config });
    await influx.stop();
    const collector = site.run();
    let reloads = 0;
    const rename = async (id) => {
      await collector.polls(3);
      site.config.buses[0].id = id;
      site.save();
      collector.child.kill('SIGHUP');
      await collector.logged('reloaded; buses started', ++reloads);
    };
    await rename('south');
    await rename('north');
    expect((await collector.collecting()).buses[0]).toMatchObject({ id: 'north', restarts: 0 });
    await rename('east');
    await influx.start();
    const stored = (await exported(site.file, '--quantity', 'level')).filter(({ bus }) => bus !== 'east');
    expect(new Set(stored.map(({ bus }) => bus))).toEqual(new Set(['north', 'south']));
    const inInflux = () => influx.query("SELECT value, bus FROM reading WHERE quantity = 'level' AND bus != 'east'");
    await until(async () => (await inInflux()).length >= stored.length);
    expect(await inInflux()).toMatchObject(stored.map(({ time, bus }) => ({ time: Date.parse(time), bus })));
  });

  test('the readings of a boot in 1970, and of a spell five years ahead, at their right times', async () => {
    const influx = await influxServer();
    const site = await oneTankSite({ influx: influx.config });
    const stepFile = join(site.folder, 'step');
    const stepTo = (offset) => {
      writeFileSync(`${stepFile}.new`, String(offset));
      renameSync(`${stepFile}.new`, stepFile);
    };
    const startedAt = Date.now();
    stepTo(60_000 - startedAt);
    const collector = site.run({
      env: { ...process.env, NODE_OPTIONS: `--import=${ROOT}test/support/step-clock.js`, CLOCK_STEP_FILE: stepFile },
    });
    site.level = 9100;
    await until(() => site.hook.statesOf('t1-high').length > 0);
    await collector.polls(5);
    for (const [level, offset] of [
      [1000, 0],
      [2000, 5 * YEAR],
      [3000, 0],
    ]) {
      stepTo(offset);
      site.level = level;
      await collector.polls(5);
    }
    await collector.signal('SIGTERM');
    const isWrong = (time) => time < startedAt - 1000 || time > Date.now() + 1000;
    const stored = await exported(site.file, '--quantity', 'level', '--from', '1970-01-01', '--to', '2099-01-01');
    const inInflux = await influx.query(`SELECT value FROM reading WHERE quantity = 'level' AND time < '2099-01-01'`);
    expect([...new Set(stored.map(({ value }) => value))]).toEqual([9100, 1000, 2000, 3000]);
    expect(inInflux.length).toBe(stored.length);
    const times = [...stored.map(({ time }) => Date.parse(time)), ...inInflux.map(({ time }) => time)];
    expect(times.filter(isWrong)).toEqual([]);
  });
});
