import { expect, test } from 'vitest';
import { RefusedForGood } from '../../collector/notify/sender.ts';
import { MINUTE, SECOND } from '../support/history.js';
import { queueRig } from '../support/queue-rig.js';
import { range } from '../support/tanks.js';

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
