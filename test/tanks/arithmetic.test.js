import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { loadConfig } from '../../collector/config/load.ts';
import { known } from '../../collector/records/figures.ts';
import { stockColumns, stockReport } from '../../collector/reports/stock.ts';
import { tankLine } from '../../collector/storage/influx/lines.ts';
import { correct } from '../../collector/tanks/correction/correction.ts';
import { groupNamedBy } from '../../collector/tanks/product-groups.ts';
import { estimatedVapourDensity } from '../../collector/tanks/vapour.ts';
import { volumeAt } from '../../collector/tanks/volume-curve.ts';
import { Books, diesel, rowOf } from '../support/books.js';
import { configFile, temporaryFolder } from '../support/files.js';
import { DAY, MINUTE } from '../support/history.js';
import { strunaConfig } from '../support/tanks.js';

const near = (value, digits = 0) => expect.closeTo(value, digits);
const celsius = (fahrenheit) => (fahrenheit - 32) / 1.8;
const buses = [{ id: 'north', tcp: { host: '127.0.0.1', port: 502 }, devices: [strunaConfig()] }];
const load = (tank, site) => loadConfig(configFile({ buses, tanks: [diesel(tank)], ...site }));

describe('the ends of a horizontal tank', () => {
  const [INCH, GALLON] = [25.4, 0.003785411784];

  // D. Jones, "Calculating Tank Volume": 108 in across and 156 in long, at 36 and 84 in; then full. In US gallons.
  test.each([
    [{ shape: 'conical', depth: 42 * INCH }, [2041.192, 6180.541, 7296.981]],
    [{ shape: 'elliptical', depth: 42 * INCH }, [2380.957, 7103.445, 8407.392]],
    [{ shape: 'spherical', depth: 42 * INCH }, [2303.962, 6935.163, 8188.051]],
    [{ shape: 'torispherical', crownRadius: 108 * INCH, knuckleRadius: 6.48 * INCH }, [2028.627, 5939.898, 7069.995]],
  ])('%o hold what is published', (ends, gallons) => {
    const curve = { kind: 'horizontal', diameter: 108 * INCH, length: 156 * INCH, ends };
    const volumes = [0, 36, 84, 108].map((inches) => volumeAt(curve, inches * INCH) / GALLON);
    expect(volumes).toEqual([0, ...gallons].map((one) => near(one)));
  });

  test('that are cones with their tips cut off hold two frustums', () => {
    const ends = { shape: 'conical', depth: 400, tipDiameter: 1000 };
    const geometry = { shape: 'horizontal', diameter: 3000, length: 6000, ends };
    const frustum = (Math.PI * 0.4 * (1.5 ** 2 + 1.5 * 0.5 + 0.5 ** 2)) / 3;
    const { volume, percent_full } = new Books(diesel({ geometry })).poll('s1', { level: 1500 }).values();
    expect([volume, percent_full]).toEqual([near((Math.PI * 1.5 ** 2 * 6) / 2 + frustum, 3), 50]);
  });
});

