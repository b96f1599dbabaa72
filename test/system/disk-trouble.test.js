import { chmodSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFailed, onTestFinished, test } from 'vitest';
import { giveRoom, smallDisk, WITHOUT_ROOM } from '../support/full-disk.js';
import { lockStore, UNPRIVILEGED } from '../support/journals.js';
import { lacks, Program, until } from '../support/processes.js';
import { oneTankSite } from '../support/site.js';
import { stalledDisk } from '../support/stalled-disk.js';
import { exported, ROOT } from '../support/tankwatch.js';

const LIMITS = ['t1-high', 't1-full'];

/** With a limit on the level, which the worker judges, and one on the worked-out volume, which the hub does. */
async function watchedSite(more) {
  const site = await oneTankSite(more);
  site.data = site.config.dataDir ?? join(site.folder, 'data');
  site.config.tanks[0].geometry = { shape: 'vertical', diameter: 10_000, height: 12_000 };
  site.config.alarms.push({ id: 't1-full', tank: 'T1', quantity: 'volume', above: 700 });
  site.told = (alarms, states) =>
    until(() => alarms.every((alarm) => site.hook.statesOf(alarm).length >= states.length)).then(() =>
      expect(alarms.map((alarm) => site.hook.statesOf(alarm))).toEqual(alarms.map(() => states)),
    );
  site.moveTo = (level, states) => {
    site.level = level;
    return site.told(LIMITS, states);
  };
  /** Runs the collector under a command that limits it. */
  site.runUnder = ([command, ...flags]) => {
    const run = [process.execPath, `${ROOT}dist/cli/main.js`, 'run', '--config', site.save()];
    const program = new Program(command, [...flags, ...run]);
    onTestFailed(() => process.stderr.write(program.stderr.slice(-4000)));
    onTestFinished(() => program.killGroup());
    return program;
  };
  return site;
}

const journalsIn = (data) =>
  readdirSync(data, { recursive: true }).flatMap((file) => (/-\d+\.db$/.test(file) ? join(data, file) : []));
const storedLevels = async (site) => (await exported(site.file, '--quantity', 'level')).map(({ value }) => value);
const JOURNAL_ALARMS = ['journal/north', 'store/journals'];

test.skipIf(lacks('cc'))(
  'on a stalled disk both limits are told, by a new worker too, and all is stored later',
  async () => {
    const site = await watchedSite();
    const disk = stalledDisk(site.data);
    const collector = site.run({ env: disk.env });
    const { buses } = await collector.collecting();
    disk.stall();
    process.kill(buses[0].pid, 'SIGKILL');
    await site.moveTo(9100, ['active']);
    await site.told(JOURNAL_ALARMS, ['active']);
    await site.moveTo(4000, ['active', 'cleared']);
    disk.release();
    await site.told(JOURNAL_ALARMS, ['active', 'cleared']);
    await collector.signal('SIGTERM');
    expect(await storedLevels(site)).toEqual(expect.arrayContaining([9100, 4000]));
  },
);

test('with every journal locked both limits are told, and all is stored later', async () => {
  const site = await watchedSite();
  const collector = site.run();
  await collector.collecting();
  const unlocks = await Promise.all(journalsIn(site.data).map((file) => lockStore(file, { inUse: true })));
  await site.moveTo(9100, ['active']);
  await site.told(JOURNAL_ALARMS, ['active']);
  await Promise.all(unlocks.map((unlock) => unlock()));
  await site.told(JOURNAL_ALARMS, ['active', 'cleared']);
  await collector.signal('SIGTERM');
  expect(await storedLevels(site)).toContain(9100);
});

describe('a restart owes the all-clear of an alarm that stood', () => {
  async function stoppedInAlarm(more) {
    const site = await watchedSite(more);
    const first = site.run();
    await site.moveTo(9100, ['active']);
    await first.signal('SIGTERM');
    return site;
  }

  test.skipIf(lacks('tmpfs'))('on a disk that is full', async () => {
    const disk = smallDisk();
    const site = await stoppedInAlarm({ dataDir: join(disk.folder, 'data'), health: { minFreeDisk: '1MB' } });
    for (const file of journalsIn(site.data)) rmSync(`${file}-shm`, { force: true });
    disk.fill();
    site.run();
    await site.moveTo(4000, ['active', 'cleared']);
    await site.moveTo(9200, ['active', 'cleared', 'active']);
  });

  test.skipIf(lacks('prlimit'))('when it may write no byte', async () => {
    const site = await stoppedInAlarm();
    const collector = site.runUnder(WITHOUT_ROOM);
    await site.moveTo(4000, ['active', 'cleared']);
    await site.told(JOURNAL_ALARMS, ['active']);
    giveRoom(collector.pid);
    await site.told(['store/journals'], ['active', 'cleared']);
  });

  test.skipIf(lacks('prlimit'))('once its journals and locks, which were unreadable, can be read', async () => {
    const site = await stoppedInAlarm();
    const files = [...journalsIn(site.data), join(site.data, 'lock'), join(site.data, 'buses/north/lock')];
    for (const file of files) chmodSync(file, 0);
    site.level = 4000;
    site.runUnder(UNPRIVILEGED);
    await site.told(JOURNAL_ALARMS, ['active']);
    for (const file of files) chmodSync(file, 0o644);
    await site.told([...JOURNAL_ALARMS, ...LIMITS], ['active', 'cleared']);
  });
});

test('a lock file that is damaged, or locked by another program, stops no start, and a deleted one lets in no second copy', async () => {
  const site = await oneTankSite();
  const first = site.run();
  await first.collecting();
  await first.signal('SIGTERM');
  const lock = join(site.folder, 'data/lock');
  writeFileSync(lock, 'x'.repeat(9000));
  await lockStore(join(site.folder, 'data/buses/north/lock'), { inUse: true });
  await site.run().collecting();
  rmSync(lock);
  expect(await site.run().result()).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('is in use by another Tankwatch: process'),
  });
});
