import { describe, expect, test } from 'vitest';
import { loadTanks } from '../../collector/config/tank-tables.ts';
import { stockReport } from '../../collector/reports/stock.ts';
import { Watch } from '../../collector/watch/watch.ts';
import { Books, diesel, hours, rowOf } from '../support/books.js';
import { BOX, Depot, START } from '../support/depot.js';
import { DAY, HOUR, MINUTE } from '../support/history.js';

const near = (value, digits = 0) => expect.closeTo(value, digits);
const LARGER = { geometry: { ...BOX, length: 10_100 } };
const byLaboratory = (more) =>
  new Books(diesel({ inputs: { density: 'entered' }, ...more })).enter('T1', 'density', 840, 15);

describe('a new density', () => {
  const SOURCES = {
    entered: { start: byLaboratory, step: (depot) => depot.enter('T1', 'density', 835, 15), gauge: () => ({}) },
    "a gauge's": { start: () => new Books(diesel()), step: () => {}, gauge: (density) => ({ density }) },
  };

  // 59.88 m³ at 840 kg/m³ is 50.3 t. What leaves after the change weighs 835.
  describe.each(Object.keys(SOURCES))('that is %s', (source) => {
    test.each([
      ['just after', 1, 50_299],
      ['in', 0.5, 50_150],
    ])('%s a dispatch is a revaluation, and the dispatch keeps its mass', (_, share, mass) => {
      const { start, step, gauge } = SOURCES[source];
      const depot = start()
        .run(20, 0, gauge(840))
        .run(10, -598.8 * share, gauge(840));
      step(depot);
      depot.run(10, -598.8 * (1 - share), gauge(835)).run(20, 0, gauge(835));

      expect(depot.movements()).toMatchObject([{ kind: 'dispatch', volume: near(59.88, 2), mass: near(mass, -1) }]);
      const revaluation = near(-5 * (500 - 59.88 * share), -1);
      expect(depot.adjustments()).toEqual([['density', 'diesel', revaluation]]);
      expect(rowOf(depot.balance(), 'mass')).toMatchObject({ adjustments: revaluation, unexplained: near(0) });
    });
  });

  test('of a gauge that settles over many polls is not booked to the dispatch either', () => {
    const depot = new Books(diesel()).run(60, 0, { density: 840 });
    depot.run(25, -598.8, (minute) => ({ density: 840 - minute / 5 })).run(20, 0, { density: 835 });
    const perM3 = depot.movements()[0].mass / 59.88;
    expect(perM3).toBeGreaterThan(835);
    expect(perM3).toBeLessThan(840);
  });

  test.each([
    ['its noise', 0, (minute) => ({ density: 840 + 0.2 * Math.sin(minute ** 2) })],
    [
      'whole digits, as it warms',
      0,
      (minute) => ({ density: Math.round(840 - 0.035 * minute), temperature: 15 + minute / 20 }),
    ],
    ['a thermometer that jumps', 0, (minute) => ({ density: 840, temperature: minute < 20 ? 15 : 20 })],
    // 10 m³ at 780 come in each minute.
    ['a lighter receipt', 4000, (minute) => ({ density: (500 * 840 + 10 * minute * 780) / (500 + 10 * minute) })],
  ])('is not what a gauge shows through %s', (_, mm, gauge) => {
    const depot = new Books(diesel()).run(20, 0, { density: 840 }).run(40, mm, gauge).run(20, 0, gauge(40));
    expect(depot.adjustments()).toEqual([]);
    expect(depot.movements().map(({ mass }) => mass)).toEqual(mm ? [near(400 * 780, -2)] : []);
  });

  test('revalues a tank whose instrument gives its volume and mass', () => {
    const own = (density) => ({ volume: 500, density, mass: 500 * density });
    const depot = new Books(diesel({ geometry: undefined })).run(10, 0, own(840)).run(10, 0, own(835));
    depot.enter('T1', 'density', 845, 15).run(10, 0, own(835));
    expect(depot.adjustments().map((line) => line[2])).toEqual([near(-2500), near(5000)]);
    expect(rowOf(depot.balance(), 'mass')).toMatchObject({ closing: near(422_500), unexplained: near(0) });
  });

  test('is in the books although the thermometer was dead when it came', () => {
    const depot = byLaboratory().run(10).run(10, 0, { temperature: null }).enter('T1', 'density', 835, 15);
    depot.run(10, 0, { temperature: null }).run(10);
    expect(rowOf(depot.balance(), 'mass')).toMatchObject({ adjustments: near(-2500), unexplained: near(0) });
  });
});