describe('LPG', () => {
  const lpg = (density, densityTemperature, temperature) =>
    correct({ standard: 'R50.2.076', group: 'lpg', density, densityTemperature, temperature });

  // API MPMS 11.2.4, examples 24/1 to 24/9, with their inputs rounded as it prescribes.
  test.each([
    [0.3501, -48, 1.374174158511],
    [0.4, 25, 1.100764647588],
    [0.4515, 87.4, 0.932749411288],
    [0.4904, 185, 0.61594918693],
    [0.54, 155, 0.85107179969],
    [0.57, 3, 1.062314380669],
    [0.6, 110, 0.948465346003],
    [0.625, 170, 0.89381522496],
    [0.64, -12, 1.057304685863],
  ])('of relative density %d at %d °F has the factor %d, and is carried back', (gravity, fahrenheit, factor) => {
    const base = gravity * 999.016;
    expect(lpg(base, celsius(60), celsius(fahrenheit)).density / base).toBeCloseTo(factor, 8);
    expect(lpg(base * factor, celsius(fahrenheit), celsius(60)).density).toBeCloseTo(base, 5);
  });

  test.each([
    [[350, 15.6, 90], 'no_liquid'],
    [[540, 15, -47], 'temperature_not_covered'],
    [[750, 15, 15], 'density_not_covered'],
    [[300, 15, 15], 'density_not_covered'],
  ])('%o is refused as %s', (given, code) => expect(lpg(...given).outOfRange.code).toBe(code));

  const entered = (product, density, temperature, more, gauge) =>
    new Books(diesel({ product, ...more }))
      .enter('T1', 'density', density, 15)
      .poll('s1', { level: 1000, temperature, ...gauge })
      .figures();

  // Trade tables give 583 kg/m³ at −20 °C for the mixture that has 543 at 15 °C.
  test.each(['LPG', 'ПБТ'])('named %s and entered as 540 kg/m³ at 15 °C is denser at −20 °C', (product) => {
    const { density, mass, vapour_mass } = entered(product, 540, -20);
    expect(Math.abs(density.value - 582)).toBeLessThan(3);
    expect([density.quality, mass.value, vapour_mass]).toEqual(['good', near(100 * density.value), undefined]);
  });

  test.each(['ethanol', 'AdBlue', 'тосол'])('%s is not corrected, and so is uncertain when it is colder', (product) => {
    expect(entered(product, 1090, 16).mass).toMatchObject({ value: 109_000, quality: 'good' });
    const { mass, volume_15 } = entered(product, 1090, -5);
    expect([mass.value, mass.quality, volume_15]).toEqual([109_000, 'uncertain', undefined]);
  });

  test("has its vapour weighed by the gauge's density of it, in the whole tank", () => {
    const figures = entered('СУГ', 540, 15, { vapour: true, capacity: 850 }, { vapour_density: 11 });
    expect(figures.vapour_mass).toMatchObject({ value: 9900, quality: 'good' });
    expect([figures.mass.value, figures.total_mass.value]).toEqual([54_000, 63_900]);
  });

  test("is received as its waybill's mass, of liquid and vapour together", async () => {
    const gauge = { density: 540, vapour_density: 10 };
    const depot = new Books(diesel({ product: 'СУГ', vapour: true }));
    depot.run(20, 0, gauge).run(10, 1000, gauge).run(20, 0, gauge);
    // 100 m³ of liquid have come, and as much vapour has condensed.
    await depot.submit('ticket', { tank: 'T1', direction: 'receipt', number: '1', mass: '53000', confirm: true });
    expect(rowOf(depot.balance(), 'total_mass')).toMatchObject({
      receipts: near(53_000),
      book_receipts: near(53_000),
      unexplained: near(0),
    });
  });

  test('has it estimated without that, and marked', () => {
    const { vapour_mass, total_mass, mass } = entered('СУГ', 540, 15, { vapour: true });
    expect([vapour_mass.quality, total_mass.quality, mass.quality]).toEqual(['uncertain', 'uncertain', 'good']);
    // Each pure gas boils at 101.325 kPa. Its vapour is then a few per cent denser than an ideal gas.
    for (const [liquid, boiling, molarMass] of [
      [507, -42.1, 44.1],
      [585, -0.5, 58.12],
    ]) {
      const ideal = (101.325 * molarMass) / (8.314 * (boiling + 273.15));
      const ratio = estimatedVapourDensity(known(liquid), known(boiling)).value / ideal;
      expect(Math.abs(ratio - 1.04)).toBeLessThan(0.025);
    }
  });
});

