import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { calc } from '../../cli/calc.ts';
import { loadConfig, readSiteText } from '../../collector/config/load.ts';
import { readSiteInputs, setupFrom } from '../../collector/config/site-setup.ts';
import { loadTanks } from '../../collector/config/tank-tables.ts';
import { adviseOnVolumes } from '../../collector/config/volume-advice.ts';
import { tankAt } from '../../collector/tanks/tables-in-force.ts';
import { Books, diesel, rowOf } from '../support/books.js';
import { START } from '../support/depot.js';
import { configFile, temporaryFolder } from '../support/files.js';
import { DAY, HOUR, MINUTE } from '../support/history.js';
import { at, levels, PastSite } from '../support/past.js';
import { strunaConfig } from '../support/tanks.js';

const near = (value, digits = 2) => expect.closeTo(value, digits);

/** The new table is 1 % larger. */
function dated(old, next) {
  const folder = temporaryFolder();
  const table = (name, top, dates) => {
    writeFileSync(join(folder, name), `level mm,volume m3\n0,0\n5000,${top / 2}\n10000,${top}\n`);
    return { file: join(folder, name), ...dates };
  };
  const tables = [...(next ? [table('new.csv', 1010, next)] : []), table('old.csv', 1000, old)];
  return diesel({ geometry: undefined, tables });
}

const AT_ONE = { validFrom: '2026-01-01 01:00' };
const buses = [{ id: 'north', tcp: { host: '127.0.0.1', port: 502 }, devices: [strunaConfig()] }];
const siteWith = (tank) => configFile({ site: { timezone: 'Asia/Yekaterinburg' }, buses, tanks: [tank] });

test.each([
  ['while it runs', (depot) => depot],
  ['while it is stopped', (depot) => depot.wait(10 * MINUTE).start()],
])('a table that comes into force %s is a named adjustment, and no movement', (_, meanwhile) => {
  const depot = meanwhile(new Books(dated({}, AT_ONE)).run(55)).run(30);
  expect(depot.values().volume).toBe(505);
  expect(depot.movements()).toEqual([]);
  const rows = depot.balance();
  expect(rowOf(rows, 'volume')).toMatchObject({ opening: 500, adjustments: 5, unexplained: 0 });
  expect(rowOf(rows, 'volume_adjustment').note).toContain('new.csv, valid from 2026-01-01 01:00');
});

test('a dispatch that spans the change keeps its size, in the books and in its plan', async () => {
  const depot = new Books(dated({}, AT_ONE)).run(51);
  await depot.submit('plan', { tank: 'T1', operation: 'dispatch', volume: '300' });
  depot.run(18, -1800).run(20);
  expect(depot.movements()).toMatchObject([{ kind: 'dispatch', volume: near(90 + 90.9) }]);
  expect(rowOf(depot.balance(), 'volume').unexplained).toBeCloseTo(0, 2);
  expect(depot.watch.operationsReport().plans[0].sides[0].moved.volume).toBeCloseTo(181.8, 2);
});

test('an import, a replay and a recalculation take the table of each reading', async () => {
  // The site is an hour ahead of UTC, so the table changes at the 60th minute.
  const { tables } = dated({}, { validFrom: '2026-01-01 02:00' });
  const site = new PastSite({ geometry: undefined, tables });
  const readings = levels(
    [
      [0, 5000],
      [120, 5000],
    ],
    { every: 1 },
  );
  const volumesAt = (...minutes) => {
    const series = site.history.series('tank', ['T1']).filter(({ quantity }) => quantity === 'volume');
    return minutes.map((minute) => site.history.lastValues([series[0].id], at(minute)).get(series[0].id).value);
  };
  await site.import(readings);
  expect(volumesAt(59, 60)).toEqual([500, 505]);
  expect(site.history.movements({ from: 0, to: at(120) })).toEqual([]);
  expect(site.replay(readings)).toMatchObject({ tanks: ['T1'], alarms: [], movements: [] });

  site.configure({ geometry: undefined, tables: [tables[1], { ...tables[0], validFrom: '2026-01-01 01:30' }] });
  await site.recalculate(0, 120);
  expect(volumesAt(29, 30)).toEqual([500, 505]);
  expect(site.history.facts('adjustment', { from: 0, to: at(120) }).map(({ time }) => time)).toEqual([at(30)]);
});

test.each([
  ['28.02.2026 23:59', 420_000],
  ['2026-03-01', 424_200],
])('`calc --when %s` takes the table of that time, and gives the masses that the tank asks for', async (when, mass) => {
  const config = siteWith({ ...dated({}, { validFrom: '2026-03-01' }), sedimentAndWater: 1 });
  const printed = await printedBy(() => calc('T1', { config, level: '5000', density: '840', when, json: true }));
  const rows = printed.trim().split('\n').map(JSON.parse);
  expect(rows).toContainEqual(expect.objectContaining({ quantity: 'net_mass', value: near(0.99 * mass) }));
});

async function printedBy(command) {
  let printed = '';
  const write = vi.spyOn(process.stdout, 'write').mockImplementation((text, done) => {
    printed += text;
    done?.();
    return true;
  });
  onTestFinished(() => write.mockRestore());
  await command();
  return printed;
}

