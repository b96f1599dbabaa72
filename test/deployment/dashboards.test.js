import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { parse } from 'yaml';
import { buildDashboards } from '../../dashboards/generator/dashboards.ts';
import { startDemoFarm } from '../../simulator/demo/farm.ts';
import { GEOMETRY } from '../../simulator/demo/tanks.ts';
import { configFile, temporaryFolder } from '../support/files.js';
import { DASHBOARDS, expand } from '../support/grafana.js';
import { DAY, HOUR, MINUTE, SECOND } from '../support/history.js';
import { lacks, until } from '../support/processes.js';
import { influxServer, start } from '../support/site.js';
import { ROOT } from '../support/tankwatch.js';

test('the committed dashboards are up to date; `npm run generate` makes them so', () => {
  expect(DASHBOARDS).toEqual(JSON.parse(JSON.stringify(buildDashboards())));
  expect(Object.keys(DASHBOARDS)).toHaveLength(5);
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
async function demoInInflux() {
  const influx = await influxServer();
  const limits = { HH: 9500, H: 8800, water: 10 };
  const sections = {
    http: { listen: '127.0.0.1:0' },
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
  // Its time runs fast, and then backwards, so that a movement soon ends.
  const began = performance.now();
  const farm = await startDemoFarm(() => 50 * (12_000 - Math.abs(((performance.now() - began) % 24_000) - 12_000)));
  onTestFinished(farm.close);
  const demo = start(['run', '--config', configFile({ ...farm.config, ...sections })], { env });
  const arrived = (source) => until(async () => (await influx.query(`SELECT * FROM ${source} LIMIT 1`)).length > 0);
  await arrived('movement');
  setClock(0);
  await demo.post('/api/alarms/actions', {
    action: 'acknowledge',
    alarms: [`limit/${FALLING}/water`],
    comment: 'to be drained',
  });
  for (const source of ["tank_1h WHERE quantity = 'flow'", 'tank_limit WHERE time > now() - 2m']) await arrived(source);
  await demo.polls(1);
  await demo.signal('SIGTERM');
  return influx;
}

test.skipIf(lacks('influx'))(
  'every panel, variable and annotation gets rows from the demo in a real InfluxDB',
  async () => {
    const influx = await demoInInflux();
    const to = Date.now();
    const ranges = { raw: [3 * HOUR, 15 * SECOND], minutes: [DAY, 2 * MINUTE], hours: [90 * DAY, 2 * HOUR] };
    const hasValue = ({ time, ...row }) => Object.values(row).every((value) => value !== null);
    const ask = (dashboard, query, chosen, [span, interval] = ranges.raw) =>
      influx.query(expand(query, dashboard, { chosen, from: to - span, to, interval }));

    const several = { tank: [RISING, FALLING, DIPPED], product: [PETROL, DIESEL], bus: ['north', 'yard'] };
    for (const dashboard of Object.values(DASHBOARDS)) {
      const needsATank = dashboard.templating.list.some(({ name, includeAll }) => name === 'tank' && !includeAll);
      for (const chosen of [several, needsATank ? { tank: [FALLING] } : {}]) {
        const variables = dashboard.templating.list.filter(({ type }) => type === 'query');
        for (const { query } of [...variables, ...dashboard.annotations.list.map(({ target }) => target)])
          expect(await ask(dashboard, query, chosen), query).not.toEqual([]);
        for (const { type, targets } of dashboard.panels) {
          for (const { query, refId } of targets) {
            const tier = /(raw|minutes|hours)$/.exec(refId)?.[1];
            for (const [name, range] of Object.entries(ranges)) {
              const rows = await ask(dashboard, query, chosen, range);
              // Each range must read its own tier, and no other.
              expect(type === 'table' ? rows.length > 0 : rows.some(hasValue), `${name}: ${query}`).toBe(
                !tier || tier === name,
              );
            }
          }
        }
      }
    }

    const panel = (file, title, chosen, refId) => {
      const dashboard = DASHBOARDS[`dashboards/${file}.json`];
      const { targets } = dashboard.panels.find((one) => one.title === title);
      return ask(dashboard, (targets.find((target) => target.refId === refId) ?? targets[0]).query, chosen);
    };
    const levels = await panel('farm-overview', 'Latest levels', { tank: [FALLING, DIPPED] });
    expect(levels.map(({ tank, quality }) => [tank, quality]).sort()).toEqual([
      [FALLING, 'good'],
      [DIPPED, 'bad'],
    ]);
    expect(await panel('farm-overview', 'Tanks whose latest level is not good')).toMatchObject([{ count: 1 }]);
    expect(await panel('tank-detail', 'Alarms that are not normal', { tank: [FALLING] })).toMatchObject([
      {
        alarm: `limit/${FALLING}/water`,
        status: 'acknowledged',
        priority: 'medium',
        who: 'console',
        comment: 'to be drained',
      },
    ]);
    const limits = (await panel('tank-detail', 'Level', { tank: [RISING] }, 'limits')).filter(hasValue);
    expect(new Set(limits.map(({ limit, last }) => `${limit} ${last}`))).toEqual(new Set(['H 8800', 'HH 9500']));
    const trend = await panel('tank-detail', 'Level', { tank: [STILL] });
    expect(trend.map(({ mean }) => (mean ? Math.round(mean) : '_')).join(' ')).toMatch(/5230( _){400,} 5230/);
    // 5230 mm less 30 of water, over 176.7 m², at 751 kg/m³ at 15 °C, which is 756.4 at 9 °C.
    expect(await panel('inventory', 'Mass now', { tank: [STILL] })).toMatchObject([
      { mass: expect.closeTo(695.1, 0), 'tanks counted': 1 },
    ]);
  },
);
