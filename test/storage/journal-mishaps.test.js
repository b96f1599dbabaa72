import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { RecipientQueue } from '../../collector/notify/recipient-queue.ts';
import { asChange } from '../../collector/records/alarm-changes.ts';
import { Database } from '../../collector/storage/sqlite.ts';
import { systemClock as clock } from '../../collector/time/system-clock.ts';
import { alarmEvent } from '../support/alarms.js';
import { recordingLog, temporaryFolder } from '../support/files.js';
import { smallDisk } from '../support/full-disk.js';
import { drain, LONG, lockStore, openJournal, problemOf, recordsOf, take } from '../support/journals.js';
import { lacks, until } from '../support/processes.js';
import { VirtualClock } from '../support/virtual-clock.js';

/** By another process, as closing a file in this one would drop the journal's locks on it. */
const overwrite = (file, ...flags) =>
  execFileSync('dd', ['if=/dev/zero', `of=${file}`, 'bs=4096', 'status=none', ...flags]);
const zeroHead = (file) => overwrite(file, 'count=1', 'conv=notrunc');
const empty = (file) => overwrite(file, 'count=0');
const makeDirectory = (file) => [rmSync(file), mkdirSync(file)];
const removeFolder = (file) => rmSync(join(file, '..'), { recursive: true });
const replace = (file) => {
  cpSync(new URL(import.meta.url), `${file}.new`);
  renameSync(`${file}.new`, file);
};

/** A folder whose journal holds two entries and a state. */
async function leftBehind(folder = join(temporaryFolder(), 'bus')) {
  const journal = openJournal(folder);
  journal.append([[1], [2]], 'saved');
  await journal.synced(LONG);
  await journal.close();
  return { folder, file: join(folder, 'test-1.db') };
}

/** In virtual time, so that it is inspected when the test says. */
async function running(folder, options) {
  const virtual = new VirtualClock();
  const journal = openJournal(folder, { clock: virtual, ...options });
  const inspectUntil = (look) => until(() => look() || virtual.advance(1000).then(() => false));
  return { journal, inspectUntil };
}

const MISHAPS = [
  ['deleted', rmSync],
  ['emptied', empty],
  ['zeroed at its head', zeroHead],
  ['replaced', replace],
  ['made a directory', makeDirectory],
];

test.each(
  [
    ...['', '-wal', '-shm'].flatMap((suffix) => MISHAPS.map((mishap) => [`test-1.db${suffix}`, ...mishap])),
    ['test-1.db', 'deleted with its folder', removeFolder],
  ].filter(([name, what]) => !(name.endsWith('shm') && what.startsWith('zeroed'))),
)('%s is %s while running: that is a problem, and nothing is lost', async (name, _, mishap) => {
  const { folder } = await leftBehind();
  const { journal, inspectUntil } = await running(folder);
  await take(journal, 'a');
  journal.append([[3]], 'given');
  await journal.synced(LONG);
  mishap(join(folder, name));
  await inspectUntil(() => /moved aside|begun again/.test(problemOf(journal)));
  journal.append([[4]]);
  await journal.synced(LONG);
  const copy = temporaryFolder();
  execFileSync('cp', ['-r', `${folder}/.`, copy]);
  const survivor = openJournal(copy);
  expect([await survivor.opened, recordsOf(await drain(survivor, 'b'))]).toEqual([
    { state: 'given', isWhole: true },
    [1, 2, 3, 4],
  ]);
  expect(recordsOf(await drain(journal, 'a'))).toEqual([1, 2, 3, 4]);
});

test.each(MISHAPS)('a file that is %s while stopped is a problem, and is begun again', async (_, mishap) => {
  const { folder, file } = await leftBehind();
  // libsql keeps a closed file open for a while, so the journal gets a copy that this process has never had.
  const copy = temporaryFolder();
  execFileSync('cp', ['-r', `${folder}/.`, copy]);
  mishap(file.replace(folder, copy));
  const journal = openJournal(copy);
  expect([await journal.opened, problemOf(journal)]).toEqual([
    { isWhole: false },
    expect.stringMatching(/moved aside|begun again/),
  ]);
  journal.append([[3]]);
  await journal.synced(LONG);
  expect(await journal.close()).toBe(0);
  expect(recordsOf(await drain(openJournal(copy), 'a'))).toEqual([3]);
});

