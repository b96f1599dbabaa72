import { expect, test } from 'vitest';
import { describe } from '../../collector/ledger/describe.ts';
import { inEnglish } from '../../collector/words/phrase.ts';
import { HOUR } from '../support/history.js';
import { Pumping } from '../support/pumping.js';

const lines = ({ open }) =>
  open.map(({ heading, tank, alarm, what }) => [heading, alarm?.alarm ?? `${tank} ${inEnglish(what)}`]);

test('a hand-over records what is standing, shelved, out of service and in progress', async () => {
  const depot = new Pumping({ T2: {}, levels: [9600, 400], every: '30s' });
  depot.act('shelve', 'limit/T1/H', { comment: 'known', duration: HOUR });
  depot.act('remove-from-service', 'limit/T2/LL', { comment: 'being drained' });
  await depot.submit('plan', { tank: 'T2', operation: 'receipt', volume: '100' });
  // 10 m³ is 100 mm.
  depot.run(10, { T1: -30, T2: 60 });
  await expect(depot.submit('handover', { taker: 'night' })).rejects.toThrow('nobody has acknowledged: 2');

  depot.act('acknowledge', 'limit/T1/HH').act('acknowledge', 'limit/T2/L');
  const entry = await depot.submit('handover', { taker: 'night' });
  expect(lines(entry).sort()).toEqual([
    ['in-progress', 'T1 emptying at 30 m3/h, with no plan'],
    ['in-progress', 'T2 the receipt of 100 m3 has 90 m3 to go; T2 took 10 m3, level 500 mm'],
    ['out-of-service', 'limit/T2/LL'],
    ['shelved', 'limit/T1/H'],
    ['standing', 'limit/T1/HH'],
    ['standing', 'limit/T2/L'],
  ]);
  expect(entry.open.find(({ heading }) => heading === 'shelved')).toMatchObject({ who: 'engineer', comment: 'known' });
  expect(inEnglish(describe(entry))).toBe(
    'hand-over from operator to night; standing alarms: 2, shelved alarms: 1, alarms out of service: 1, movements in progress: 2',
  );
});

test('a repair speaks for its alarms, and a correction keeps what stood then', async () => {
  const depot = new Pumping({ levels: [400] });
  await depot.submit('state', { tank: 'T1', state: 'repair', comment: 'cleaning' });
  const first = await depot.run(1).submit('handover', { giver: 'day', taker: 'nigth' });
  expect(first.open).toMatchObject([{ heading: 'repair', tank: 'T1', who: 'operator', comment: 'cleaning' }]);

  await depot.submit('state', { tank: 'T1', state: 'auto' });
  const corrected = await depot.run(1).submit('handover', { taker: 'night', replaces: first.id });
  expect(corrected).toMatchObject({ giver: 'day', taker: 'night', when: first.time, open: first.open });
});

test('a hand-over to oneself is queried, and one with no collector running is refused', async () => {
  const depot = new Pumping();
  await expect(depot.submit('handover', { taker: 'Operator' })).rejects.toThrow(
    'both hands the shift over and takes it',
  );
  depot.openItems = () => undefined;
  await expect(depot.submit('handover', { taker: 'night' })).rejects.toThrow('only a running collector knows');
});
