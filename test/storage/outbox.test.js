import { expect, onTestFinished, test } from 'vitest';
import { ClockMonitor } from '../../collector/time/clock-monitor.ts';
import { systemClock } from '../../collector/time/system-clock.ts';
import { Outbox } from '../../workers/bus/outbox.ts';
import { alarmEvent } from '../support/alarms.js';
import { temporaryFolder } from '../support/files.js';
import { recordsOf } from '../support/journals.js';
import { until } from '../support/processes.js';

const YEARS = 5 * 365 * 86_400_000;
const level = (value, more) => ({ time: Date.now(), quantity: 'level', value, ...more });

function outboxFor(store, clock = systemClock) {
  const assignment = { folder: temporaryFolder(), journal: { maxSize: 2 ** 30 } };
  const outbox = new Outbox(assignment, store, clock, new ClockMonitor(clock));
  onTestFinished(() => outbox.abandon());
  return outbox;
}

test('the watch gets only live readings, after their alarm events, and whatever the history does', async () => {
  const taken = [];
  let refusals = 2;
  const outbox = outboxFor(async (batch) => {
    if (batch.kind === 'packed') await new Promise(() => {});
    if (batch.kind === 'events' && refusals-- > 0) throw new Error('not now');
    taken.push(batch);
  });
  const [event, live] = [alarmEvent('high'), level(9100)];
  outbox.addEvents([event]);
  await outbox.keep([live, level(1, { source: 'archive' }), { time: 0, metrics: {} }]);
  await until(() => taken.length === 2);
  expect(taken).toMatchObject([
    { kind: 'events', entries: [{ records: [event] }] },
    { kind: 'live', entries: [{ records: [live] }], sentAt: expect.toSatisfy((time) => time >= live.time) },
  ]);
});

test('samples from both sides of a step are stored at their right times', async () => {
  let offset = 0;
  const clock = { ...systemClock, wall: () => Date.now() + offset, setting: () => ({ boot: 'first', offset }) };
  const stored = [];
  const outbox = outboxFor(
    async ({ kind, json }) => kind === 'packed' && stored.push(...recordsOf(JSON.parse(json).entries)),
    clock,
  );
  const time = Date.now();
  for (offset of [0, YEARS, 0]) outbox.addSamples([level(1, { time: time + offset })]);
  await until(() => stored.length === 3);
  expect(stored.map((reading) => reading.time)).toEqual([time, time, time]);
});
