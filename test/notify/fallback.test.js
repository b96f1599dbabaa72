import { describe, expect, test } from 'vitest';
import { loadConfig } from '../../collector/config/load.ts';
import { Router } from '../../collector/notify/router.ts';
import { asChange } from '../../collector/records/alarm-changes.ts';
import { alarmEvent, NotifyingHub, twoTankConfig } from '../support/alarms.js';
import { configFile } from '../support/files.js';
import { until } from '../support/processes.js';
import { receiver } from '../support/site.js';
import { radarConfig } from '../support/tanks.js';

const hook = (id, { url }, more) => ({ id, webhook: { url }, ...more });
const story = ({ events }) => events.map(({ alarm, state, insteadOf = [] }) => [alarm, state, ...insteadOf].join(' '));
const NOWHERE = { url: 'http://127.0.0.1:1' };

test('a fallback gets only what its recipient fails to take, once, through restarts, and then its end', async () => {
  const [duty, spare] = [await receiver(), await receiver()];
  const hub = new NotifyingHub({
    recipients: [hook('duty', duty, { fallback: 'spare' }), hook('spare', spare, { standby: true })],
  });
  hub.report('taken');
  await until(() => duty.events.length === 1);
  duty.answer = () => 503;
  hub.report('a');
  await hub.restart();
  await until(() => spare.events.length === 1);
  hub.report('b');
  await until(() => spare.events.length === 2);
  await hub.restart();
  duty.answer = () => 204;
  await until(() => duty.events.length === 3);
  hub.report('taken', 'cleared');
  hub.report('a', 'cleared');
  await until(() => hub.alarmJournal.journal.isDelivered);
  expect(story(spare)).toEqual(['a active duty', 'b active duty', 'a cleared']);
  expect(story(duty)).toEqual(['taken active', 'a active', 'b active', 'taken cleared', 'a cleared']);
});

test('a refusal is handed over at once, along a chain, and never round a ring', async () => {
  const hooks = [await receiver(), await receiver(), await receiver()];
  for (const one of hooks) one.answer = () => 400;
  const recipients = hooks.map((one, index) =>
    hook(`r${index}`, one, { fallback: `r${(index + 1) % 3}`, standby: index > 0 }),
  );
  const hub = new NotifyingHub({ recipients });
  hub.report('a', 'active');
  await until(() => hooks[2].calls.length > 0 && hub.alarmJournal.journal.isDelivered);
  const paths = hooks.map(({ calls }) => calls.map(({ body }) => JSON.parse(body).insteadOf ?? []));
  expect(paths).toEqual([[[]], [['r0']], [['r0', 'r1']]]);
});

describe('what is handed over', () => {
  function rig(spare) {
    const config = twoTankConfig({
      recipients: [hook('duty', NOWHERE, { fallback: 'spare' }), hook('spare', NOWHERE, spare)],
    });
    const router = new Router(config, { wall: () => 0 });
    let time = 0;
    const waiting = [];
    return {
      report(state, more) {
        const notices = router.route(asChange(alarmEvent('a', state, { time: ++time, ...more })));
        waiting.push(...notices.filter(({ to }) => to.includes('duty')));
      },
      handOver: () => router.handOver(waiting, config.recipients[0]).map(({ state }) => state),
    };
  }

  test('is nothing that the fallback has had for itself', () => {
    const { report, handOver } = rig({});
    report('active');
    expect(handOver()).toEqual([]);
    report('cleared');
    expect(handOver()).toEqual([]);
  });

  test("passes the fallback's own filters, and goes once however many addresses fail", () => {
    const { report, handOver } = rig({ minPriority: 'critical', tanks: 'T2' });
    report('active');
    report('cleared');
    expect([handOver(), handOver()]).toEqual([['active', 'cleared'], []]);
  });

  test('is no all-clear of an alarm that the fallback knows to be back', () => {
    const { report, handOver } = rig({ minPriority: 'critical' });
    report('active');
    report('cleared');
    report('active', { priority: 'critical' });
    expect(handOver()).toEqual([]);
  });
});

test('a fallback must be another recipient, and a standby that nobody names is a warning', () => {
  const buses = [{ id: 'north', tcp: { host: '127.0.0.1' }, devices: [radarConfig(1)] }];
  const load = (more) => loadConfig(configFile({ buses, recipients: [hook('duty', NOWHERE, more)] }));
  expect(() => load({ fallback: 'dutty' })).toThrow('there is no recipient "dutty"');
  expect(() => load({ fallback: 'duty' })).toThrow('expected another recipient');
  expect(load({ standby: true }).warnings.join()).toContain("duty is nobody's fallback");
});
