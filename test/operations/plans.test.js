import { describe, expect, test } from 'vitest';
import { NeedsConfirming } from '../../collector/forms/read-form.ts';
import { describe as describeEntry } from '../../collector/ledger/describe.ts';
import { endedPlans, storedOperations } from '../../collector/reports/operations.ts';
import { ALWAYS } from '../../collector/storage/history/series.ts';
import { HOUR, MINUTE } from '../../collector/time/duration.ts';
import { Zone } from '../../collector/time/zone.ts';
import { inEnglish, worded } from '../../collector/words/phrase.ts';
import { BOX } from '../support/depot.js';
import { PUMP, Pumping } from '../support/pumping.js';

// Each tank holds 0.1 m³ a millimetre, and starts at 5000 mm. At 600 m³/h, a minute is 10 m³ and 100 mm.
const plan = (depot, typed) => depot.submit('plan', { tank: 'T1', operation: 'receipt', ...typed });
const progress = (depot) => depot.watch.operationsReport().plans[0];
const outcomes = (depot) => endedPlans(depot.book().history, ALWAYS);
const weighed = (options) => {
  const depot = new Pumping(options);
  depot.T1.also = { temperature: 15, density: 840 };
  return depot.run(1);
};

describe('a plan is refused', () => {
  /** A refusal changes nothing, so those tests share a depot. */
  let unchanged;

  test.each([
    [{ level: '9001' }, 'take tank T1 to 9001 mm, past its H of 9000 mm'],
    [{ volume: '410' }, 'take tank T1 to 9100 mm, past its H'],
    [{ operation: 'dispatch', mass: '386 400' }, 'take tank T1 to 400 mm, past its LL of 500 mm'],
    [{ operation: 'transfer', to: 'T2', volume: '200' }, 'take tank T2 to 9700 mm, past its HH of 9500 mm'],
    [{ operation: 'transfer', from: 'T2', level: '8500' }, 'take tank T2 to 4200 mm, past its LL of 4500 mm'],
  ])('past a limit, unless it has a reason: %o', async (typed, cause) => {
    const depot = weighed({ T2: { limits: { HH: 9500, LL: 4500 } }, levels: [5000, 7700] });
    await expect(plan(depot, { ...typed, confirm: true })).rejects.toThrow(cause);
    const entry = await plan(depot, { ...typed, override: 'the ship cannot wait' });
    expect(inEnglish(describeEntry(entry))).toContain('past a limit because: the ship cannot wait');
  });

  test('past a limit that an operator has moved', async () => {
    const depot = new Pumping();
    await depot.submit('limit', { tank: 'T1', limit: 'H', value: '8000' });
    await expect(plan(depot, { level: '8500' })).rejects.toThrow('past its H of 8000 mm');
  });

  test.each([
    [{ operation: 'dispatch', volume: '501' }, 'that is 501 m3, and tank T1 holds only 500 m3'],
    [{ volume: '501' }, 'tank T1 has room for only 500 m3'],
    [{ level: '10001' }, 'level: expected a number from 0 to 10000 mm'],
    [{ level: '4000' }, 'must lie above the level, and that of tank T1 is 5000 mm'],
    [{ operation: 'dispatch', level: '6000' }, 'must lie below the level'],
    [{ from: 'T2', volume: '10' }, 'tank T2 is under repair'],
    [{ to: 'T2', volume: '10' }, 'a receipt may have "from"'],
    [{ operation: 'transfer', to: 'T1', volume: '10' }, 'it must be another tank'],
    [{ operation: 'transfer', volume: '10' }, 'a transfer needs one of them'],
    [{}, 'exactly one target'],
    [{ level: '6000', volume: '100' }, 'exactly one target'],
    [{ volume: '0' }, 'volume: expected a number'],
    [{ volume: '10', warnAhead: '10' }, 'warnAhead: expected a time'],
    [{ volume: '10', lineFill: '3' }, 'lineFill goes with a transfer'],
  ])('outright: %o', async (typed, cause) => {
    unchanged ??= new Pumping({ T2: { state: 'repair' } });
    await expect(plan(unchanged, { ...typed, confirm: true, override: 'why not' })).rejects.toThrow(cause);
  });

  test('beside another on either tank, and so is a state that it rules out', async () => {
    const depot = new Pumping({ T2: {} });
    await expect(plan(depot, { tank: 'T2', mass: '1000' })).rejects.toThrow('tank T2 has no mass');
    const { id } = await plan(depot, { from: 'T2', volume: '100' });
    const cause = `tank T2 has a plan, entry ${id.slice(0, 8)}`;
    await expect(plan(depot, { tank: 'T2', volume: '10' })).rejects.toThrow(cause);
    await expect(depot.submit('state', { tank: 'T2', state: 'repair', comment: 'now' })).rejects.toThrow(cause);
  });

  test('until it is confirmed, if it mixes products, is tiny or cannot be checked', async () => {
    const depot = weighed({ T1: { product: 'diesel' }, T2: { product: 'diesel' } });
    await depot.submit('product', { tank: 'T2', product: 'petrol', confirm: true });
    const doubt = (typed) => plan(depot, typed).catch((error) => error instanceof NeedsConfirming && error.message);
    expect(await doubt({ from: 'T2', volume: '10' })).toContain('tank T2 holds petrol, and tank T1 holds diesel');
    expect(await doubt({ mass: '50' })).toContain('by less than 10 mm');
    depot.T1.shows = null;
    depot.run(1);
    expect(await doubt({ volume: '100' })).toContain('tank T1 has no level or volume to check the plan against');

    await plan(depot, { volume: '100', confirm: true });
    depot.T1.shows = undefined;
    depot.run(1).run(3, { T1: 600 }).run(1).start().run(1);
    expect(progress(depot).sides).toMatchObject([{ moved: { volume: expect.closeTo(30) }, isPartial: true }]);
  });
});

