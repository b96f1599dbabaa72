import { copyFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { AlarmStates } from '../../collector/alarms/alarm-states.ts';
import { ACTIONS } from '../../collector/records/alarm-changes.ts';
import { change, NOON, overwrite, PAGE, Store } from '../support/damaged-history.js';
import { temporaryFolder } from '../support/files.js';
import { smallDisk } from '../support/full-disk.js';
import { DAY, HOUR, reading } from '../support/history.js';
import { lacks } from '../support/processes.js';
import { ROOT } from '../support/tankwatch.js';

function recalled(store) {
  for (;;) {
    const result = store.recall();
    if (result) return result;
  }
}

function storeOf(source, folder = temporaryFolder()) {
  copyFileSync(source, join(folder, 'history.db'));
  return new Store(join(folder, 'history.db'));
}

function damaged(store) {
  overwrite(store.path, 0, Buffer.alloc(PAGE));
  return store;
}

const fixture = (release) => join(ROOT, 'test/fixtures', release, 'store/history.db');
const byAlarm = (states) => Object.fromEntries(states.map((state) => [state.event.alarm, state]));
const statesOf = (store) => byAlarm(recalled(store).alarms.map(({ state }) => state));

const RELEASES = Object.entries({
  'history-1': { high: { status: 'unacknowledged', event: { state: 'active', value: 9100 }, raised: { value: 9100 } } },
  'history-2': {
    high: { status: 'acknowledged', event: { state: 'active' }, by: { who: 'duty', comment: 'закрываю задвижку' } },
    'limit/Р-1/L': { status: 'out-of-service', event: { state: 'cleared' }, by: { who: 'duty' } },
  },
});

test.each(RELEASES)('recalls the alarms of the released %s, sound or damaged', (release, states) => {
  const sound = storeOf(fixture(release));
  expect(statesOf(sound)).toMatchObject(states);
  expect(recalled(sound).newestTime).toBeGreaterThan(NOON);
  expect(recalled(damaged(storeOf(fixture(release))))).toEqual(recalled(sound));
});

test.skipIf(lacks('tmpfs')).each(RELEASES)('recalls the released %s on a full disk, sound or damaged', (release) => {
  for (const prepare of [(store) => store, damaged]) {
    const disk = smallDisk(2);
    const store = prepare(storeOf(fixture(release), disk.folder));
    disk.fill();
    expect(recalled(store)).toEqual(recalled(storeOf(fixture(release))));
  }
});

test('gives the states that the changes left, whatever their times', () => {
  const step = fc.record({
    alarm: fc.constantFrom('a', 'b'),
    what: fc.constantFrom('active', 'active', 'cleared', ...Object.keys(ACTIONS)),
    time: fc.integer({ min: NOON, max: NOON + HOUR }),
  });
  const property = fc.property(fc.array(step, { maxLength: 40, size: 'max' }), (steps) => {
    let now = NOON;
    const states = new AlarmStates([{ id: 'b', suppressedBy: ['a'] }], { wall: () => now });
    const event = (id, alarm, state) => ({ id, alarm, state, priority: 'high', value: null, time: now, text: state });
    const records = states.report(event('first-a', 'a', 'active'), event('first-b', 'b', 'active'));
    for (const [index, { alarm, what, time }] of steps.entries()) {
      now = time;
      const action = { action: what, alarms: [alarm], who: 'duty', comment: `step ${index}`, duration: DAY };
      records.push(...(what in ACTIONS ? states.act(action) : states.report(event(`e${index}`, alarm, what))));
    }
    const store = new Store();
    store.store({ kind: 'alarms', records });
    expect(statesOf(store)).toEqual(byAlarm(states.all));
    expect(statesOf(damaged(store))).toEqual(byAlarm(states.all));
    store.close();
  });
  fc.assert(property, { seed: 11, numRuns: 20 });
});

test('leaves out what has long been normal, by the newest sample', () => {
  const store = new Store().add([reading(NOON - 9 * DAY, 2), reading(NOON, 1)]);
  const cleared = { state: 'cleared', change: 'cleared', status: 'normal' };
  const records = [
    change(1, { alarm: 'old', time: NOON - DAY - 1, ...cleared }),
    change(2, { alarm: 'recent', time: NOON - HOUR, ...cleared }),
    change(3, { alarm: 'standing', time: NOON - 99 * DAY }),
  ];
  store.store({ kind: 'alarms', records });
  for (const prepare of [() => store, () => store.sealed(), damaged]) {
    const { alarms, newestTime } = recalled(prepare(store));
    expect([alarms.map(({ latest }) => latest.id), newestTime]).toEqual([['change-2', 'change-3'], NOON]);
  }
});

test('is the same at every stage of a salvage', () => {
  const store = new Store().fill(100, { events: 5000 });
  store.store({
    kind: 'alarms',
    records: [change('ack', { change: 'acknowledged', status: 'acknowledged' }), change('other', { alarm: 'low' })],
  });
  const before = statesOf(store);
  damaged(store).file.mend();
  const stages = new Set();
  while (store.file.salvage.isPending) {
    const stored = store.file.use(({ database }) => database.value('SELECT count(*) FROM alarm_event'));
    if (!stages.has(stored)) expect(statesOf(store)).toEqual(before);
    stages.add(stored);
    store.file.use((writer) => store.file.salvage.restoreUntil(0, writer));
  }
  expect(stages.size).toBeGreaterThan(3);
});

test('gives nothing for a file that does not exist, and does not create it', () => {
  const folder = temporaryFolder();
  expect(recalled(new Store(join(folder, 'history.db')))).toEqual({ alarms: [] });
  expect(readdirSync(folder)).toEqual([]);
});
