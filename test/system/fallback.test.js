import { cpSync, mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { stringify } from 'yaml';
import { startingSite } from '../../collector/config/starting-site.ts';
import { configFile, temporaryFolder } from '../support/files.js';
import { lacks, until } from '../support/processes.js';
import { heard, overfill, runOnce, variable, volumeOf, withVariables, writeTable } from '../support/restarts.js';
import { oneTankSite, start } from '../support/site.js';
import { stalledDisk } from '../support/stalled-disk.js';
import { tankwatch } from '../support/tankwatch.js';

const reload = (site) => tankwatch('reload', '--config', site.file);

test('--fallback runs the last file that worked, with an alarm until a reload succeeds', async () => {
  const site = await oneTankSite({ dataDir: 'store' });
  const secret = withVariables({ KEY: 'a-secret-of-some-length' });
  site.config.recipients[0].webhook.secret = variable('KEY');
  site.config.tanks[0].table = 't1.csv';
  writeTable(site);
  await runOnce(site, secret);
  const saved = join(site.folder, 'store/last-good-site.yaml');
  expect(statSync(saved).mode & 0o777).toBe(0o600);
  expect(readFileSync(saved, 'utf8')).toContain(readFileSync(site.file, 'utf8'));
  expect(await reload(site)).toMatchObject({ status: 1, stderr: expect.stringContaining('no collector is running') });

  writeFileSync(site.file, 'buses: [{ id: north, secret: hunter2');
  expect((await start(['run', '--config', site.file], secret).result()).status).toBe(2);
  const collector = start(['run', '--fallback', '--config', site.file], secret);
  expect((await heard(site, 'hub/fallback')).text).toContain('the log lists its problems (2)');
  await until(async () => (await volumeOf(collector)) === 500);
  await collector.logged('site.yaml:1: ');
  expect(await reload(site)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/^not reloaded: \S+\.yaml:1: /),
  });
  await heard(site, 'hub/reload');
  expect(site.hook.statesOf('hub/fallback')).toEqual(['active']);

  site.config.alarms[0].above = 4321;
  site.save();
  expect(await reload(site)).toMatchObject({ status: 0, stdout: `${site.file} is reloaded; buses started: north\n` });
  await Promise.all([
    heard(site, 'hub/fallback', 'cleared'),
    heard(site, 'hub/reload', 'cleared'),
    heard(site, 't1-high'),
  ]);
  expect(readFileSync(saved, 'utf8')).toContain('4321');

  const other = join(site.folder, 'other.yaml');
  cpSync(site.file, other);
  expect(await tankwatch('reload', '--config', other)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('runs another site file'),
  });

  expect(await tankwatch('stop', '--config', other)).toMatchObject({ status: 1 });
  expect(await tankwatch('stop', '--config', site.file)).toMatchObject({ status: 0 });
  expect(await collector.ended).toBe(0);
  expect(collector.stderr).toMatch(/stopping on the stop command[\s\S]*hub: stopped/);
});

test("the saved file is found however broken the site file is, and never another site's", async () => {
  const state = temporaryFolder();
  const site = await oneTankSite({ dataDir: join(state, 'склад 1') });
  await runOnce(site);
  const fallenBackOn = (file) => {
    const { problems, inputs } = startingSite(file, true);
    return problems && inputs.config.dataDir;
  };
  const broken = `${stringify(site.config)}\t[`;
  for (const contents of [
    broken,
    `${JSON.stringify(site.config)}}`,
    Buffer.from(`\ufeff${broken.replaceAll('\n', '\r\n')}`, 'utf16le'),
    Buffer.concat([Buffer.from(broken), Buffer.of(0xff)]),
    stringify({ ...site.config, buses: undefined }),
  ])
    expect(fallenBackOn(configFile(contents, site.folder))).toBe(site.config.dataDir);
  expect(() => fallenBackOn(configFile(broken))).toThrow('site.yaml:');

  rmSync(site.file);
  const stateDirectory = withVariables({ STATE_DIRECTORY: state });
  const stranger = start(['run', '--fallback', '--config', join(site.folder, 'other.yaml')], stateDirectory);
  expect(await stranger.result()).toMatchObject({ status: 2, stderr: expect.stringContaining('no such file') });
  start(['run', '--fallback', '--config', site.file], stateDirectory);
  await Promise.all([heard(site, 'hub/fallback'), overfill(site)]);
});

test('a reload is not refused for what was unusable already, and makes nothing else unusable', async () => {
  const site = await oneTankSite();
  await runOnce(site);
  site.config.tanks.push({ id: 'T2', source: 'u1/1', table: 'gone.csv', limits: { H: variable('HIGH'), L: 100 } });
  await site.run().logged('storing in');
  site.config.tanks.reverse();
  site.save();
  expect(await reload(site)).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/HIGH is not set\n.*gone\.csv/),
  });

  site.config.tanks[0].limits.L = variable('HIGH');
  site.config.tanks[1].table = 'gone.csv';
  site.save();
  const { status, stderr } = await reload(site);
  expect([status, stderr.trim().split('\n')]).toEqual([
    2,
    [expect.stringContaining('tanks[0].limits.L: '), expect.stringContaining('the table of tank T1')],
  ]);
});

test.skipIf(lacks('cc'))('a reload does not look for the owners of remote buses on a disk that may stall', async () => {
  const site = await oneTankSite();
  const disk = stalledDisk(join(site.folder, 'data/owners.json'));
  const collector = site.run({ env: disk.env });
  await collector.collecting();
  disk.stall();
  collector.child.kill('SIGHUP');
  await collector.logged('reloaded');
  await overfill(site);
  expect(site.hook.events).toMatchObject([{ alarm: 't1-high' }]);
});

test.skipIf(lacks('cc'))('a reload that waits for a stalled disk holds up neither alarms nor the stop', async () => {
  const site = await oneTankSite();
  mkdirSync(join(site.folder, 'tables'));
  writeTable(site, 500, 'tables/t1.csv');
  site.config.tanks[0].table = 'tables/t1.csv';
  const disk = stalledDisk(join(site.folder, 'tables'));
  const collector = site.run({ env: disk.env });
  await collector.logged('storing in');
  expect((await reload(site)).status).toBe(0);
  disk.stall();
  collector.child.kill('SIGHUP');
  await collector.polls(3);
  await overfill(site);
  expect([await collector.signal('SIGTERM'), collector.stderr.match(/reloaded/g)]).toEqual([0, ['reloaded']]);
});
