import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { parse } from 'yaml';
import { InfluxClient } from '../../collector/storage/influx/client.ts';
import { tankLine } from '../../collector/storage/influx/lines.ts';
import { buildDashboards } from '../../dashboards/generator/dashboards.ts';
import { startDemoFarm } from '../../simulator/demo/farm.ts';
import { GEOMETRY } from '../../simulator/demo/tanks.ts';
import { configFile, temporaryFolder } from '../support/files.js';
import { DASHBOARDS, OpenDashboard } from '../support/grafana.js';
import { DAY, HOUR } from '../support/history.js';
import { lacks, until } from '../support/processes.js';
import { influxServer, oneTankSite, start } from '../support/site.js';
import { ROOT } from '../support/tankwatch.js';

test('the committed dashboards are up to date; `npm run generate` makes them so', () => {
  expect(DASHBOARDS).toEqual(JSON.parse(JSON.stringify(buildDashboards())));
  expect(Object.keys(DASHBOARDS)).toHaveLength(6);
});

test('everything uses the provisioned data source, every graph has a unit and gaps, and no panel overlaps another', () => {
  const [{ uid }] = parse(
    readFileSync(`${ROOT}dashboards/provisioning/datasources/tankwatch.yaml`, 'utf8'),
  ).datasources;
  for (const dashboard of Object.values(DASHBOARDS)) {
    expect(new Set(JSON.stringify(dashboard).match(/"datasource":\{.*?\}/g))).toEqual(
      new Set([`"datasource":{"type":"influxdb","uid":"${uid}"}`]),
    );
    for (const { title, fieldConfig, targets } of dashboard.panels.filter(({ type }) => type === 'timeseries')) {
      expect(fieldConfig.defaults, title).toMatchObject({ unit: expect.any(String), custom: { spanNulls: false } });
      expect(
        targets.filter(({ query }) => !query.endsWith('fill(null)')),
        title,
      ).toEqual([]);
      expect(new Set(targets.map(({ refId }) => refId)).size, title).toBe(targets.length);
    }
    const cells = dashboard.panels.flatMap(({ gridPos: { x, y, w, h } }) =>
      Array.from({ length: w * h }, (_, cell) => `${x + (cell % w)},${y + Math.floor(cell / w)}`),
    );
    expect(new Set(cells).size).toBe(cells.length);
  }
});

const [RISING, FALLING, DIPPED, STILL] = ['РВС-5000 №1', `"Tank" 2's (old) [a|b]+ $1`, 'мерник, ручной', 'T3'];
const [PETROL, DIESEL] = ['АИ-92 "К5"', "diesel 'winter'"];

/** The demo, with awkward names. It runs two hours in the past and then now, so that both roll-ups and a gap exist. */
async function runDemo(influx) {
  const limits = { HH: 9500, H: 8800, water: 10 };
  const sections = {
    http: { listen: '127.0.0.1:0' },
    site: { id: 'north' },
    influx: influx.config,
    health: { every: '1s' },
    alarms: [],
    groups: [],
    tanks: [
      { id: RISING, source: 's1/1', product: PETROL, geometry: GEOMETRY, limits },
      { id: FALLING, source: 's1/2', product: DIESEL, geometry: GEOMETRY, limits },
      { id: STILL, source: 's1/3', geometry: GEOMETRY, limits: { HH: 9500 } },
      { id: DIPPED, source: 'entered', product: PETROL, geometry: GEOMETRY },
    ],
  };
  const stepFile = join(temporaryFolder(), 'step');
  const setClock = (offset) => {
    writeFileSync(`${stepFile}.new`, String(offset));
    renameSync(`${stepFile}.new`, stepFile);
  };
  setClock(-2 * HOUR);
  const env = { ...process.env, NODE_OPTIONS: `--import=${ROOT}test/support/step-clock.js`, CLOCK_STEP_FILE: stepFile };
  const farm = await startDemoFarm(() => 0);
  onTestFinished(farm.close);
  const demo = start(['run', '--config', configFile({ ...farm.config, ...sections })], { env });
  const arrived = (source) => until(async () => (await influx.query(`SELECT * FROM ${source} LIMIT 1`)).length > 0);
  await arrived("tank WHERE quantity = 'flow' AND quality = 'good'");
  // A real one would take minutes to end.
  const receipt = { tank: RISING, product: PETROL, kind: 'receipt', volume: 7, mass: 5000, spansGap: false };
  const line = tankLine({ ...receipt, start: Date.now() - HOUR, end: Date.now() });
  await new InfluxClient({ ...influx.config, site: 'north' }).write([line]);
  setClock(0);
  await demo.post('/api/alarms/actions', {
    action: 'acknowledge',
    alarms: [`limit/${FALLING}/water`],
    comment: 'to be drained',
  });
  for (const source of ["tank_1h WHERE quantity = 'flow'", 'tank_limit WHERE time > now() - 2m']) await arrived(source);
  await demo.polls(1);
  return demo;
}

