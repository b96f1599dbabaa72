/** Whatever a request needs of the disk, the hub goes on watching. */

import { mkdirSync, readdirSync, readFileSync, readlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { DEBIAN_PYTHON } from '../../scripts/debian-tools.js';
import { smallDisk } from '../support/full-disk.js';
import { lacks, Program, until } from '../support/processes.js';
import { oneTankSite } from '../support/site.js';
import { stalledDisk } from '../support/stalled-disk.js';
import { addUser, ROOT, tankwatch } from '../support/tankwatch.js';

const TANKS = [{ id: 'T1', source: 'u1/1', inputs: { density: 'entered' } }];
const ENTRY = { tank: 'T1', input: 'density', value: 840, at: 15 };
const QUESTIONS = ['trend?tank=T1&quantity=level', 'movements?tank=T1', 'alarms/history', 'history', 'reports/stock'];

const dataFile = (site, name) => join(site.folder, 'data', name);
const bearer = (token) => ({ authorization: `Bearer ${token}` });
const outcome = async (replying) => {
  const { status, headers, body } = await replying;
  await body.cancel();
  return `${status} ${headers.get('tankwatch-code') ?? 'done'}`;
};

/** The level rises, and both the recipient and the console hear of it. */
async function expectWatching(site, hub, headers) {
  site.level = 9100;
  await until(() => site.hook.statesOf('t1-high').includes('active'));
  const { alarms } = await (await hub.get('/api/state', { headers })).json();
  expect(alarms.map(({ alarm }) => alarm)).toContain('t1-high');
}

test.skipIf(lacks('cc'))(
  'while users.json stalls, those who were let in stay in, and nobody else gets in',
  async () => {
    const site = await oneTankSite();
    const headers = bearer(await addUser(site.save(), 'screen', { role: 'operator' }));
    await addUser(site.file, 'duty', { password: 'long enough' });
    const disk = stalledDisk(dataFile(site, 'users.json'));
    const hub = site.run({ env: disk.env });
    await hub.collecting();
    const stream = (await hub.get('/api/events', { headers })).body.pipeThrough(new TextDecoderStream()).getReader();

    disk.stall();
    await expectWatching(site, hub, headers);
    await until(async () => (await stream.read()).value.includes('"unacknowledged"'));
    const replies = [
      hub.get('/'),
      hub.get('/healthz'),
      hub.post('/api/alarms/actions', { action: 'acknowledge', alarms: ['t1-high'] }, headers),
      hub.post('/api/session', { name: 'duty', password: 'long enough' }),
      hub.get('/api/state'),
    ];
    expect(await Promise.all(replies.map(outcome))).toEqual([...Array(4).fill('200 done'), '401 login_needed']);

    await tankwatch('user', 'remove', 'screen', '--config', site.file);
    disk.release();
    await until(async () => (await hub.get('/api/state', { headers })).status === 401);
  },
);

test.skipIf(lacks('cc'))(
  'while the history stalls, questions are refused, and the report process dies with the hub',
  async () => {
    const site = await oneTankSite();
    const disk = stalledDisk(dataFile(site, 'history.db-wal'));
    const hub = site.run({ env: disk.env });
    await hub.collecting();
    const askAll = () => Promise.all(QUESTIONS.map((question) => outcome(hub.get(`/api/${question}`))));

    disk.stall();
    const asked = askAll();
    await expectWatching(site, hub);
    expect(await asked).toEqual(QUESTIONS.map(() => '503 query_stalled'));
    disk.release();
    await until(async () => (await askAll()).every((one) => one === '200 done'));

    const commandOf = (pid) => readFileSync(`/proc/${pid}/cmdline`, 'utf8');
    const reports = () =>
      readFileSync(`/proc/${hub.pid}/task/${hub.pid}/children`, 'utf8')
        .split(' ')
        .filter((pid) => pid && commandOf(pid).includes('report-process'));
    await until(() => reports().length === 0);
    const { pid, streams } = await until(() => {
      disk.release();
      const [pid] = reports();
      if (!pid) return void hub.get('/api/reports/stock').catch(() => {});
      disk.stall();
      return { pid, streams: [1, 2].map((stream) => readlinkSync(`/proc/${pid}/fd/${stream}`)) };
    });
    expect(streams).toEqual(['/dev/null', '/dev/null']);
    process.kill(hub.pid, 'SIGKILL');
    // One that has ended has no command, even before it is reaped.
    await until(() => !readdirSync('/proc').includes(pid) || commandOf(pid) === '');
  },
);

test('no reader of the history stays open between questions', async () => {
  const site = await oneTankSite();
  const hub = site.run();
  await hub.polls(3);
  const logsOpen = () =>
    readdirSync(`/proc/${hub.pid}/fd`).filter((fd) =>
      readlinkSync(`/proc/${hub.pid}/fd/${fd}`).endsWith('history.db-wal'),
    ).length;
  const before = await until(logsOpen);
  for (const question of QUESTIONS) expect(await outcome(hub.get(`/api/${question}`))).toBe('200 done');
  await until(() => logsOpen() <= before);
});

/** A reader of a write-ahead log waits only for these bytes of its index, which no SQL can hold while the hub runs. */
const LOCK_OUT_READERS = `import fcntl, signal, sys
index = open(sys.argv[1], 'r+b')
fcntl.lockf(index, fcntl.LOCK_EX, 8, 120)
print('locked', flush=True)
signal.pause()`;

test.skipIf(lacks('pymodbus'))('a locked history refuses questions and stops nothing else', async () => {
  const site = await oneTankSite();
  const hub = site.run();
  await hub.polls(3);
  const lock = new Program(DEBIAN_PYTHON, ['-c', LOCK_OUT_READERS, dataFile(site, 'history.db-shm')]);
  onTestFinished(() => lock.killGroup());
  await until(() => lock.stdout.includes('locked'));
  const asked = hub.get(`/api/${QUESTIONS[0]}`, { headers: { 'accept-language': 'ru' } });
  await expectWatching(site, hub);
  expect(await (await asked).text()).toMatch(/^(История не отвечает|не удаётся прочитать историю)/);
  await lock.killGroup();
  await until(async () => (await hub.get(`/api/${QUESTIONS[0]}`)).ok);
});

test.skipIf(lacks('cc', 'tmpfs'))('a value that cannot be stored is refused, with the cause', async () => {
  const disk = smallDisk();
  const site = await oneTankSite({ tanks: TANKS, dataDir: disk.folder });
  const file = join(disk.folder, 'entered.jsonl');
  const stalling = stalledDisk(file);
  const hub = site.run({ env: stalling.env });
  await hub.collecting();
  const enter = async () => {
    const reply = await hub.post('/api/entered', ENTRY, { 'accept-language': 'ru' });
    return `${reply.status} ${await reply.text()}`;
  };

  stalling.stall();
  expect(await enter()).toMatch(/^503 Диск не отвечает/);
  stalling.release();
  await until(async () => (await enter()).startsWith('200'));
  // To the end of a page, so that the next line needs room.
  writeFileSync(file, readFileSync(file, 'utf8').padEnd(2 ** 16, '\n'));
  await until(async () => {
    disk.fill();
    return (await enter()).startsWith('503 Значение не сохранено: на диске нет места');
  });
});

test.skipIf(lacks('setpriv'))('a value is not added to a file from which it could not be read', async () => {
  const site = await oneTankSite({ tanks: TANKS });
  mkdirSync(dataFile(site, ''));
  writeFileSync(dataFile(site, 'entered.jsonl'), '', { mode: 0o200 });
  const asAUser = process.getuid() === 0 ? ['--bounding-set=-dac_override,-dac_read_search'] : [];
  const enter = [`${ROOT}dist/cli/main.js`, 'enter', 'T1', 'density', '840', '--at', '15', '--config', site.save()];
  expect(await new Program('setpriv', [...asAUser, process.execPath, ...enter]).result()).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('EACCES'),
  });
});
