import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { packTankRecords } from '../../workers/hub/history-jobs.ts';
import { change, NOON } from '../support/damaged-history.js';
import { temporaryFolder } from '../support/files.js';
import { reading } from '../support/history.js';
import { lacks, Program, until } from '../support/processes.js';
import { stalledDisk } from '../support/stalled-disk.js';
import { ROOT } from '../support/tankwatch.js';

/** Built, as its thread's script must be. */
const CLIENT = `${ROOT}dist/workers/hub/history-client.js`;
const { HistoryClient } = await import(CLIENT);

test('creates nothing until it is given something to store', async () => {
  const folder = temporaryFolder();
  const client = new HistoryClient(join(folder, 'history.db'));
  await client.refuseNewerFormat();
  expect(await client.recall()).toEqual({ alarms: [] });
  await client.close();
  expect(readdirSync(folder)).toEqual([]);
});

test('goes on after its thread has died', async () => {
  const client = new HistoryClient(join(temporaryFolder(), 'history.db'));
  onTestFinished(() => client.close());
  await client.store({ kind: 'alarms', records: [change(1)] });
  await until(
    () => client.standing.state === 'sound' && client.thread.waitingFor === 0 && client.thread.worker.terminate(),
  );
  await client.store({ kind: 'samples', entries: [{ run: 'r', seq: 1, records: [reading(NOON, 1)] }] });
  expect(await client.recall()).toMatchObject({ alarms: [{ latest: { id: 'change-1' } }], newestTime: NOON });
});

test('jobs that come together share a commit, which an alarm change does not wait for', async () => {
  const client = new HistoryClient(join(temporaryFolder(), 'history.db'));
  onTestFinished(() => client.close());
  const call = vi.spyOn(client.thread, 'call');
  const figure = { time: NOON + 5, tank: 'T1', quantity: 'level', unit: 'mm', value: 1, quality: 'good' };
  const stored = [
    client.store({ kind: 'samples', entries: [{ run: 'r', seq: 1, records: [reading(NOON, 1)] }] }),
    client.storePacked(packTankRecords([{ run: 't', seq: 1, count: 1, json: JSON.stringify([figure]) }], false)),
    client.store({ kind: 'alarms', records: [change(1)] }),
  ];
  expect(call.mock.calls).toMatchObject([['store', expect.any(String), { length: 3 }]]);
  await Promise.all(stored);
  expect(await client.recall()).toMatchObject({ alarms: [{ latest: { id: 'change-1' } }], newestTime: NOON + 5 });
});

test.skipIf(lacks('cc'))('closes though its disk does not answer', async () => {
  const folder = temporaryFolder();
  const disk = stalledDisk(folder);
  disk.stall();
  const script = `import(process.argv[1]).then(async ({ HistoryClient }) => {
    const client = new HistoryClient(process.argv[2]);
    client.store({ kind: 'alarms', records: [] }).then(() => console.log('stored'));
    await client.close();
    console.log('closed');
  })`;
  const program = new Program(process.execPath, ['-e', script, CLIENT, join(folder, 'history.db')], { env: disk.env });
  onTestFinished(() => program.killGroup());
  expect(await until(() => program.stdout)).toBe('closed\n');
});
