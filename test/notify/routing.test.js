import { describe, expect, test } from 'vitest';
import { AlarmStates } from '../../collector/alarms/alarm-states.ts';
import { Router } from '../../collector/notify/router.ts';
import { alarmEvent, twoTankConfig } from '../support/alarms.js';
import { HOUR, MINUTE } from '../support/history.js';

/** Each method returns what it made due, such as "duty raised" or "chief escalation". It starts on a Friday. */
class Routing {
  time = Date.parse('2026-12-18T12:00:00+03:00');
  wall = () => this.time;
  states = new AlarmStates([], this);

  constructor(recipients, more) {
    const webhook = { url: 'http://127.0.0.1:9/' };
    this.config = twoTankConfig({
      recipients: Object.entries(recipients).map(([id, rules]) => ({ id, webhook, ...rules })),
      ...more,
    });
    this.router = new Router(this.config, this);
  }

  report(...event) {
    return this.#route(this.states.report(alarmEvent(...event)));
  }

  act(action) {
    return this.#route(this.states.act({ action, alarms: ['a'], who: 'duty', comment: 'why', duration: HOUR }));
  }

  wait(time, clockStep = 0) {
    this.time += time + clockStep;
    for (const part of [this.router, this.states]) part.shift(clockStep);
    const due = this.router.review((alarm) => this.states.judgedState(alarm));
    return [...this.#told(due), ...this.#route(this.states.review())];
  }

  restart() {
    const saved = JSON.parse(JSON.stringify(this.router.state));
    this.router = new Router(this.config, this);
    this.router.restore(saved);
  }

  #route(changes) {
    return this.#told(changes.flatMap((change) => this.router.route(change)));
  }

  #told(notices) {
    return notices.flatMap(({ to, notice, change }) => to.map((id) => `${id} ${notice ?? change}`));
  }
}

test.each([
  ['a', { priority: 'medium', tank: 'T1' }, 'all first'],
  ['a', { priority: 'critical', tank: 'T2', bus: 'north' }, 'all urgent second'],
  ['device/u1', { bus: 'north', device: 'u1' }, 'all urgent first'],
  ['line/south', { bus: 'south' }, 'all urgent second'],
  ['input/u2/1/level', { tank: 'T1' }, 'all urgent first second'],
  ['store/history', {}, 'all urgent first second'],
  ['gas', { bus: 'north', device: 'u1' }, 'all urgent'],
  ['store/influx', { priority: 'medium' }, 'all'],
])('%s %j goes to %s', (alarm, details, recipients) => {
  const routing = new Routing(
    { all: {}, urgent: { minPriority: 'high' }, first: { tanks: 'T1' }, second: { tanks: ['east'] } },
    { groups: [{ id: 'east', tanks: ['T2'] }] },
  );
  expect(routing.report(alarm, 'active', details)).toEqual(recipients.split(' ').map((id) => `${id} raised`));
});

test.each([
  ['2026-12-18T07:59', 'night'],
  ['2026-12-18T08:00', 'day'],
  ['2026-12-18T20:00', 'night friday'],
  ['2026-12-19T07:59', 'night friday weekend'],
  ['2026-12-20T12:00', 'weekend'],
])("at %s by the site's clock, %s is on duty", (time, recipients) => {
  const routing = new Routing({
    day: { hours: '08:00-20:00', days: ['mon', 'tue', 'wed', 'thu', 'fri'] },
    night: { hours: '20:00-08:00' },
    friday: { hours: '20:00-08:00', days: 'fri' },
    weekend: { days: ['sat', 'sun'] },
  });
  routing.time = Date.parse(`${time}+03:00`);
  expect(routing.report('a')).toEqual(recipients.split(' ').map((id) => `${id} raised`));
});

test('the next shift gets what is still unacknowledged, and whoever was told hears of the end', () => {
  const routing = new Routing({ day: { hours: '08:00-20:00' }, night: { hours: '20:00-08:00' } });
  expect([routing.report('a'), routing.wait(8 * HOUR), routing.report('a', 'cleared')]).toEqual([
    ['day raised'],
    ['night raised'],
    ['day cleared', 'night cleared'],
  ]);
});

test('reminders and escalation go on through a restart, and end with the acknowledgement', () => {
  const routing = new Routing({
    duty: { remindEvery: '10m', actions: true },
    chief: { escalateAfter: '15m' },
    head: { escalateAfter: '1h' },
  });
  expect([routing.report('a'), routing.wait(10 * MINUTE - 1), routing.wait(1)]).toEqual([
    ['duty raised'],
    [],
    ['duty reminder'],
  ]);
  routing.restart();
  expect([routing.wait(5 * MINUTE - 1), routing.wait(1), routing.wait(5 * MINUTE)]).toEqual([
    [],
    ['chief escalation'],
    ['duty reminder'],
  ]);
  expect([routing.act('acknowledge'), routing.wait(2 * HOUR)]).toEqual([['duty acknowledged'], []]);
  expect(routing.report('a', 'cleared')).toEqual(['duty cleared', 'chief cleared']);
});

test.each([HOUR, -HOUR])('setting the clock by %i ms neither hastens nor delays an escalation', (step) => {
  const routing = new Routing({ chief: { escalateAfter: '15m' } });
  expect([routing.report('a'), routing.wait(14 * MINUTE, step), routing.wait(MINUTE)]).toEqual([
    [],
    [],
    ['chief escalation'],
  ]);
});

test('a person whose address is corrected is told again', () => {
  const routing = new Routing({ duty: { webhook: undefined, telegram: { token: '1:a', chat: '41' } } });
  routing.report('a');
  routing.config.recipients[0].telegram.chat = '42';
  routing.restart();
  expect([routing.wait(1), routing.wait(HOUR)]).toEqual([['duty reminder'], []]);
});

test('a shelved alarm is told to nobody until its shelving ends', () => {
  const routing = new Routing({ duty: {} });
  routing.report('a', 'cleared');
  expect(
    [routing.act('shelve'), routing.report('a'), routing.report('a', 'cleared'), routing.report('a')].flat(),
  ).toEqual([]);
  expect([routing.wait(HOUR), routing.act('shelve'), routing.wait(HOUR)]).toEqual([
    ['duty unshelved'],
    [],
    ['duty reminder'],
  ]);
  expect([routing.act('shelve'), routing.report('a', 'cleared')]).toEqual([[], ['duty cleared']]);
});

describe('an alarm that comes and goes unanswered', () => {
  const chatter = (routing, times) =>
    Array.from({ length: times }, () => [
      routing.report('a'),
      routing.wait(2500),
      routing.report('a', 'cleared'),
      routing.wait(2500),
    ]).flat(2);
  const rig = () => new Routing({ chief: { escalateAfter: '8s' } });

  test('is escalated from its first raising, through a restart', () => {
    const routing = rig();
    expect(chatter(routing, 2)).toEqual([]);
    routing.restart();
    expect(chatter(routing, 1)).toEqual(['chief escalation', 'chief cleared']);
  });

  test.each([
    ['it is acknowledged', (routing) => routing.act('acknowledge')],
    ['it has stayed away for an hour', (routing) => routing.wait(HOUR)],
  ])('starts afresh when %s', (_, answer) => {
    const routing = rig();
    expect([chatter(routing, 2), answer(routing), chatter(routing, 2)].flat()).toEqual([]);
  });
});