/** Its one tank has the id of one of the demo's, and stands at 5000 mm. */
async function runSecondSite(influx) {
  const tanks = [{ id: STILL, source: 'u1/1' }];
  const site = await oneTankSite({ site: { id: 'south' }, influx: influx.config, tanks, alarms: [] });
  const hub = site.run();
  await until(async () => (await influx.query("SELECT * FROM tank_status WHERE site = 'south' AND level > 0")).length);
  return hub;
}

async function expectEveryPanelFilled(influx) {
  const spans = { raw: 3 * HOUR, minutes: DAY, hours: 90 * DAY };
  const several = { site: ['north', 'south'], tank: [FALLING, RISING, DIPPED], product: [PETROL, DIESEL] };
  for (const [file, { panels, templating }] of Object.entries(DASHBOARDS)) {
    const name = file.slice('dashboards/'.length, -'.json'.length);
    for (const chosen of [{ ...several, bus: ['north', 'yard'] }, name === 'tank-detail' ? { tank: [FALLING] } : {}]) {
      const tiers = Object.entries(spans).map(([tier, span]) => [
        tier,
        new OpenDashboard(influx, name, { chosen, span }),
      ]);
      const [[, dashboard]] = tiers;
      for (const variable of templating.list.filter(({ type }) => type === 'query'))
        expect(await dashboard.options(variable.name), variable.query).not.toEqual([]);
      if (name !== 'all-sites') expect(await dashboard.annotations(), name).not.toEqual([]);
      for (const { type, title, targets } of panels) {
        if (type !== 'timeseries') expect((await dashboard.frames(title))[0]?.length, title).toBeGreaterThan(0);
        for (const [tier, opened] of type === 'timeseries' ? tiers.slice(0, chosen.site ? 3 : 1) : []) {
          const lines = await opened.lines(title);
          const drawn = lines.filter(({ values }) => values.some((value) => value !== null));
          // Each range must read its own tier, and no other.
          const due = targets.filter(({ refId }) => refId.endsWith(tier) || !/ (raw|minutes|hours)$/.test(refId));
          expect(new Set(drawn.map(({ refId }) => refId)), `${title}, ${tier}`).toEqual(
            new Set(due.map(({ refId }) => refId)),
          );
        }
      }
    }
  }
}

test.skipIf(lacks('influx'))('two hubs fill every panel from one InfluxDB, and each point has its site', async () => {
  const influx = await influxServer();
  const [demo, south] = await Promise.all([runDemo(influx), runSecondSite(influx)]);
  const open = (name, chosen) => new OpenDashboard(influx, name, { chosen, span: 3 * HOUR });
  // A hub that gets no time on a busy machine may call a tank stale for a moment.
  const rowsOf = (name, tank, title) =>
    expect.poll(() => open(name, { tank }).rows(title), { timeout: 60_000, interval: 1000 });
  await until(async () => (await open('tank-detail', { tank: [STILL] }).lines('Level')).at(1)?.name === 'south mean');

  await rowsOf('tank-detail', [STILL], 'Now').toMatchObject([
    { site: 'north', quality: 'good', level: '5230 mm' },
    { site: 'south', quality: 'good', level: '5000 mm' },
  ]);
  await south.signal('SIGTERM');
  expect(await open('all-sites').texts('Hub')).toEqual(['north: In contact', 'south: No contact']);

  await rowsOf('farm-overview', [FALLING, DIPPED], 'Latest levels').toMatchObject([
    { tank: FALLING, quality: 'good' },
    { tank: DIPPED, quality: expect.stringMatching(/bad|stale/), level: '' },
  ]);
  await rowsOf('tank-detail', [FALLING], 'Alarms that are not normal').toContainEqual(
    expect.objectContaining({
      alarm: `limit/${FALLING}/water`,
      status: 'acknowledged',
      who: 'console',
      comment: 'to be drained',
    }),
  );
  const limits = (await open('tank-detail', { tank: [RISING] }).lines('Level')).filter((one) => one.refId === 'limits');
  expect(limits.map(({ name, values }) => `${name} ${values.find(Boolean)}`)).toEqual([
    'north H 8800',
    'north HH 9500',
  ]);
  const [{ values }] = await open('tank-detail', { tank: [STILL] }).lines('Level');
  expect(values.map((mean) => (mean ? Math.round(mean) : '_')).join(' ')).toMatch(/5230( _){400,} 5230/);
  // 5230 mm less 30 of water, over 176.7 m², at 751 kg/m³ at 15 °C, which is 756.4 at 9 °C.
  await rowsOf('inventory', [STILL], 'Stock now').toMatchObject([{ mass: '695 t', 'with mass': '1' }]);
  await expectEveryPanelFilled(influx);

  await demo.signal('SIGTERM');
  expect(await influx.query("SHOW SERIES WHERE site = ''")).toEqual([]);
});