describe('a running plan', () => {
  test.each([
    [{ level: '7000' }, 600, 1000],
    [{ volume: '200' }, 600, 100],
    [{ operation: 'dispatch', mass: '168000' }, -600, 84_000],
  ])('shows its progress, warns once, and ends without more: %o', async (typed, flow, half) => {
    const depot = weighed();
    const { time: start } = await plan(depot, typed);
    depot.run(4, { T1: flow }).start().run(6, { T1: flow });
    const { sides, left, expectedEnd } = progress(depot);
    expect(sides[0].moved).toMatchObject({ volume: expect.closeTo(100), mass: expect.closeTo(84_000, 0) });
    expect([left, (expectedEnd - start) / MINUTE]).toEqual([expect.closeTo(half, 0), expect.closeTo(20, 1)]);

    depot.T1.ripple = 3;
    depot.run(10, { T1: flow }).start().run(10);
    expect([depot.raised, depot.active, progress(depot).expectedEnd]).toEqual([
      ['target/T1'],
      ['target/T1'],
      undefined,
    ]);
    expect(Math.abs(depot.course('target/T1')[0].time - start - 15 * MINUTE)).toBeLessThan(MINUTE);

    depot.T1.ripple = 0;
    const finish = await depot.run(2).submit('finish', { tank: 'T1' });
    expect(worded(describeEntry(finish), 'ru')).toMatch(/план завершён; T1 (принял|отдал) 200 м³, 168000 кг/);
    expect([depot.active, progress(depot)]).toEqual([[], undefined]);
    expect(outcomes(depot)).toMatchObject([{ status: 'finished', start, end: finish.time, left: expect.closeTo(0) }]);
  });

  test('alarms on overshoot, until a correction moves the target away', async () => {
    const depot = new Pumping();
    const { id } = await plan(depot, { volume: '100' });
    depot.run(10, { T1: 600 }).T1.ripple = 15;
    expect(depot.run(2).raised).toEqual(['target/T1']);
    depot.T1.ripple = 0;
    depot.run(1, { T1: 600 });
    expect(depot.told('overshoot/T1')).toEqual(['Tank T1: the receipt of 100 m3 has passed its target by 3.33 m3']);
    await plan(depot, { volume: '300', replaces: id });
    expect([depot.run(2, { T1: 600 }).active, progress(depot).left]).toEqual([[], expect.closeTo(170)]);
  });

  test('warns again if the flow was cut to a fraction after the first warning', async () => {
    const depot = new Pumping({ every: '30s' });
    await plan(depot, { volume: '100' });
    depot.run(6, { T1: 600 }).run(38, { T1: 60 });
    expect(depot.course('target/T1').map(({ state }) => state)).toEqual(['active', 'cleared', 'active']);
  });

  test('alarms on the wrong direction, until the level turns', async () => {
    const depot = new Pumping();
    await plan(depot, { volume: '300' });
    expect(depot.run(2, { T1: -60 }).run(1, { T1: -60 }).start().run(8).active).toEqual(['direction/T1']);
    expect(depot.run(2, { T1: 600 }).active).toEqual([]);
    expect(depot.run(1, { T1: -600 }).active).toEqual(['direction/T1']);
  });

  test('alarms on a level that stops short or never starts, unless the signal shows a pause', async () => {
    const [short, never, paused] = [new Pumping(), new Pumping(), new Pumping({ T1: { idleWhile: PUMP } })];
    for (const depot of [short, never, paused]) await plan(depot, { operation: 'dispatch', volume: '300' });
    expect(short.run(5, { T1: -600 }).run(1).active).toEqual([]);
    expect(short.run(2).told('stuck/T1')).toEqual([expect.stringContaining('the plan is short of its target')]);
    await short.submit('cancel', { entry: short.entered[0].id });
    expect([short.active, outcomes(short)]).toMatchObject([[], [{ status: 'cancelled', left: expect.closeTo(250) }]]);

    expect(never.run(10).start().step(HOUR).run(4).active).toEqual([]);
    expect(never.run(2).told('stuck/T1')).toEqual([expect.stringContaining('the plan has waited 15 min')]);

    paused.run(20).current = 30;
    paused.run(5, { T1: -600 }).current = 0;
    expect(paused.run(20).raised).toEqual([]);
  });

  test('is not misled by false echoes, a new density or a new table', async () => {
    const depot = weighed({ T1: { limits: undefined } });
    await plan(depot, { mass: '150000' });
    for (const shows of [0, 6500]) {
      depot.run(3, { T1: 600 }).T1.shows = shows;
      depot.run(0.5, { T1: 600 }).T1.shows = undefined;
    }
    depot.T1.also.density = 835;
    depot.run(1, { T1: 600 });
    const wider = (tank) => ({ ...tank, curve: { ...tank.curve, width: 1.01 * BOX.width } });
    depot.start((settings) => ({ ...settings, tanks: settings.tanks.map(wider) })).run(1, { T1: 600 });
    expect([depot.raised, progress(depot).sides[0].moved.mass]).toEqual([[], expect.closeTo(90 * 1.01 * 835, 0)]);
  });

  test('gets its full time to start, however long the tank has rested and whatever gap the readings have', async () => {
    const depot = new Pumping({ every: '30s' }).run(3, { T1: 600 }).run(65);
    await plan(depot, { volume: '300' });
    depot.run(1).time += 20 * MINUTE;
    depot.T1.level += 1000;
    expect(depot.run(3, { T1: 600 }).raised).toEqual([]);
  });

  test('goes on with the last density when that is lost, and alarms if it never had one', async () => {
    const [lost, never] = [weighed(), new Pumping({ T1: { inputs: { density: 'entered' } } })];
    for (const depot of [lost, never]) await plan(depot, { mass: '84000', confirm: true });
    lost.run(1, { T1: 600 }).T1.also.density = null;
    expect(lost.run(10, { T1: 600 }).active).toEqual(['overshoot/T1', 'target/T1']);
    expect(progress(lost)).toMatchObject({ left: expect.closeTo(-8400, 0), sides: [{ isUncertain: true }] });
    expect(never.run(1, { T1: 600 }).told('target/T1')).toEqual([expect.stringContaining('cannot be measured')]);
  });

  test('may be entered late, and taken up again after its finish', async () => {
    const depot = new Pumping().run(5, { T1: 600 });
    const { id } = await plan(depot, { volume: '300', when: '5m' });
    await expect(depot.run(1, { T1: 600 }).submit('finish', { tank: 'T1' })).rejects.toThrow('filling at 600 m3/h');
    const finish = await depot.submit('finish', { tank: 'T1', confirm: true });
    await expect(plan(depot, { volume: '200', replaces: id })).rejects.toThrow('that plan was finished');
    await depot.submit('finish', { tank: 'T1', confirm: true });
    await depot.submit('cancel', { entry: finish.id });
    expect([progress(depot.run(1, { T1: 600 })).left, outcomes(depot)]).toEqual([expect.closeTo(230), []]);
  });

  test("outlives the ledger's file, and is told from the stores while no collector runs", async () => {
    const depot = new Pumping({ T2: {} });
    await plan(depot, { tank: 'T2', volume: '100' });
    await depot.submit('finish', { tank: 'T2' });
    await depot.submit('finish', { tank: 'T2' });
    await plan(depot, { volume: '300' });
    depot.entered = [];
    depot.run(5, { T1: 600 }).start().run(3);
    expect(depot.watch.operationsReport().plans).toMatchObject([{ left: expect.closeTo(250) }]);
    const stores = { tanks: depot.tanks, ledger: depot.watch.ledger, history: depot.book().history };
    expect(storedOperations(stores, new Zone('UTC'), depot.time + HOUR)).toMatchObject({
      tanks: [{ duty: { why: 'plan' } }, { duty: { why: 'file' } }],
      plans: [{ left: expect.closeTo(250), sides: [{ asOf: depot.time - 5000 }] }],
    });
  });
});