describe("a product's name", () => {
  test.each([
    ['lpg', 'ПБТ,СПБТ,ПБА,ПА,БТ,ШФЛУ,Пропан-бутан,autogas'],
    ['other', 'ethanol,AdBlue,Метанол,бутанол,спирт,МТБЭ,Diesel exhaust fluid,масло подсолнечное,propylene glycol'],
    ['refined', 'АИ-92-К5,AI-95,А-76,ДТ-З,ДТЛ,ТС-1,Jet A-1,М-100,бензин с этанолом,печное топливо'],
    ['lubricant', 'масло М-10Г2к,engine oil'],
    [undefined, 'Партия 7,X'],
  ])('gives the group %s: %s', (group, names) => {
    for (const name of names.split(',')) expect([name, groupNamedBy(name)]).toEqual([name, group]);
  });

  test('that says nothing is warned of, until the group is given', () => {
    const about = (tank) => load(tank).warnings.filter((line) => line.includes('productGroup'));
    expect(about({ product: 'Зета' })).toEqual([expect.stringContaining('"Зета" is no name that Tankwatch knows')]);
    expect(about({ product: 'Зета', productGroup: 'refined' })).toEqual([]);
  });

  test('that says nothing needs confirming in an entry', async () => {
    const change = (more) => new Books(diesel()).submit('product', { tank: 'T1', product: 'Зета', ...more });
    await expect(change()).rejects.toThrow('no name that Tankwatch knows');
    expect(await change({ group: 'other' })).toMatchObject({ group: 'other' });
  });

  test('that is newly known leaves a site file valid', () => {
    const alarms = [{ id: 'much', tank: 'T1', quantity: 'volume_15', above: 900 }];
    expect(load({ product: 'ethanol' }, { alarms }).config.alarms).toHaveLength(1);
  });
});

describe('net mass and weight in air', () => {
  const GAUGE = { density: 840 };
  const asking = (more) => new Books(diesel({ sedimentAndWater: 0.5, weightInAir: true, ...more }));

  test('are only for a tank that asks', async () => {
    const depot = new Books(diesel()).run(1, 0, GAUGE);
    expect(Object.keys(depot.values()).filter((name) => /mass|sediment|roof/.test(name))).toEqual(['mass']);
    expect(stockColumns(stockReport(depot.book(), depot.time)).at(-1)).toBe('note');
    await expect(depot.submit('value', { tank: 'T1', input: 'sediment', value: '1' })).rejects.toThrow(
      'sedimentAndWater',
    );
  });

  test('reach the stock and InfluxDB, and leave the stock when they are no longer asked for', () => {
    const depot = asking().run(2, 0, GAUGE);
    const expected = { mass: 420_000, net_mass: 417_900, mass_in_air: 500 * (840 - 1.1) };
    expect(tankLine(depot.figures().net_mass)).toMatch(/quantity=net_mass,.*value=417900 /);
    const rows = stockReport(depot.book(), depot.time);
    expect(rows).toMatchObject([expected, expected]);
    expect(stockColumns(rows).slice(-2)).toEqual(['net_mass', 'mass_in_air']);
    depot.refile(diesel()).run(2, 0, GAUGE);
    expect(stockReport(depot.book(), depot.time)[0].net_mass).toBeUndefined();
  });

  test("balance, with the laboratory's result as an adjustment of the net mass alone", async () => {
    const depot = asking().run(20, 0, GAUGE).run(10, -1000, GAUGE).run(20, 0, GAUGE);
    await depot.submit('value', { tank: 'T1', input: 'sediment', value: '0,125' });
    depot.run(5, 0, GAUGE);
    const rows = depot.balance();
    expect(rowOf(rows, 'net_mass')).toMatchObject({
      dispatches: near(84_000 * 0.995),
      adjustments: near(336_000 * 0.00375),
      unexplained: near(0),
    });
    expect(rowOf(rows, 'mass_in_air')).toMatchObject({
      dispatches: near(83_890),
      adjustments: 0,
      unexplained: near(0),
    });
    expect(depot.adjustments('net_mass')).toEqual([['sediment', 'diesel', near(1260)]]);
  });

  test("rest on a laboratory's result only while it is fresh, and of this product", async () => {
    const depot = asking({ sedimentAndWater: 'entered' }).run(1, 0, GAUGE);
    const quality = () => depot.run(1, 0, GAUGE).figures().net_mass.quality;
    expect(quality()).toBe('bad');
    depot.enter('T1', 'sediment', 1);
    expect(quality()).toBe('good');
    depot.wait(8 * DAY);
    expect(quality()).toBe('uncertain');
    await depot.submit('product', { tank: 'T1', product: 'crude', confirm: true });
    expect(quality()).toBe('bad');
  });
});

