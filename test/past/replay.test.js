import { expect, test } from 'vitest';
import { replayHistory } from '../../collector/past/replay.ts';
import { alarmTotals, replaySheet } from '../../collector/past/replay-sheets.ts';
import { BOX } from '../support/depot.js';
import { MINUTE } from '../support/history.js';
import { at, levels, minutesOf, PastSite, withContents } from '../support/past.js';

/** It passes 3000 mm at minute 100 and at 200, and is still emptying at the end. */
const DAY = [
  [0, 1000],
  [60, 1000],
  [120, 4000],
  [180, 4000],
  [220.5, 1975],
];
const briefly = (replayed) =>
  replaySheet(replayed).pages[0].map(({ time, alarm, state, kind, volume }) => [
    minutesOf(time),
    alarm ?? kind,
    state ?? Math.round(volume),
  ]);

test("delays run on the readings' time, the rows are in order, and the open movement is finished", async () => {
  const site = new PastSite(
    { limits: { H: 3000, delay: '5m', deadband: 100 } },
    { tanks: [{ id: 'T2', source: 's1/2', geometry: BOX }] },
  );
  const replayed = site.replay(levels(DAY).toReversed());
  expect(briefly(replayed)).toEqual([
    [60, 'receipt', 300],
    [105.5, 'limit/T1/H', 'active'],
    [122, 'stuck/T1', 'active'],
    [180, 'dispatch', 200],
    [180.5, 'stuck/T1', 'cleared'],
    [202, 'limit/T1/H', 'cleared'],
  ]);
  expect(replayed.absent).toEqual(['T2']);
  expect(alarmTotals(replayed)).toEqual([
    { tank: 'T1', alarm: 'limit/T1/H', raised: 1, activeFor: 96.5 * MINUTE, first: at(105.5), isStanding: false },
    { tank: 'T1', alarm: 'stuck/T1', raised: 1, activeFor: 58.5 * MINUTE, first: at(122), isStanding: false },
  ]);
  await site.import(levels(DAY));
  expect(briefly(replayHistory(site.farm, site.history, { from: 0, to: at(999) }, site.entries))).toEqual(
    briefly(replayed),
  );
});

test.each([0.5, 10])('a silence leaves the tank unwatched, but a reading every %s minutes does not', (every) => {
  const year = 365 * 24 * 60;
  const still = [
    [0, 1000],
    [2 * year, 1000],
  ];
  const readings = [...levels(still, { to: 100, every }), ...levels(still, { from: year, to: year + 100, every })];
  const [raised, cleared, ...others] = new PastSite().replay(readings).alarms;
  expect([raised, cleared, others]).toMatchObject([
    { state: 'active', tank: 'T1' },
    { state: 'cleared', time: at(year) },
    [],
  ]);
  // Three readings are missed.
  expect(minutesOf(raised.time) - (100 + 2 * every)).toSatisfy((late) => late >= 0 && late <= every);
});

test('a leak is found or not, by the leak rate that is tried', () => {
  // 100 L/h, under a steady thermometer.
  const losing = withContents(
    levels(
      [
        [0, 5000],
        [300, 4995],
      ],
      { every: 1 },
    ),
  );
  const alarmsAt = (leakRate) => new PastSite({ leakRate }).replay(losing).alarms;
  expect([alarmsAt(50), alarmsAt(500)]).toMatchObject([[{ alarm: 'leak/T1', value: 100 }], []]);
});

test('a dipped tank follows what was entered meanwhile', () => {
  const site = new PastSite({}, { tanks: [{ id: 'T2', source: 'entered', geometry: BOX, limits: { H: 3000 } }] });
  for (const [minute, value] of [
    [-5, 100],
    [20.25, 3500],
    [99, 0],
  ])
    site.enter({ time: at(minute), tank: 'T2', input: 'level', value });
  expect(briefly(site.replay(levels(DAY, { to: 30 })))).toEqual([[20.25, 'limit/T2/H', 'active']]);
});