describe("a laboratory's density", () => {
  const gauge = { density: 830 };
  const tested = async () => {
    const depot = new Books(diesel({ enteredValidFor: '2h' })).run(10, 0, gauge);
    const entry = await depot.submit('value', { tank: 'T1', input: 'density', value: '840', at: '15' });
    return [depot.run(10, 0, gauge), entry];
  };

  test.each([
    ['a receipt', (depot) => depot.run(10, 1000, gauge).run(10, 0, gauge).start()],
    ['its time is over', (depot) => depot.wait(2 * HOUR)],
    ['it is taken back', (depot, { id }) => depot.submit('cancel', { entry: id })],
  ])("holds against the gauge's until %s", async (_, end) => {
    const [depot, entry] = await tested();
    depot.run(10, -100, gauge).start().run(10, 0, gauge);
    expect(depot.figures().density).toMatchObject({ value: near(840, 3), basis: 'entered', quality: 'good' });
    await end(depot, entry);
    expect(depot.run(10, 0, gauge).figures().density).toMatchObject({ value: 830, quality: 'good' });
    expect(depot.adjustments().map((line) => Math.sign(line[2]))).toEqual([1, -1]);
    expect(rowOf(depot.balance(), 'mass').unexplained).toBeCloseTo(0, 0);
  });

  test('gives a mass to a tank that has no other density', async () => {
    const depot = new Books(diesel()).run(2);
    await depot.submit('value', { tank: 'T1', input: 'density', value: '840', at: '15' });
    expect(depot.run(1).values().mass).toBeCloseTo(420_000, 0);
    expect(
      depot
        .wait(8 * DAY)
        .run(1)
        .figures().mass.quality,
    ).toBe('uncertain');
  });

  test.each([
    [{ input: 'density', value: '480', at: '15' }, 'outside the refined range'],
    [{ input: 'density', value: '804', at: '15' }, 'would change from 840 to 804'],
    [{ input: 'water', value: '12000' }, 'only 10000 mm high'],
  ])('%j needs confirming', async (typed, doubt) => {
    const depot = byLaboratory({ inputs: { water: 'entered' } }).run(1);
    await expect(depot.submit('value', { tank: 'T1', ...typed })).rejects.toThrow(doubt);
    expect(await depot.submit('value', { tank: 'T1', ...typed, confirm: true })).toMatchObject({ confirmed: true });
  });
});

describe('a table 1 % larger', () => {
  const larger = diesel({ inputs: { density: 'entered' }, ...LARGER });
  const reload = (depot) => {
    const { config } = new Depot({ tanks: [larger] }, '1m');
    const options = { clock: depot.clock, hasWorkers: false, earlier: depot.watch };
    depot.config = config;
    depot.watch = new Watch({ ...config, tanks: loadTanks(config) }, options);
  };

  test.each([
    ['reload', reload],
    ['restart', (depot) => depot.refile(larger)],
    [
      'restart, after one at which the tank could not be used',
      (depot) => {
        depot.start((settings) => ({
          ...settings,
          tanks: [{ ...settings.tanks[0], unusable: { code: 'verbatim', values: ['no'] } }],
        }));
        depot.refile(larger);
      },
    ],
  ])('at a %s is a named adjustment, and no receipt', (_, change) => {
    const depot = byLaboratory().run(20);
    change(depot);
    depot.run(20).start().run(5);
    expect(depot.movements()).toEqual([]);
    expect(depot.balance().filter(({ adjustment }) => adjustment)).toMatchObject(
      Object.entries({ volume: 5, volume_15: 5, mass: 4200 }).map(([measure, amount]) => ({
        measure: `${measure}_adjustment`,
        adjustments: near(amount, 1),
        note: 'adjustment at 2026-01-01 00:20:00: a new geometry',
      })),
    );
    expect(rowOf(depot.balance(), 'mass')).toMatchObject({ receipts: 0, unexplained: near(0) });
  });

  test('leaves what moved while the collector was stopped a movement, by the new table', () => {
    const depot = byLaboratory().run(20).wait(HOUR).refile(larger);
    depot.level = 6000;
    expect(rowOf(depot.run(20).balance(), 'volume')).toMatchObject({ adjustments: 5, receipts: 101, unexplained: 0 });
  });

  test('is no movement while the water level is unknown either', () => {
    const [wet, dead] = [{ water_level: 1000 }, { water_level: null }];
    const depot = byLaboratory().run(10, 0, wet).run(10, 0, dead).refile(larger).run(10, 0, dead).run(10, 0, wet);
    expect([depot.movements(), depot.adjustments('volume')]).toEqual([[], [['table', 'diesel', 4]]]);
  });
});

