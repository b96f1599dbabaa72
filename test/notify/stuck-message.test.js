import { expect, test } from 'vitest';
import { Declined, RefusedForGood } from '../../collector/notify/sender.ts';
import { MINUTE, SECOND } from '../support/history.js';
import { queueRig } from '../support/queue-rig.js';

const DECLINED = new Declined('500', { mayBeText: true });
const onBadText = (failure) => (notices) => notices.some(({ text }) => text.startsWith('bad')) && failure;
const givenUp = ({ log }) => log.lines.map((line) => /of alarm (\w+)/.exec(line)[1]);

test.each([true, false])(
  'messages that are never taken are passed, and in the end given up (person: %s)',
  async (isPerson) => {
    const rig = queueRig(isPerson);
    rig.failure = onBadText(DECLINED);
    await rig.add(1, { alarm: 'a', text: 'bad' });
    await rig.add(1, { alarm: 'b', text: 'bad too' });
    await rig.add(1, { alarm: 'c' });
    await rig.add(1, { alarm: 'c', state: 'cleared' }, 30 * SECOND);
    expect([rig.texts, givenUp(rig)]).toEqual([['c is active', 'c is cleared'], []]);
    await rig.clock.advance(MINUTE);
    expect([givenUp(rig), rig.queue.standing.state]).toEqual([['a'], 'failing']);
  },
);

test('a server that takes nothing for ten minutes loses nothing, and gets it all in order', async () => {
  const rig = queueRig(false);
  rig.failure = DECLINED;
  await rig.add(1, { alarm: 'a' });
  await rig.add(1, { alarm: 'a', state: 'cleared' });
  await rig.add(1, { alarm: 'b' }, 10 * MINUTE);
  rig.failure = undefined;
  await rig.clock.advance(10 * SECOND);
  expect([rig.texts, givenUp(rig)]).toEqual([['a is active', 'a is cleared', 'b is active'], []]);
});

test('an all-clear never overtakes its alarm, and is dropped if the next raising has overtaken it', async () => {
  const rig = queueRig(false);
  rig.failure = onBadText(DECLINED);
  await rig.add(1, { text: 'bad raising' });
  await rig.add(1, { state: 'cleared', text: 'end' }, 2 * MINUTE);
  expect(rig.texts).toEqual([]);
  rig.failure = (notices) => notices[0].text === 'end' && DECLINED;
  await rig.add(1, { text: 'again' }, 30 * SECOND);
  rig.failure = undefined;
  await rig.clock.advance(10 * SECOND);
  expect(rig.texts).toEqual(['bad raising', 'again']);
});

test.each([
  ['refused', new RefusedForGood('400', true)],
  ['declined', DECLINED],
])('one line that is %s does not cost its digest', async (_, failure) => {
  const rig = queueRig();
  await rig.add(12, { alarm: 'earlier' }, SECOND);
  rig.failure = onBadText(failure);
  for (const alarm of ['a', 'b', 'bad', 'c', 'd']) await rig.add(1, { alarm });
  await rig.clock.advance(5 * MINUTE);
  expect(rig.texts.slice(12)).toEqual(['a is active', 'b is active', 'c is active', 'd is active']);
  expect(givenUp(rig)).toEqual(['bad']);
});

test('tries that cost money grow rare, but a new alarm does not wait for the next', async () => {
  const rig = queueRig();
  rig.failure = onBadText(new Declined('no', { mayBeText: true, isCostly: true }));
  await rig.add(1, { text: 'bad' }, 321 * SECOND);
  // At 0, 5, 10, 20, 40, 80, 160 and 320 s.
  expect(rig.tries).toBe(8);
  await rig.add(1, { alarm: 'b' }, 6 * SECOND);
  expect(rig.texts).toEqual(['b is active']);
});
