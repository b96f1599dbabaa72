import { expect, test } from 'vitest';
import { RecipientQueue } from '../../collector/notify/recipient-queue.ts';
import { RefusedForGood } from '../../collector/notify/sender.ts';
import { asChange } from '../../collector/records/alarm-changes.ts';
import { alarmEvent } from '../support/alarms.js';
import { recordingLog } from '../support/files.js';
import { MINUTE, SECOND } from '../support/history.js';
import { openJournal, take } from '../support/journals.js';
import { range } from '../support/tanks.js';
import { VirtualClock } from '../support/virtual-clock.js';

/** `sent` holds the second at which each message went, and the number of notices in it. */
function queueRig(isPerson = true) {
  const clock = new VirtualClock();
  const journal = openJournal(undefined, { readers: ['recipient/duty', 'disk'], clock });
  const rig = { clock, sent: [] };
  const send = async (notices) => {
    if (rig.failure) throw rig.failure;
    rig.sent.push([Math.floor(clock.now() / SECOND), notices.length]);
  };
  rig.queue = new RecipientQueue(journal, { id: 'duty' }, { isPerson, send }, { clock, log: recordingLog() });
  // The disk takes real time, in which no virtual time may pass.
  const wait = (time) => take(journal, 'disk', { newestFirst: true, maxRecords: 1 }).then(() => clock.advance(time));
  rig.add = async (count, { alarm = 'a', state = 'active', ...more } = {}, apart = 0) => {
    for (const _ of range(count)) {
      journal.append([[asChange(alarmEvent(alarm, state, more))]]);
      if (apart) await wait(apart);
    }
    await wait(0);
  };
  return rig;
}

test('of a burst, the first goes alone and the rest at once as a digest', async () => {
  const { add, sent } = queueRig();
  await add(30);
  expect(sent).toEqual([
    [0, 1],
    [0, 29],
  ]);
});

test('a flood that goes on is a digest a minute, and ten quiet minutes end it', async () => {
  const { add, sent, clock } = queueRig();
  await add(100, {}, 1.1 * SECOND);
  await clock.advance(11 * MINUTE);
  await add(2);
  expect(sent).toEqual([
    ...range(11).map((number) => [Math.floor(1.1 * (number - 1)), 1]),
    [71, 54],
    [131, 35],
    [770, 1],
    [770, 1],
  ]);
});

test('a critical alarm does not wait for the next digest, nor a first alarm behind a flood of clearings', async () => {
  const { add, sent } = queueRig();
  await add(12, { state: 'cleared' }, SECOND);
  await add(1);
  expect(sent.at(-1)).toEqual([12, 2]);
  await add(3, {}, SECOND);
  await add(1, { priority: 'critical' });
  expect(sent.at(-1)).toEqual([15, 4]);
});

test('nor does a critical alarm wait behind more than a digest can hold', async () => {
  const { add, sent } = queueRig();
  await add(30);
  await add(450);
  await add(1, { priority: 'critical' });
  expect(sent.slice(2)).toEqual([
    [0, 200],
    [0, 200],
    [0, 51],
  ]);
});

test('a program gets every notice alone', async () => {
  const { add, sent } = queueRig(false);
  await add(30);
  expect(sent).toEqual(range(30).map(() => [0, 1]));
});

test('a refusal stands until something gets through, and refusing its own alarm does not raise that for ever', async () => {
  const rig = queueRig();
  const standingAfter = async (failure, alarm) => {
    rig.failure = failure;
    await rig.add(1, { alarm }, MINUTE);
    return rig.queue.standing.state;
  };
  const refused = new RefusedForGood('550');
  expect(await standingAfter(refused, 'a')).toBe('failing');
  expect(await standingAfter(undefined, 'recipient/duty')).toBe('sound');
  expect(await standingAfter(refused, 'recipient/duty')).toBe('sound');
});
