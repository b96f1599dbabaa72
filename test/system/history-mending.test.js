import { spawnSync } from 'node:child_process';
import {
  chmodSync,
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { contentsOf, overwrite, PAGE, Store, withDatabase } from '../support/damaged-history.js';
import { temporaryFolder } from '../support/files.js';
import { DAY, HOUR, reading } from '../support/history.js';
import { lacks, Program, until } from '../support/processes.js';
import { oneTankSite } from '../support/site.js';
import { stalledDisk } from '../support/stalled-disk.js';
import { exported, ROOT, tankwatch } from '../support/tankwatch.js';

async function siteWithHistory(fill) {
  const site = await oneTankSite();
  site.data = join(site.folder, 'data');
  site.history = join(site.data, 'history.db');
  site.alarm = () => until(() => site.hook.events.find(({ alarm }) => alarm === 'store/history'));
  site.levels = async () =>
    (await exported(site.file, '--device', 'u1', '--quantity', 'level')).map(({ value }) => value);
  if (!fill) return site;
  const store = fill(new Store()).checkpoint();
  mkdirSync(site.data);
  copyFileSync(store.path, site.history);
  site.stored = store.contents;
  return site;
}

const ofDevices = (rows) => rows.filter((row) => row.includes('"reading/d'));

test('a history without its first page is salvaged and begun again, and its alarm then clears', async () => {
  const site = await siteWithHistory((store) => store.fill(100, { from: Date.now() - HOUR }));
  overwrite(site.history, 0, Buffer.alloc(PAGE));
  const collector = site.run();
  expect((await site.alarm()).text).toContain('it was damaged (file is not a database), and a new file was begun');
  await collector.logged('intact records were saved;');
  site.level = 9500;
  await until(async () => (await site.levels()).includes(9500));
  expect(ofDevices(withDatabase(site.history, contentsOf).sample)).toEqual(site.stored.sample);
  const copy = join(temporaryFolder(), 'copy');
  expect(await tankwatch('backup', '--config', site.file, copy)).toMatchObject({ status: 0 });
  expect(readdirSync(copy).filter((name) => name.startsWith('history'))).toEqual(['history.db']);
  await until(() => site.hook.statesOf('store/history').length > 1);
  expect(site.hook.statesOf('store/history')).toEqual(['active', 'cleared']);
  expect(existsSync(`${site.history}.damaged-1`)).toBe(true);
});

test('a history that is deleted while running is an alarm, and is made again with all its readings', async () => {
  const site = await siteWithHistory();
  const collector = site.run();
  await collector.collecting();
  await until(async () => (await site.levels()).includes(5000));
  site.level = 6000;
  await until(async () => (await site.levels()).includes(6000));
  expect(site.hook.statesOf('store/history')).toEqual([]);
  const before = await site.levels();
  rmSync(site.history);
  site.level = 7000;
  expect((await site.alarm()).text).toContain('it was deleted while in use');
  await collector.logged('intact records were saved;');
  await collector.polls(2);
  expect(await collector.signal('SIGTERM')).toBe(0);
  const after = await site.levels();
  expect([after.slice(0, before.length), after.at(-1)]).toEqual([before, 7000]);
});

test('a history that is deleted while stopped is an alarm', async () => {
  const site = await siteWithHistory();
  const first = site.run();
  await first.polls(2);
  await first.signal('SIGTERM');
  rmSync(site.history);
  site.run();
  expect((await site.alarm()).text).toContain('it was missing or empty at the start');
});

test('a salvage that is killed goes on at the next start, and doubles nothing', async () => {
  const site = await siteWithHistory((store) => store.fill(4000, { from: Date.now() - DAY, devices: 20 }).sealed());
  overwrite(site.history, 0, Buffer.alloc(PAGE));
  const first = site.run();
  const saved = (database) => database.value("SELECT seq FROM journal_cursor WHERE run LIKE 'salvage % block'");
  await until(
    () =>
      existsSync(`${site.history}.salvaging-1`) &&
      existsSync(`${site.history}-wal`) &&
      withDatabase(site.history, saved),
  );
  await first.killGroup();
  const second = site.run();
  await second.logged('intact records were saved');
  expect(second.stderr).toContain('an earlier run left a damaged or deleted file to be salvaged');
  const { sample, rollup, alarm_event } = withDatabase(site.history, contentsOf);
  expect(ofDevices(sample).join()).toBe(site.stored.sample.join());
  expect(ofDevices(rollup).join()).toBe(site.stored.rollup.join());
  expect(alarm_event.slice(0, site.stored.alarm_event.length)).toEqual(site.stored.alarm_event);
});

const WITHOUT_OVERRIDE = ['--bounding-set=-dac_override,-dac_read_search'];
const canDropRights = spawnSync('setpriv', [...WITHOUT_OVERRIDE, 'true']).status === 0;

test.skipIf(!canDropRights)('an unreadable history is an alarm, and is taken up when it can be read', async () => {
  const site = await siteWithHistory((store) => store.fill(10, { from: Date.now() - HOUR }));
  chmodSync(site.history, 0);
  const command = [process.execPath, `${ROOT}dist/cli/main.js`, 'run', '--config', site.save()];
  const collector = new Program('setpriv', [...WITHOUT_OVERRIDE, ...command]);
  onTestFinished(() => collector.killGroup());
  expect((await site.alarm()).text).toContain('EACCES');
  chmodSync(site.history, 0o600);
  await until(async () => (await site.levels()).includes(5000));
  expect(readdirSync(site.data).filter((name) => /damaged|salvaging/.test(name))).toEqual([]);
});

test.skipIf(lacks('cc'))('a history whose disk does not answer is an alarm, and is taken up when it does', async () => {
  const site = await siteWithHistory();
  const disk = stalledDisk(site.history);
  const collector = site.run({ env: disk.env });
  await collector.polls(2);
  disk.stall();
  expect((await site.alarm()).text).toContain('the disk does not answer');
  disk.release();
  site.level = 6000;
  await until(async () => (await site.levels()).includes(6000));
  expect(readdirSync(site.data).filter((name) => /damaged|salvaging/.test(name))).toEqual([]);
});

test('a clock that is five years ahead for a while costs no history', async () => {
  const old = (age) => reading(Date.now() - age * DAY, age);
  const site = await siteWithHistory((store) => store.add([old(31), old(29)]));
  const stepFile = join(site.folder, 'step');
  const stepTo = (offset) => {
    writeFileSync(`${stepFile}.new`, String(offset));
    renameSync(`${stepFile}.new`, stepFile);
  };
  stepTo(0);
  const env = { ...process.env, NODE_OPTIONS: `--import=${ROOT}test/support/step-clock.js`, CLOCK_STEP_FILE: stepFile };
  const collector = site.run({ env });
  const ages = async () => (await exported(site.file, '--device', 'd')).map(({ value }) => value);
  await until(async () => (await ages()).length === 1);
  stepTo(5 * 365 * DAY);
  // Longer than the pause between two rounds of upkeep.
  await sleep(6000);
  await collector.polls(2);
  expect(await ages()).toEqual([29]);
});