describe('a change of product', () => {
  const petrol = diesel({ product: 'AI-92', inputs: { density: 'entered' } });
  const enterPetrol = (depot, more) => depot.submit('product', { tank: 'T1', product: 'AI-92', ...more });
  const drained = (more) => byLaboratory(more).run(20).run(20, -4900).run(2);

  test.each([
    ['an entry', enterPetrol],
    ['the site file', (depot) => depot.refile(petrol)],
  ])('by %s splits the period, and the old density lapses', async (_, change) => {
    const depot = drained();
    await change(depot);
    expect(depot.run(5).start().run(20, 3000).run(10).figures().mass).toMatchObject({
      product: 'AI-92',
      value: null,
      reason: 'density: none has been entered since the product changed',
    });
    depot.enter('T1', 'density', 740, 15).run(10);

    expect(depot.movements()).toMatchObject([
      { product: 'diesel', mass: near(490 * 840) },
      { product: 'AI-92', volume: near(300) },
    ]);
    const rows = depot.balance().filter(({ measure }) => measure === 'mass');
    const amounts = ({ opening, receipts, dispatches, adjustments, closing, unexplained }) =>
      [opening, receipts, dispatches, adjustments, closing, unexplained].map((kg) => Math.round(kg / 10) / 100 + 0);
    const [ofDiesel, ofPetrol] = [
      [420, 0, 411.6, -8.4, 0, 0],
      [0, 222, 0, 7.4, 229.4, 0],
    ];
    expect(rows.map((row) => [row.tank, row.product, amounts(row)])).toEqual([
      ['T1', 'diesel', ofDiesel],
      ['T1', 'AI-92', ofPetrol],
      ['(total)', 'diesel', ofDiesel],
      ['(total)', 'AI-92', ofPetrol],
    ]);
    expect(rows[1].note).toContain('valued at the nearest known one');
    expect(stockReport(depot.book(), START + 10 * MINUTE)[0]).toMatchObject({ product: 'diesel', mass: 420_000 });
    expect(stockReport(depot.book(), START + 45 * MINUTE)[0]).toEqual(expect.not.objectContaining({ mass: 8400 }));
  });

  test('in the middle of a receipt loses none of it', async () => {
    const depot = new Books(diesel()).run(10).run(5, 500);
    await enterPetrol(depot, { confirm: true });
    depot.run(15, 1500).run(10);
    expect(depot.movements()).toMatchObject([
      { product: 'diesel', volume: near(50) },
      { product: 'AI-92', volume: near(150) },
    ]);
    expect(depot.balance().flatMap(({ unexplained }) => unexplained ?? [])).toEqual([0, 0, 0, 0]);
  });

  test('that is taken back restores the product and its density', async () => {
    const depot = drained();
    const { id } = await enterPetrol(depot);
    await depot.run(5).submit('cancel', { entry: id });
    expect(depot.run(5).figures().mass).toMatchObject({ product: 'diesel', value: near(8400) });
    expect(rowOf(depot.balance(), 'mass')).toMatchObject({ adjustments: 0, closing: 8400, unexplained: near(0) });
  });

  test('holds until the site file names another product, and does not come back with the old one', async () => {
    const depot = drained();
    await enterPetrol(depot);
    const after = (product) =>
      depot
        .refile({ ...petrol, product })
        .start()
        .run(1)
        .figures().density;
    depot.enter('T1', 'density', 740, 15);
    expect(['diesel', 'AI-92', 'diesel'].map(after)).toMatchObject([
      { product: 'AI-92', value: near(740) },
      { product: 'AI-92', value: near(740) },
      { product: 'diesel', value: null },
    ]);
  });

  test("is in the alarms' texts, and brings its own group", async () => {
    const depot = drained({ productGroup: 'refined', limits: { H: 200 } });
    await depot.submit('product', { tank: 'T1', product: 'LPG' });
    depot.enter('T1', 'density', 540, 15).run(2, 200);
    expect(depot.events.at(-1).text).toMatch(/^Tank T1 \(LPG\): level/);
    expect(depot.values().mass).toBeCloseTo(30 * 540, 0);
  });

  test.each([
    [{ product: 'DIESEL' }, 'holds diesel already'],
    [{ product: 'AI-92' }, '50 % full'],
    [{ product: 'a/b', confirm: true }, 'without slashes'],
    [{ product: 'AI-92', group: 'petrol', confirm: true }, 'group: "petrol" is not known'],
  ])('to %j is not taken as it is', async (typed, cause) => {
    await expect(
      byLaboratory()
        .run(1)
        .submit('product', { tank: 'T1', ...typed }),
    ).rejects.toThrow(cause);
  });

  test('that an earlier release made splits the period too', () => {
    const depot = new Books(diesel())
      .run(90)
      .run(10, -1000)
      .run(20)
      .refile(diesel({ product: 'AI-92' }));
    depot.run(10).run(10, 500).run(40);
    depot.records = depot.records.filter(({ fact }) => !fact);
    expect(depot.balance(hours(0, 3)).slice(0, 2)).toMatchObject([
      { product: 'diesel', opening: 500, dispatches: 100, adjustments: -400, closing: 0, unexplained: 0 },
      { product: 'AI-92', opening: 0, receipts: 50, adjustments: 400, closing: 450, unexplained: 0 },
    ]);
  });
});
