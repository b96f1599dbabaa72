import { cpSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { disk } from '../../collector/storage/disk.ts';
import { ClockMonitor } from '../../collector/time/clock-monitor.ts';
import { Outbox } from '../../workers/bus/outbox.ts';
import { alarmEvent } from '../support/alarms.js';
import { temporaryFolder } from '../support/files.js';
import { drain, openJournal, problemOf, recordsOf } from '../support/journals.js';
import { range } from '../support/tanks.js';
import { ROOT } from '../support/tankwatch.js';
import { VirtualClock } from '../support/virtual-clock.js';

const level = (value) => ({ time: value, quantity: 'level', value });
const never = () => new Promise(() => {});

/** Virtual time in which the disk answers at once. `calls` has what it was asked, and when. */
function quickDisk() {
  const [clock, calls, call] = [new VirtualClock(), [], disk.call.bind(disk)];
  const spy = vi.spyOn(disk, 'call').mockImplementation((name, file, ...values) => {
    const answer = call(name, file, ...values);
    calls.push({ name, journal: file.name, at: clock.now(), answer });
    return answer;
  });
  onTestFinished(() => spy.mockRestore());
  let answered = 0;
  const pass = async (time, step = 50) => {
    for (let left = time; left > 0; left -= step) {
      await clock.advance(step);
      while (answered < calls.length) {
        await calls[answered++].answer.catch(() => {});
        await clock.advance(0);
      }
    }
  };
  const timesOf = (name, journal) =>
    calls.filter((one) => one.name === name && one.journal === journal).map(({ at }) => at);
  return { clock, pass, timesOf };
}

function outboxOn(clock, store, folder = temporaryFolder()) {
  const outbox = new Outbox({ folder, journal: { maxSize: 2 ** 30 } }, store, clock, new ClockMonitor(clock));
  onTestFinished(() => outbox.abandon());
  return outbox;
}

/** A hub that takes everything, and notes what it is given for the history. */
function hubOn(clock) {
  const batches = [];
  const store = async ({ kind, json, isUrgent }) => {
    if (kind !== 'packed') return;
    batches.push({ at: clock.now(), isUrgent, values: recordsOf(JSON.parse(json).entries).map(({ value }) => value) });
  };
  return { batches, store };
}

/** A frame of SQLite's log ends a commit if its second word is set. */
function commitsIn(file) {
  const log = readFileSync(`${file}-wal`);
  const frame = 24 + log.readUInt32BE(8);
  const starts = Array.from({ length: (log.length - 32) / frame }, (_, index) => 32 + index * frame);
  return starts.filter((start) => log.readUInt32BE(start + 4) > 0).length;
}

/** What the next start would find after a kill. */
function survivors(folder, name, reader) {
  const copy = temporaryFolder();
  cpSync(folder, copy, { recursive: true });
  return drain(openJournal(copy, { name, readers: [reader] }), reader).then(recordsOf);
}

test('a sample is safe from a kill within a second, and from a power cut within six', async () => {
  const [{ clock, pass, timesOf }, folder] = [quickDisk(), temporaryFolder()];
  const outbox = outboxOn(clock, never, folder);
  await pass(20_500, 500);
  const readAt = clock.now();
  outbox.addSamples([level(1)]);
  await pass(900);
  expect(await survivors(folder, 'samples', 'hub')).toEqual([level(1)]);
  await pass(5000);
  expect(timesOf('syncJournal', 'samples').filter((at) => at > readAt)).toHaveLength(1);
});

test('a steady stream costs two commits a second, a sync in five and a batch in two, and all of it arrives', async () => {
  const [{ clock, pass, timesOf }, folder] = [quickDisk(), temporaryFolder()];
  const hub = hubOn(clock);
  const outbox = outboxOn(clock, hub.store, folder);
  await pass(20_000, 500);
  const before = commitsIn(join(folder, 'samples-1.db'));
  for (const value of range(100)) {
    outbox.addSamples([level(value)]);
    await pass(100);
  }
  expect(commitsIn(join(folder, 'samples-1.db')) - before).toBeLessThanOrEqual(20);
  expect(timesOf('syncJournal', 'samples').length).toBeLessThanOrEqual(2);
  await pass(3000);
  expect(hub.batches.length).toBeLessThanOrEqual(6);
  expect(hub.batches.flatMap(({ values }) => values)).toEqual(range(100));
});

test('workers that began at different moments send to the history together', async () => {
  const { clock, pass } = quickDisk();
  const hub = hubOn(clock);
  const older = { ...clock, now: () => clock.now() + 700 };
  const outboxes = [outboxOn(clock, hub.store), outboxOn(older, hub.store)];
  await pass(20_500, 500);
  for (const [index, outbox] of outboxes.entries()) {
    outbox.addSamples([level(index)]);
    await pass(500);
  }
  await pass(3000);
  const [first, second] = hub.batches;
  expect(second.at - first.at).toBeLessThan(200);
});

test('an alarm event, a backlog and a stop do not wait', async () => {
  const [{ clock, pass, timesOf }, folder] = [quickDisk(), temporaryFolder()];
  const hub = hubOn(clock);
  const outbox = outboxOn(clock, (batch) => (batch.kind === 'events' ? never() : hub.store(batch)), folder);
  await pass(20_500, 500);
  const event = alarmEvent('high');
  outbox.addEvents([event]);
  outbox.addSamples(range(1000).map(level));
  await pass(2, 1);
  expect([await survivors(folder, 'events', 'hub'), timesOf('syncJournal', 'events').length]).toEqual([[event], 1]);
  expect(hub.batches).toMatchObject([{ values: range(1000), isUrgent: false }]);
  outbox.addSamples([level(0)]);
  void outbox.close();
  await pass(2, 1);
  expect(hub.batches[1]).toMatchObject({ values: [0], isUrgent: true });
});

test('a file that is deleted between two inspections is begun again before the next commit', async () => {
  const [{ clock, pass }, folder] = [quickDisk(), temporaryFolder()];
  const journal = openJournal(folder, { clock, isStream: true });
  await pass(20_500, 500);
  rmSync(join(folder, 'test-1.db'));
  journal.append([[1]]);
  await pass(600);
  expect([problemOf(journal), await survivors(folder, 'test', 'a')]).toEqual([
    expect.stringContaining('begun again'),
    [1],
  ]);
});

test("a stream that has an earlier release's large pages is given small ones, once, quietly and whole", async () => {
  const [{ clock, pass }, folder] = [quickDisk(), temporaryFolder()];
  cpSync(`${ROOT}test/fixtures/journal-2/store/buses/north`, folder, { recursive: true });
  const waiting = await survivors(folder, 'samples', 'hub');
  const journal = openJournal(folder, { name: 'samples', readers: ['hub'], clock, isStream: true });
  await pass(4000, 500);
  const files = readdirSync(folder).filter((name) => /^samples.*(\.db|damaged)$/.test(name));
  expect([files, journal.problem]).toEqual([['samples-2.db'], undefined]);
  expect(readFileSync(join(folder, files[0])).readUInt16BE(16)).toBe(512);
  expect(waiting).toContainEqual(expect.objectContaining({ value: 9200 }));
  expect(recordsOf(await drain(journal, 'hub'))).toEqual(waiting);
});