describe('a transfer between tanks', () => {
  async function transfer(typed, options) {
    const depot = new Pumping({ T2: {}, every: '30s', ...options });
    await plan(depot, { operation: 'transfer', to: 'T2', volume: '390', ...typed });
    return depot;
  }

  test('agrees in spite of line fill, ripple, a cooler tank and gauges read at different moments', async () => {
    const depot = await transfer();
    depot.T1.ripple = 3;
    depot.T2.ripple = 3;
    depot.run(1.5, { T1: -600 }).run(20, { T1: -600, T2: 585 }).start().run(10, { T1: -600, T2: 585 });
    expect(depot.raised).toEqual([]);
  });

  test('alarms for both tanks when part goes astray, until it is finished', async () => {
    const depot = await transfer({ lineFill: '0' });
    depot.run(20, { T1: -600, T2: 480 }).start().run(2);
    expect(depot.course('imbalance/T1')).toMatchObject([
      { tanks: ['T1', 'T2'], text: expect.stringMatching(/it has given [\d.]+ m3, but tank T2 has taken [\d.]+ m3/) },
    ]);
    await depot.run(2).submit('finish', { tank: 'T2' });
    expect(depot.active).toEqual([]);
    expect(outcomes(depot)[0].sides.map(({ moved }) => moved.volume)).toEqual([
      expect.closeTo(200),
      expect.closeTo(160),
    ]);
  });

  test('allows for a long line that it is told of', async () => {
    const [told, untold] = [await transfer({ lineFill: '50' }), await transfer()];
    for (const depot of [told, untold]) depot.run(5, { T1: -600 }).run(5, { T1: -600, T2: 600 });
    expect([told.raised, untold.raised]).toEqual([[], ['imbalance/T1']]);
  });

  test('compares at 15 °C where both temperatures are known, which shows a smaller loss', async () => {
    const run = async (share) => {
      const inputs = { temperature: 'entered', density: 'entered' };
      const depot = new Pumping({ T1: { inputs }, T2: { inputs }, every: '10s' });
      depot.enter('T1', 'temperature', 45).enter('T2', 'temperature', 15);
      depot.enter('T1', 'density', 840, 15).enter('T2', 'density', 840, 15).run(1);
      await plan(depot, { operation: 'transfer', to: 'T2', volume: '390', lineFill: '0' });
      // Diesel shrinks by 2.55 % from 45 °C to 15 °C.
      return depot.run(30, { T1: -600, T2: 600 * 0.9745 * share }).raised;
    };
    expect([await run(1), await run(0.97)]).toEqual([[], ['imbalance/T1']]);
  });

  test('takes a dead gauge for no disagreement', async () => {
    const depot = await transfer();
    depot.run(3, { T1: -600, T2: 600 }).T2.shows = null;
    expect(depot.run(15, { T1: -600, T2: 600 }).raised).toEqual([expect.stringMatching(/^unwatched/)]);
  });
});
