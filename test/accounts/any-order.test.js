import { expect, test } from 'vitest';
import { Random } from '../../simulator/random.ts';
import { Books, diesel } from '../support/books.js';
import { BOX, START } from '../support/depot.js';
import { MINUTE } from '../support/history.js';
import { range } from '../support/tanks.js';

const SEED = Number(process.env.SEED ?? 0);
const RUNS = Number(process.env.RUNS ?? 3);

test.each(range(RUNS))('whatever is changed whenever, any period of an exact gauge balances (%i)', async (run) => {
  const random = new Random(SEED + run);
  const pick = (choices) => choices[Math.floor(random.uniform() * choices.length)];
  let [filed, gauge] = [diesel(), { density: 840 }];
  const depot = new Books(filed).run(5, 0, gauge);
  const refile = (change) => {
    filed = { ...filed, ...change };
    // What turns back within the first polls after a start is never seen as a movement.
    depot.refile(filed).run(3, 0, gauge);
  };
  const towardsMiddle = () => pick([300, 700]) * (depot.level > 5000 + pick([-900, 900]) ? -1 : 1);
  const EVENTS = [
    () => depot.run(pick([4, 9]), towardsMiddle(), gauge),
    () => depot.run(pick([4, 9]), towardsMiddle(), gauge),
    () => depot.run(pick([4, 12]), 0, gauge),
    () => depot.enter('T1', 'density', pick([820, 830, 850]), 15),
    () => depot.submit('product', { tank: 'T1', product: pick(['diesel', 'jet']), confirm: true }),
    () => refile({ product: pick(['diesel', 'jet', 'fuel oil']) }),
    () => refile({ geometry: { ...BOX, length: pick([9900, 10_000, 10_200]) } }),
    () =>
      depot
        .run(4, 0, gauge)
        .wait(30 * MINUTE)
        .start()
        .run(5, 0, gauge),
    () => {
      gauge = { density: pick([825, 835, 845]) };
      depot.run(1, 0, gauge);
    },
  ];
  for (let count = 0; count < 30; count++) await pick(EVENTS)();
  depot.run(20, 0, gauge);

  const cuts = [0, ...range(3).map(() => random.uniform()), 1]
    .sort()
    .map((share) => START + share * (depot.time - START));
  for (const period of [
    { from: START, to: depot.time },
    ...range(4).map((n) => ({ from: cuts[n - 1], to: cuts[n] })),
  ]) {
    for (const { product, measure, unit, unexplained } of depot.balance(period).filter(({ closing }) => closing >= 0))
      expect(Math.abs(unexplained), `${product} ${measure}`).toBeLessThan(unit === 'kg' ? 100 : 0.1);
  }
});
