import { expect, test } from 'vitest';
import { leakRows } from '../../collector/reports/leaks.ts';
import { DAY, HOUR, MINUTE } from '../../collector/time/duration.ts';
import { inEnglish } from '../../collector/words/phrase.ts';
import { stateOf } from '../../console/api/site-views.ts';
import { BOX, Depot, START } from '../support/depot.js';

const EVERY = 5 * MINUTE;

/** A tank of 20 L a millimetre, at a steady 15 °C, under a gauge that flickers by 0.1 mm. */
class SmallTank extends Depot {
  level = 2000;

  constructor(more) {
    const geometry = { ...BOX, length: 5000, width: 4000 };
    super({ tanks: [{ id: 'T1', source: 's1/1', product: 'diesel', geometry, ...more }] }, '5m');
  }

  run(hours, litresLostAnHour = 0) {
    for (let poll = 0; poll < (hours * HOUR) / EVERY; poll++) {
      this.level -= (litresLostAnHour * EVERY) / HOUR / 20;
      const flicker = 0.1 * (poll % 2);
      this.wait(EVERY).poll('s1', { level: this.level + flicker, temperature: 15, density: 840 });
    }
    return this;
  }

  /** The verdict, or why there is none. */
  get shown() {
    const leak = this.watch.leaks().get('T1');
    return leak.why ? inEnglish(leak.why) : leak.state;
  }

  rows(expected = ['T1']) {
    return leakRows(this.book().history, { from: START, to: this.time + 1 }, expected);
  }
}

test('a result is stored when the verdict changes and each day, and a restart adds none', () => {
  const depot = new SmallTank().run(20).start().run(20).run(10, 5);
  const [waiting, tight, again, leaking, ...others] = depot.rows(['T1', 'T2']);
  expect(waiting).toMatchObject({ verdict: 'untested', note: expect.stringMatching(/the aim is 0.76 L\/h/) });
  expect(tight).toMatchObject({ tank: 'T1', product: 'diesel', verdict: 'tight' });
  expect(tight.ruled_out).toBeLessThanOrEqual(0.76);
  expect(again).toMatchObject({ verdict: 'tight', time: tight.time + DAY });
  expect(leaking.verdict).toBe('leaking');
  expect(leaking.loss).toBeCloseTo(5, 0);
  expect(others).toMatchObject([{ tank: 'T2', verdict: 'untested', note: 'no result was stored in this period' }]);
  expect(depot.statesOf('leak/T1')).toEqual(['active']);
});

test("the API's state has each tank's verdict, or why it has none", () => {
  const depot = new SmallTank().run(1);
  const view = () => {
    const { watch, config, tanks } = depot;
    const known = { figures: watch.figuresByTank(), unwatched: new Map(), duties: new Map(), leaks: watch.leaks() };
    const status = () => ({ buses: [], stores: {}, alarms: [], activeAlarms: [], ...known });
    return stateOf({ config, tanks, status, ledger: watch.ledger, productOf: () => 'diesel' }).tanks[0].leak;
  };
  expect(view()).toMatchObject({ state: 'untested', reason: 'it has not yet stood still for long enough' });
  depot.run(19);
  expect(view()).toMatchObject({ state: 'tight', ruledOut: expect.any(Number), time: expect.stringMatching(/T19:/) });
  depot.wait(2 * HOUR);
  expect(view()).toMatchObject({ state: 'untested', cause: { code: 'leak_test_no_volume' } });
});

test('an idle tank that has lost product fast is not called tight until it has been refilled and tested', () => {
  const depot = new SmallTank({ state: 'idle' }).run(15);
  const seen = [depot.shown, depot.run(2, 600).shown, depot.start().run(20).shown];
  const lost = 'it lost product while idle, and has been neither refilled nor repaired since';
  expect(seen).toEqual(['tight', lost, lost]);
  expect([depot.run(1, -2000).run(1).shown, depot.run(22).shown]).toEqual([expect.stringMatching(/not yet/), 'tight']);
});

test('an open tank keeps its verdict through a dispatch', () => {
  expect(new SmallTank().run(15).run(2, 600).shown).toBe('tight');
});

test('a tank under repair is not tested, and begins afresh after it', async () => {
  const depot = new SmallTank().run(15);
  await depot.submit('state', { tank: 'T1', state: 'repair', comment: 'new float' });
  expect(depot.run(8, 5).shown).toBe('it is under repair');
  await depot.submit('state', { tank: 'T1', state: 'open' });
  expect([depot.run(1).shown, depot.run(15).shown]).toEqual([expect.stringMatching(/not yet/), 'tight']);
  expect(depot.rows().map(({ verdict }) => verdict)).not.toContain('leaking');
});

test('a tank whose test is off says so', () => {
  expect(new SmallTank({ leakDetection: false }).run(1).shown).toBe('leakDetection is off');
});