test('a file that was away at the start is taken up when it returns, and its entries are late', async () => {
  const { folder, file } = await leftBehind();
  renameSync(file, join(folder, 'away'));
  const { journal, inspectUntil } = await running(folder);
  journal.append([[3]], 'given');
  await drain(journal, 'a');
  renameSync(join(folder, 'away'), file);
  await inspectUntil(() => problemOf(journal).includes('turned up'));
  expect(await drain(journal, 'a')).toMatchObject([
    { records: [1], late: true },
    { records: [2], late: true },
  ]);
  expect(recordsOf(await drain(journal, 'b'))).toEqual([1, 2, 3]);
  await journal.close();
  expect((await openJournal(folder).opened).state).toBe('given');
});

test('a newer format that is met while running is a problem, and is left untouched', async () => {
  const [{ folder, file }, newer] = [await leftBehind(), await leftBehind()];
  const database = new Database(newer.file);
  database.exec('PRAGMA user_version = 99; PRAGMA wal_checkpoint(TRUNCATE)');
  const bytes = readFileSync(newer.file);
  const { journal, inspectUntil } = await running(folder);
  await journal.opened;
  renameSync(newer.file, file);
  await inspectUntil(() => /newer Tankwatch/.test(problemOf(journal)));
  journal.append([[3]]);
  expect([recordsOf(await take(journal, 'a')), await journal.close()]).toEqual([[3], 1]);
  expect(readFileSync(file).equals(bytes)).toBe(true);
});

describe('a file that another program has locked', () => {
  async function locked(left) {
    const folder = temporaryFolder();
    execFileSync('cp', ['-r', `${left}/.`, folder]);
    return { folder, unlock: await lockStore(join(folder, 'test-1.db')) };
  }

  test('is not empty: its state is kept for a later start', async () => {
    const { folder, unlock } = await locked((await leftBehind()).folder);
    const journal = openJournal(folder);
    journal.append([[3]], 'blank');
    await until(() => problemOf(journal).includes('locked'));
    await unlock();
    await journal.close();
    expect(await openJournal(folder).opened).toEqual({ state: 'saved', isWhole: true });
  });

  test('holds up no notice, and a stale all-clear in it is not sent afterwards', async () => {
    const options = { readers: ['recipient/duty'] };
    const notice = (alarm, state) => [asChange(alarmEvent(alarm, state))];
    const left = temporaryFolder();
    const before = openJournal(left, options);
    before.append([notice('high', 'cleared'), notice('low', 'active')], 'saved');
    await before.synced(LONG);
    await before.close();
    const { folder, unlock } = await locked(left);
    const [journal, sent] = [openJournal(folder, options), []];
    const send = async ([{ alarm, state }]) => void sent.push(`${alarm} ${state}`);
    const queue = new RecipientQueue(journal, { id: 'duty' }, { send }, { clock, log: recordingLog() });
    onTestFinished(() => queue.delivery.stop());
    journal.append([notice('high', 'active')]);
    await until(() => sent.length > 0);
    await unlock();
    expect(await journal.opened).toEqual({ state: 'saved', isWhole: true });
    await until(() => journal.isDelivered && !journal.problem);
    expect(sent).toEqual(['high active', 'low active']);
  });
});

describe.skipIf(lacks('tmpfs'))('on a full disk', () => {
  async function full() {
    const [disk, left] = [smallDisk(4), await leftBehind()];
    execFileSync('sh', ['-c', 'cp "$0"/*.db "$1"', left.folder, disk.folder]);
    disk.fill();
    return disk;
  }

  test('a start reads the state and the backlog, and a stop says how much is lost', async () => {
    const journal = openJournal((await full()).folder);
    journal.append([[3, 4], [5]], 'given');
    expect(await journal.opened).toEqual({ state: 'saved', isWhole: true });
    expect(recordsOf(await drain(journal, 'a'))).toEqual([1, 2, 3, 4, 5]);
    expect([problemOf(journal), journal.isUnsaved]).toEqual([expect.stringContaining('wait in memory'), true]);
    await drain(journal, 'b');
    journal.append([[6, 7]]);
    expect(await journal.close()).toBe(2);
  });

  test('with room again it saves all, and lets other programs read', async () => {
    const disk = await full();
    const { journal, inspectUntil } = await running(disk.folder);
    journal.append([[3]], 'given');
    await drain(journal, 'a');
    disk.free();
    await inspectUntil(() => !journal.problem);
    const backlog = new Database(join(disk.folder, 'test-1.db')).all('SELECT * FROM backlog');
    expect(backlog).toEqual([
      { reader: 'a', records: 0 },
      { reader: 'b', records: 3 },
    ]);
    expect(readdirSync(disk.folder).filter((name) => name.includes('damaged'))).toEqual([]);
  });
});