/** Polls as a worker does, with its monotonic clock. */
function pollStepped(depot, step, minutes) {
  depot.stepped = step;
  for (let minute = 0; minute < minutes; minute++)
    depot
      .poll('s1', { level: { value: 5000, quality: 'good', reason: undefined, steady: depot.clock.now() } })
      .wait(MINUTE);
  return depot.values().volume;
}

test('a step of the clock changes the table only if it lasts, and a boot in 1970 never', () => {
  const depot = new Books(dated({}, { validFrom: '2026-02-01', validUntil: '2029-01-01' }));
  expect([0, 5 * 365 * DAY, 0].map((step) => pollStepped(depot, step, 3))).toEqual([500, 500, 500]);
  expect(depot.records.filter(({ fact }) => fact === 'adjustment')).toEqual([]);
  expect(depot.statesOf('table/T1')).not.toContain('active');
  expect(pollStepped(depot, 40 * DAY, 12)).toBe(505);
  depot.stepped = -START;
  expect(pollStepped(depot.start(), -START, 30)).toBe(505);
});

test("a date begins and ends by the site's clock, and what is earlier than every table is uncertain", () => {
  const { config } = loadConfig(siteWith(dated({ validFrom: '2020-01-01' }, { validFrom: '01.03.2026' })));
  const midnight = Date.UTC(2026, 2, 1) - 5 * HOUR;
  const names = [midnight - 1, midnight].map((time) => loadTanks(config, time)[0].tableInForce.name);
  expect(names).toEqual(['old.csv', 'new.csv']);
  const depot = new Books(dated(AT_ONE));
  expect(depot.run(1).figures().volume).toMatchObject({ value: 500, quality: 'uncertain' });
  expect(depot.run(61).figures().volume.quality).toBe('good');
});

test('an expiry is an alarm ahead of time and again when it has come, until there is a new table', () => {
  const UNTIL = { validUntil: '2026-03-31' };
  const depot = new Books(dated(UNTIL)).wait(29 * DAY);
  const told = () => depot.events.filter(({ alarm }) => alarm === 'table/T1').map((one) => [one.state, one.priority]);
  expect(told()).toEqual([]);
  depot.wait(2 * DAY).wait(58 * DAY);
  expect(told()).toEqual([['active', 'low']]);
  depot.wait(DAY).run(1);
  expect(told().at(-1)).toEqual(['active', 'medium']);
  expect(depot.watch.alarms.active.find(({ alarm }) => alarm === 'table/T1').text).toContain(
    'was valid until 2026-03-31',
  );
  expect(depot.figures().volume).toMatchObject({ value: 500, quality: 'good' });
  depot.refile(dated(UNTIL, { validFrom: '2026-04-01' })).run(1);
  expect(told().at(-1)[0]).toBe('cleared');
});

test.each([
  ['2026-01-01', '2026-04-10', undefined],
  ['2026-03-01', '2026-04-01', undefined],
  ['2026-03-01', '2026-04-10', 'old.csv is valid only until 2026-03-31'],
  ['2026-04-05', '2026-04-10', 'old.csv was valid until 2026-03-31'],
  ['2026-04-11', '2026-04-10', undefined],
])('on %s, with the next table from %s, `check` warns: %s', (today, validFrom, warning) => {
  const { config } = loadConfig(siteWith(dated({ validUntil: '2026-03-31' }, { validFrom })));
  const messages = adviseOnVolumes(config, Date.parse(today)).map(({ message }) => message);
  expect(messages).toEqual(warning ? [expect.stringContaining(warning)] : []);
});

test('a table that is missing costs only its own period', () => {
  const tank = dated({}, AT_ONE);
  rmSync(tank.tables[1].file);
  const { tanks, lacks } = setupFrom(readSiteInputs(readSiteText(siteWith(tank))));
  expect(lacks).toMatchObject([{ problem: expect.stringContaining('old.csv') }]);
  expect(tankAt(tanks[0], START + DAY)).toMatchObject({ curve: { kind: 'table' }, tableFault: undefined });
  expect(tankAt(tanks[0], START - DAY)).toMatchObject({ curve: undefined, tableFault: expect.anything() });
});

test('a date from a variable that is not set leaves the tank its level, and no volume', () => {
  const { tanks } = setupFrom(readSiteInputs(readSiteText(siteWith(dated({}, { validFrom: `$\{FROM}` }))), {}));
  expect([tanks[0].unusable, tanks[0].curve, tanks[0].tableFault.code]).toEqual([
    undefined,
    undefined,
    'site_variables_unset',
  ]);
});

test.each([
  [{}, {}, 'each table needs a validFrom of its own'],
  [{}, { validFrom: '2026-02-30' }, 'expected a date such as'],
  [{}, { validFrom: '03/01/2026' }, 'expected a date such as'],
  [{}, { validFrom: '2026-03-02', validUntil: '2026-03-01' }, 'must be later than validFrom'],
])('%j and %j are refused', (old, next, why) => expect(() => loadConfig(siteWith(dated(old, next)))).toThrow(why));
