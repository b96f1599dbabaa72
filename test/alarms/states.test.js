import fc from 'fast-check';
import { expect, test } from 'vitest';
import { AlarmStates } from '../../collector/alarms/alarm-states.ts';
import { alarmEvent } from '../support/alarms.js';
import { HOUR } from '../support/history.js';

/** The alarm `a`, which the alarm `cause` suppresses. */
function statesRig() {
  const clock = { time: 1000, wall: () => clock.time };
  const rig = { clock, states: new AlarmStates([{ id: 'a', suppressedBy: ['cause'] }], clock) };
  const act = (action, alarm = 'a') =>
    rig.states.act({ action, alarms: [alarm], who: 'duty', comment: 'why', duration: HOUR });
  rig.steps = {
    raise: () => rig.states.report(alarmEvent('a')),
    clear: () => rig.states.report(alarmEvent('a', 'cleared')),
    acknowledge: () => act('acknowledge'),
    shelve: () => act('shelve'),
    unshelve: () => act('unshelve'),
    remove: () => act('remove-from-service'),
    restore: () => act('return-to-service'),
    suppress: () => rig.states.report(alarmEvent('cause')),
    unsuppress: () => rig.states.report(alarmEvent('cause', 'cleared')),
    hideCause: () => act('remove-from-service', 'cause'),
    expire() {
      clock.time += HOUR;
      return rig.states.review();
    },
  };
  rig.steps.clear();
  rig.steps.unsuppress();
  rig.status = () => rig.states.all.find(({ event }) => event.alarm === 'a').status;
  return rig;
}

// The transitions of the state diagram of ISA-18.2.
test.each([
  ['raise acknowledge clear', 'unacknowledged acknowledged normal'],
  ['raise clear acknowledge', 'unacknowledged returned normal'],
  ['raise clear raise', 'unacknowledged returned unacknowledged'],
  ['raise acknowledge raise', 'unacknowledged acknowledged acknowledged'],
  ['acknowledge unshelve restore', 'normal normal normal'],
  ['shelve raise clear unshelve', 'shelved shelved shelved normal'],
  ['raise acknowledge shelve unshelve', 'unacknowledged acknowledged shelved unacknowledged'],
  ['raise shelve acknowledge expire', 'unacknowledged shelved shelved unacknowledged'],
  ['raise clear shelve expire', 'unacknowledged returned shelved normal'],
  ['remove raise expire shelve unshelve restore', 'out-of-service '.repeat(5).concat('unacknowledged')],
  ['shelve remove expire restore', 'shelved out-of-service out-of-service normal'],
  ['suppress raise clear', 'normal suppressed normal'],
  ['raise suppress unsuppress', 'unacknowledged suppressed unacknowledged'],
  ['suppress raise shelve expire', 'normal suppressed shelved suppressed'],
  ['suppress raise hideCause', 'normal suppressed unacknowledged'],
])('%s', (story, statuses) => {
  const { steps, status } = statesRig();
  expect(
    story
      .split(' ')
      .map((step) => steps[step]() && status())
      .join(' '),
  ).toBe(statuses);
});

test.each([
  ['a', 'cause'],
  ['cause', 'a'],
])('a suppressed alarm that comes and goes with its cause is never in view (%s, %s)', (...order) => {
  const { states } = statesRig();
  const changes = ['active', 'cleared'].flatMap((state) =>
    states.report(...order.map((alarm) => alarmEvent(alarm, state))),
  );
  expect(changes.filter(({ alarm }) => alarm === 'a').map(({ status }) => status)).toEqual(['suppressed', 'normal']);
});

test('an active alarm whose priority has been changed is raised afresh', () => {
  const { states, steps } = statesRig();
  steps.raise();
  steps.acknowledge();
  expect(states.report(alarmEvent('a', 'active', { priority: 'critical' }))).toMatchObject([
    { status: 'unacknowledged', priority: 'critical' },
  ]);
});

test('a change says who, when and why', () => {
  const { steps } = statesRig();
  steps.raise();
  expect(steps.shelve()).toMatchObject([
    { change: 'shelved', state: 'active', who: 'duty', comment: 'why', time: 1000, until: 1000 + HOUR },
  ]);
});

test.each([
  [{ action: 'shelve', duration: HOUR }, 'give the reason'],
  [{ action: 'remove-from-service' }, 'give the reason'],
  [{ action: 'shelve', comment: 'why' }, 'from 1s to 7d'],
  [{ action: 'shelve', comment: 'why', duration: 169 * HOUR }, 'from 1s to 7d'],
  [{ action: 'acknowledge', alarms: ['a', 'b'] }, 'there is no alarm "b"'],
])('%j is refused, and changes nothing', (action, message) => {
  const { states, steps, status } = statesRig();
  steps.raise();
  expect(() => states.act({ alarms: ['a'], who: 'duty', ...action })).toThrow(message);
  expect(status()).toBe('unacknowledged');
});

test.each([2 * HOUR, -HOUR])('a shelving keeps its length when the clock is set by %i ms', (step) => {
  const { states, clock, steps, status } = statesRig();
  steps.raise();
  steps.shelve();
  clock.time += step + HOUR - 1;
  states.shift(step);
  states.review();
  expect(status()).toBe('shelved');
  clock.time += 1;
  expect(states.review()).toMatchObject([{ change: 'unshelved', status: 'unacknowledged' }]);
});

test('whatever happens, an active alarm is never normal, and its changes tell its whole story in order', () => {
  const stories = fc.array(fc.constantFrom(...Object.keys(statesRig().steps)), { maxLength: 30 });
  const property = fc.property(stories, (story) => {
    const { steps, status } = statesRig();
    let [isActive, latest] = [false, { status: 'normal', recorded: 0 }];
    for (const step of story) {
      if (step === 'raise' || step === 'clear') isActive = step === 'raise';
      for (const change of steps[step]().filter(({ alarm }) => alarm === 'a')) {
        expect(change.recorded).toBeGreaterThan(latest.recorded);
        latest = change;
      }
      expect(status()).toBe(latest.status);
      expect(isActive ? ['normal', 'returned'] : ['unacknowledged', 'acknowledged', 'suppressed']).not.toContain(
        status(),
      );
    }
  });
  fc.assert(property, { seed: 182, numRuns: 200 });
});