describe('a floating roof', () => {
  /** At 840 kg/m³ it displaces 5 m³, which is 50 mm of the tank. */
  const ROOF = { mass: 4200, criticalZone: { from: 1800, to: 2000 } };
  const GAUGE = { density: 840 };
  const roofed = (more) => new Books(diesel({ roof: ROOF, ...more }));

  /** The real pontoon covers nine tenths of the surface, and lifts from 1870 mm. */
  function levelOf(volume) {
    const ring = 50 / 0.9;
    const over = volume - 187;
    return over <= 0 ? 10 * volume : over < ring / 100 ? 1870 + 100 * over : 10 * (volume + 5);
  }

  function hold(depot, minutes, volumeAt, gauge = () => GAUGE) {
    for (let minute = 1; minute <= minutes; minute++)
      depot.poll('s1', { level: levelOf(volumeAt(minute)), temperature: 15, ...gauge(minute) }).wait(MINUTE);
    return depot;
  }

  test("a roof that the table ignores displaces what API MPMS 12.1.1's example says", () => {
    const BARREL = 0.158987294928;
    // 40 °API at 84 °F, where the factor is 0.9879.
    const density = ((999.016 * 141.5) / (131.5 + 40)) * 0.9879;
    const geometry = { shape: 'vertical', diameter: 60_000, height: 15_000 };
    const depot = roofed({ geometry, roof: { ...ROOF, mass: 1_215_000 * 0.45359237 } });
    const { roof_volume, total_volume, volume } = depot.poll('s1', { level: 9000, density }).values();
    expect(roof_volume / BARREL).toBeCloseTo(4257.0, 1);
    expect(volume).toBeCloseTo(total_volume - roof_volume, 3);
  });

  test.each([
    [840, 500 + 4200 / 750 - 4200 / 840],
    [750, 500],
    [700, 500 + 4200 / 750 - 4200 / 700],
  ])('a table that has taken the roof off at 750 kg/m³ is adjusted at %d', (density, volume) => {
    const table = join(temporaryFolder(), 'table.csv');
    writeFileSync(table, 'level mm,volume m3\n0,0\n5000,500\n10000,1000\n');
    const depot = roofed({ geometry: undefined, table, roof: { ...ROOF, tableDensity: 750 } });
    expect(depot.poll('s1', { level: 5000, density }).values().volume).toBeCloseTo(volume, 5);
  });

  test.each([
    [1800, GAUGE, 180, undefined],
    [1000, { density: null }, 100, undefined],
    [1900, GAUGE, 187.5, 'roof_in_critical_zone'],
    [2000, GAUGE, 195, undefined],
    [3000, { density: null }, 300 - 4200 / 800, 'roof_without_density'],
  ])('at %d mm with %o the volume is %d, and the doubt %s', (level, gauge, value, doubt) => {
    const { volume, room } = roofed()
      .poll('s1', { level, ...gauge })
      .figures();
    expect([volume.value, volume.quality, volume.cause?.code]).toEqual([value, doubt ? 'uncertain' : 'good', doubt]);
    expect(room).toMatchObject({ value: 1000 - level / 10, quality: 'good' });
  });

  test.each([
    ['as it is', ROOF, GAUGE],
    ['too narrow', { ...ROOF, criticalZone: { from: 1870, to: 1880 } }, GAUGE],
    ['as it is, and no density', ROOF, { density: null }],
  ])('lifting and landing the roof is one receipt and one dispatch, with the zone given %s', (_, roof, gauge) => {
    const depot = roofed({ roof });
    const steps = [
      [20, () => 150],
      [100, (minute) => 150 + minute],
      [20, () => 250],
      [100, (minute) => 250 - minute],
      [20, () => 150],
    ];
    for (const [minutes, volume] of steps) hold(depot, minutes, volume, () => gauge);
    const volume = near(100, gauge.density ? 2 : 0);
    expect(depot.movements()).toMatchObject([
      { kind: 'receipt', volume },
      { kind: 'dispatch', volume },
    ]);
  });

  test('a zone that is too narrow to lift the roof is uncertain above its top too', () => {
    const depot = roofed({ roof: { ...ROOF, criticalZone: { from: 1870, to: 1880 } } });
    const qualityAt = (level) => depot.poll('s1', { level, ...GAUGE }).figures().volume.quality;
    expect([1900, 1921].map(qualityAt)).toEqual(['uncertain', 'good']);
  });

  test('warming while the roof is half afloat is no movement, no leak and no alarm', () => {
    const depot = roofed({ state: 'idle' });
    const warmth = (minute) => 1.5 * Math.sin((2 * Math.PI * minute) / 360);
    const volume = (minute) => 187.28 * (1 + 0.00085 * warmth(minute));
    hold(depot, 360, volume, (minute) => ({ temperature: 15 + warmth(minute), density: 840 - 0.71 * warmth(minute) }));
    expect(depot.records.filter(({ quantity, value }) => quantity === 'moving' && value !== 0)).toEqual([]);
    expect(depot.events.filter(({ state }) => state === 'active')).toEqual([]);
    expect(depot.watch.leaks().get('T1').state).toBe('untested');
  });

  test('a density that fails, returns and is replaced moves nothing, however heavy the roof', () => {
    const depot = roofed({ roof: { mass: 84_000, criticalZone: { from: 1000, to: 2500 } } });
    depot.run(30, 0, GAUGE).run(30, 0, { density: null }).run(30, 0, GAUGE);
    depot.enter('T1', 'density', 800, 15).run(30, 0, GAUGE);
    expect(depot.movements()).toEqual([]);
    expect(depot.adjustments('volume')).toEqual([['density', 'diesel', near(-5, 3)]]);
    expect(rowOf(depot.balance(), 'mass').unexplained).toBeCloseTo(0, 0);
  });

  test('a roof that is added to the site file is an adjustment', () => {
    const depot = new Books(diesel()).run(30, 0, GAUGE);
    depot.refile(diesel({ roof: ROOF })).run(30, 0, GAUGE);
    expect(depot.movements()).toEqual([]);
    expect(depot.adjustments()).toEqual([['table', 'diesel', near(-4200)]]);
  });
});

const ZONE = { from: 1800, to: 2000 };
const horizontal = (ends) => ({ geometry: { shape: 'horizontal', diameter: 3000, length: 6000, ends } });

test.each([
  [{ roof: { mass: 12, criticalZone: ZONE } }, 'expected kilograms'],
  [{ roof: { mass: 9000, criticalZone: { from: 2000, to: 1800 } } }, 'must be above from'],
  [{ roof: { mass: 9000, criticalZone: ZONE, tableDensity: 750 } }, 'which a geometry has not'],
  [{ roof: { mass: 9000, criticalZone: ZONE }, geometry: undefined }, 'needs a table or a geometry'],
  [{ sedimentAndWater: '0.3%' }, 'expected a per cent of the mass'],
  [horizontal({ shape: 'spherical', depth: 1600 }), 'at most half the diameter'],
  [horizontal({ shape: 'torispherical', depth: 400 }), 'take crownRadius, knuckleRadius'],
  [horizontal({ shape: 'conical', depth: 0.4 }), 'expected millimetres'],
])('%j is refused', (tank, why) => expect(() => load(tank)).toThrow(why));
