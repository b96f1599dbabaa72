import { expect, test } from 'vitest';
import { BOX } from '../support/depot.js';
import { at, levels, PastSite, withContents } from '../support/past.js';

/** 300 m³ come in from minute 60 to 120, and 100 m³ go out from 180 to 210. */
const DAY = [
  [0, 1000],
  [60, 1000],
  [120, 4000],
  [180, 4000],
  [210, 3000],
  [300, 3000],
];
const BOTH = [
  ['receipt', 300],
  ['dispatch', 100],
];

test('readings are stored with their figures and movements, and a second time changes nothing', async () => {
  const site = new PastSite({ limits: { HH: 3500 } });
  const readings = levels(DAY);
  expect((await site.import(readings.toReversed())).tally).toEqual({ new: 600, known: 0, contradicted: 0 });
  expect(site.rows()).toEqual(readings);
  expect(site.figures('volume')).toEqual(readings.map(({ value }, poll) => [poll / 2, expect.closeTo(value / 10, 3)]));
  expect([site.movements, site.rows({ what: 'alarms' })]).toEqual([BOTH, []]);

  const before = site.everything;
  // Not even under another site file.
  site.configure({ product: 'petrol', geometry: { ...BOX, width: 5000 } });
  readings[7].value += 1;
  expect((await site.import(readings)).tally).toEqual({ new: 0, known: 599, contradicted: 1 });
  expect(site.everything).toEqual(before);
});

test.each([
  [
    'in order',
    [
      [0, 90],
      [90, 195],
      [195, 300],
    ],
  ],
  [
    'backwards',
    [
      [195, 300],
      [90, 195],
      [0, 90],
    ],
  ],
  [
    'the middle last',
    [
      [0, 90],
      [195, 300],
      [90, 195],
    ],
  ],
  [
    'overlapping',
    [
      [0, 100],
      [70, 300],
    ],
  ],
])('files that cut movements in two give them whole: %s', async (_, parts) => {
  const site = new PastSite();
  for (const [from, to] of parts) await site.import(levels(DAY, { from, to }));
  expect([site.movements, site.figures('level').length]).toEqual([BOTH, 600]);
});

test('a movement that the file leaves open is booked as far as it goes, unless the collector follows it', async () => {
  const [site, collected] = [new PastSite(), new PastSite()];
  const readings = levels(DAY, { to: 90.5 });
  site.hasCollector = collected.hasCollector = true;
  await site.import(readings);
  collected.store.store({ kind: 'samples', entries: [{ run: 'r', seq: 1, records: readings }] });
  await collected.import(readings);
  expect([site.movements, collected.movements]).toEqual([[['receipt', 150]], []]);
});

test('readings far slower than the polls still give their movements, across files too', async () => {
  const site = new PastSite();
  const week = DAY.map(([minute, level]) => [24 * minute, level]);
  await site.import(levels(week, { to: 2160, every: 240 }));
  await site.import(levels(week, { from: 2160, every: 240 }));
  expect(site.movements).toEqual(BOTH);
});

test('an import that was killed after any chunk is completed by the next', async () => {
  const [first, second] = [levels(DAY, { to: 90 }), levels(DAY, { from: 90 })];
  const whole = new PastSite();
  for (const readings of [first, second]) await whole.import(readings);
  for (const chunks of [1, 2]) {
    const site = new PastSite();
    await site.import(first);
    await expect(site.import(second, { chunks })).rejects.toThrow('killed');
    await site.import(second);
    expect([site.movements, site.rows({ what: 'tanks', step: '1h' })]).toEqual([
      BOTH,
      whole.rows({ what: 'tanks', step: '1h' }),
    ]);
  }
});

test('a later file of temperatures completes the figures, and takes the density that stood at each time', async () => {
  const site = new PastSite({ inputs: { temperature: 'm1/1/value', density: 'entered' } });
  for (const [minute, value] of [
    [1, 800],
    [2, 850],
    [9, 900],
  ])
    site.enter({ time: at(minute), tank: 'T1', input: 'density', value, at: 15 });
  await site.import(levels(DAY, { to: 3, every: 1 }));
  expect(site.figures('mass')).toEqual([
    [0, null],
    [1, null],
    [2, null],
  ]);
  await site.import(
    levels(
      [
        [0, 15],
        [3, 15],
      ],
      { every: 1, device: 'm1', quantity: 'value', unit: '°C' },
    ),
  );
  expect(site.figures('mass')).toEqual([
    [0, null],
    [1, 80_000],
    [2, 85_000],
  ]);
});

test('water that only one of two sources knows of is no movement', async () => {
  const site = new PastSite();
  await site.import(withContents(levels(DAY, { from: 20, to: 40 })));
  await site.import(levels(DAY, { to: 140 }).filter(({ time }) => time < at(20) || time >= at(40)));
  expect(site.movements).toEqual([['receipt', 300]]);
});

test('readings that have expired count in their roll-ups once, however often they are imported', async () => {
  const site = new PastSite();
  await site.import(levels(DAY));
  site.expire(600);
  const before = site.everything;
  expect(before[0]).toEqual([]);
  await site.import(levels(DAY));
  site.expire(600);
  expect(site.everything).toEqual(before);
});
