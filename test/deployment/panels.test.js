import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { InfluxClient } from '../../collector/storage/influx/client.ts';
import { changeLines, rollupLine, tankLines } from '../../collector/storage/influx/lines.ts';
import { StatusWriter } from '../../collector/storage/influx/status-writer.ts';
import { BOX, Depot } from '../support/depot.js';
import { recordingLog } from '../support/files.js';
import { colour, DASHBOARDS, OpenDashboard } from '../support/grafana.js';
import { DAY, HOUR, MINUTE, SECOND } from '../support/history.js';
import { lacks } from '../support/processes.js';
import { InfluxServer } from '../support/servers.js';
import { range } from '../support/tanks.js';

const [CALM, TROUBLE] = [colour('#7f93a5'), colour('orange')];
const NAMES = Object.keys(DASHBOARDS).map((file) => file.slice('dashboards/'.length, -'.json'.length));
const TILES = ['Hub', 'Unacknowledged alarms', 'Active alarms', 'Tanks that are not good'];
const STANDING = 'Alarms that are not normal';

/** Each holds 0.1 m³ a millimetre, and 1,000 m³ in all. */
const tank = (id, channel) => ({ id, source: `s1/${channel}`, geometry: BOX, product: 'ДТ', limits: { H: 8000 } });

describe.skipIf(lacks('influx'))('what the panels display', () => {
  let influx;
  beforeAll(async () => {
    const folder = mkdtempSync(join(tmpdir(), 'tankwatch-test-'));
    influx = await InfluxServer.start(folder);
    return () => influx.stop().then(() => rmSync(folder, { recursive: true, force: true }));
  });
  beforeEach(async () => {
    await influx.query('DROP DATABASE tankwatch; CREATE DATABASE tankwatch');
  });

  const open = (name, options) => new OpenDashboard(influx, name, options);
  const tilesOf = (dashboard) => Promise.all(TILES.map(async (title) => (await dashboard.texts(title)).join(', ')));
  const column = async (dashboard, title, heading) => (await dashboard.rows(title)).map((row) => row[heading]);

  /** A hub's watch, and what it tells InfluxDB. */
  class Site extends Depot {
    constructor(id, tanks = [tank('T1', 1), tank('T2', 2)], every = '5s') {
      super({ site: { id, timezone: 'UTC' }, influx: influx.config, tanks }, every);
      this.time = Date.now() - 10 * MINUTE;
      this.start();
      this.client = new InfluxClient(this.config.influx);
      this.log = recordingLog();
      const { config, watch, clock, log } = this;
      this.status = new StatusWriter(config.influx, { ...config, tanks: this.tanks, watch }, clock, log);
    }

    levels(...levels) {
      for (const [index, level] of levels.entries())
        this.poll('s1', { level, temperature: 15, density: 800 }, index + 1);
      return this;
    }

    /** Two seconds pass, and InfluxDB gets all that has come of them. */
    async tell() {
      this.wait(2 * SECOND);
      const lines = [...this.records.splice(0).flatMap(tankLines), ...this.events.splice(0).flatMap(changeLines)];
      await this.client.write(lines);
      await this.status.review();
      expect(this.log.lines).toEqual([]);
      // Two statuses that InfluxDB stamps in one millisecond would be one point.
      await sleep(2);
      return this;
    }
  }

  /** Moves a site's statuses into the past, as InfluxDB's clock cannot be moved on. */
  async function fallSilent(site, duration) {
    for (const measurement of ['site_status', 'tank_status', 'alarm_status']) {
      const series = await influx.series(`SELECT * FROM ${measurement} WHERE site = '${site}' GROUP BY *`);
      await influx.query(`DROP SERIES FROM ${measurement} WHERE site = '${site}'`);
      const lines = series.flatMap(({ tags, columns, values }) =>
        values.map(([time, ...row]) => {
          const key = Object.entries(tags).flatMap(([name, value]) => (value ? `${name}=${value}` : []));
          const fields = row.flatMap((one, index) =>
            one === null ? [] : `${columns[index + 1]}=${JSON.stringify(one)}`,
          );
          return `${[measurement, ...key]} ${fields} ${time - duration}`;
        }),
      );
      await new InfluxClient(influx.config).write(lines);
    }
  }

  async function expectNothingKnown(dashboard) {
    for (const title of TILES)
      expect(await dashboard.values(title), title).toMatchObject([{ text: 'No contact', color: TROUBLE }]);
  }

  test.each(NAMES)('of an empty database, %s shows no contact and not one number', async (name) => {
    const dashboard = open(name);
    await expectNothingKnown(dashboard);
    for (const { title, fieldConfig } of dashboard.model.panels)
      expect([await dashboard.frames(title), fieldConfig.defaults.noValue], title).toEqual([[], undefined]);
  });

  test('a calm site without an id shows calm, with its numbers', async () => {
    await new Site().levels(5000, 2500).tell();
    const farm = open('farm-overview');
    expect((await Promise.all(TILES.map((title) => farm.values(title)))).flat()).toMatchObject(
      ['In contact', '0', '0', '0'].map((text) => ({ text, color: CALM })),
    );
    expect(await farm.texts('Fill')).toEqual(['T1: 50%', 'T2: 25%']);
    expect(await farm.rows(STANDING)).toEqual([]);
    expect(await open('tank-detail').rows('Now')).toMatchObject([
      { tank: 'T1', quality: 'good', level: '5000 mm', volume: '500 m³', mass: '400 t', temperature: '15 °C' },
    ]);
    expect(await open('inventory').rows('Stock now')).toMatchObject([
      { product: 'ДТ', tanks: '2', volume: '750 m³', 'with volume': '2', mass: '600 t' },
    ]);
    expect(await open('all-sites').rows('Sites')).toMatchObject([{ site: '(no id)', hub: 'In contact', tanks: '2' }]);
  });

  test('an alarm that stood before InfluxDB was added, or emptied, is shown until it ends', async () => {
    const site = new Site().levels(9000, 2500);
    site.events.length = 0;
    await site.tell();
    const farm = open('farm-overview');
    expect(await farm.values('Active alarms')).toMatchObject([{ text: '1', color: TROUBLE }]);

    await influx.query('DROP DATABASE tankwatch');
    await site.wait(10 * SECOND).status.review();
    site.levels(9000, 2500).watch.act({ action: 'acknowledge', alarms: ['limit/T1/H'], who: 'Ира', comment: '"да"' });
    await site.wait(2 * SECOND).status.review();
    expect(await farm.rows(STANDING)).toContainEqual(
      expect.objectContaining({ alarm: 'limit/T1/H', status: 'acknowledged', who: 'Ира', comment: '"да"' }),
    );

    await site.levels(7000, 2500).tell();
    expect(await column(farm, STANDING, 'alarm')).not.toContain('limit/T1/H');
  });

  test('a dead gauge leaves its tank without a number, and out of the stock', async () => {
    const site = await new Site().levels(5000, 2500).tell();
    await site.levels(null, 2500).tell();
    const farm = open('farm-overview');
    expect(await farm.values('Tanks that are not good')).toMatchObject([{ text: '1', color: TROUBLE }]);
    expect(await farm.values('Fill')).toEqual([
      { title: 'T1 bad', text: 'No data', color: TROUBLE },
      { title: 'T2', text: '25%', color: CALM },
    ]);
    expect(await farm.rows('Latest levels')).toMatchObject([
      { tank: 'T1', quality: 'bad', level: '', reason: 'level: sensor fault' },
      { tank: 'T2', quality: 'good', level: '2500 mm' },
    ]);
    expect(await open('inventory').rows('Stock now')).toMatchObject([
      { tanks: '2', volume: '250 m³', 'with volume': '1' },
    ]);
  });

  test('a bus that is cut off makes its tanks stale, and its alarm is on the page of each', async () => {
    const site = await new Site().levels(5000, 2500).tell();
    await site.wait(MINUTE).tell();
    const [farm, detail] = [open('farm-overview'), open('tank-detail', { chosen: { tank: ['T2'] } })];
    expect(await farm.texts('Tanks that are not good')).toEqual(['(no id): 2']);
    expect(await farm.texts('Fill')).toEqual(['T1 stale: No data', 'T2 stale: No data']);
    expect(await detail.rows('Now')).toMatchObject([{ quality: 'stale', level: '', volume: '', mass: '' }]);
    expect(await column(detail, STANDING, 'alarm')).toEqual(['unwatched/bus/north']);
    expect(await open('inventory').rows('Stock now')).toMatchObject([
      { tanks: '2', volume: 'No data', 'with volume': '0' },
    ]);
  });

  test('a tank that is polled seldom stays good between its polls, and one that was never read is stale', async () => {
    await new Site(undefined, undefined, '10m')
      .levels(5000)
      .wait(9 * MINUTE)
      .tell();
    expect(await open('farm-overview').texts('Fill')).toEqual(['T1: 50%', 'T2 stale: No data']);
  });

  test('a tank that is renamed, or changes its product, is counted once', async () => {
    const before = await new Site().levels(9000, 2500).tell();
    await before.status.close();
    await new Site(undefined, [tank('R1', 1), { ...tank('T2', 2), product: 'ТС-1' }]).levels(9000, 2500).tell();
    const farm = open('farm-overview');
    expect(await farm.texts('Fill')).toEqual(['R1: 90%', 'T2: 25%']);
    expect(await column(farm, STANDING, 'alarm')).toEqual(['limit/R1/H']);
    expect(await open('inventory').rows('Stock now')).toMatchObject([
      { product: 'ДТ', tanks: '1', volume: '900 m³' },
      { product: 'ТС-1', tanks: '1', volume: '250 m³' },
    ]);
  });

  test.each([
    ['is stopped', (site) => site.status.close()],
    ['was killed two minutes ago', () => fallSilent('north', 2 * MINUTE)],
    ['was last heard before the clock of InfluxDB was set back', () => fallSilent('north', -HOUR)],
  ])('a hub that %s shows no contact, and nothing as the present', async (_, end) => {
    await end(await new Site('north').levels(9000, 2500).tell());
    const farm = open('farm-overview');
    await expectNothingKnown(farm);
    expect(await farm.values('Fill')).toMatchObject([{ text: 'No data', color: TROUBLE }]);
    expect([await farm.rows('Latest levels'), await open('inventory').rows('Stock now')]).toEqual([[], []]);
  });

  test('sites whose tanks have the same ids stay apart, and a silent one does not hide among the calm', async () => {
    const odd = `Юг "2", a=b (c)`;
    await new Site().levels(1000, 1000).tell();
    await new Site('north').levels(9000, 2500).tell();
    await new Site(odd).levels(3000, 4000).tell();
    const [all, farm] = [open('all-sites'), open('farm-overview')];
    expect(await all.options('site')).toEqual(['north', odd]);
    expect(await all.texts('Active alarms')).toEqual(['(no id): 0', 'north: 1', `${odd}: 0`]);
    expect(await column(all, 'Stock by site', 'volume')).toEqual(['200 m³', '1150 m³', '700 m³']);
    expect(await all.rows(STANDING)).toMatchObject([{ site: 'north', alarm: 'limit/T1/H' }]);
    expect(await open('alarms').rows('The ten most frequent')).toEqual([
      { site: 'north', alarm: 'limit/T1/H', count: '1' },
    ]);
    const levels = (await farm.lines('Level')).map(({ name, values }) => `${name} ${values.filter(Boolean)}`);
    expect(levels).toEqual([
      'T1 1000',
      'T2 1000',
      'north T1 9000',
      'north T2 2500',
      `${odd} T1 3000`,
      `${odd} T2 4000`,
    ]);

    const south = open('farm-overview', { chosen: { site: [odd] } });
    expect(await south.texts('Fill')).toEqual([`${odd} T1: 30%`, `${odd} T2: 40%`]);
    expect([await south.annotations(), await farm.annotations()]).toEqual([[], ['limit/T1/H']]);

    await fallSilent('north', 3 * DAY);
    expect((await tilesOf(all))[2]).toBe(`(no id): 0, north: No contact, ${odd}: 0`);
    expect(await all.rows('Sites')).toMatchObject([
      { hub: 'In contact', active: '0' },
      { site: 'north', hub: 'No contact', 'last contact': '3 days ago', active: 'Unknown' },
      { hub: 'In contact', active: '0' },
    ]);
  });

  test('every tank of a large farm has a bar', async () => {
    await new Site(
      undefined,
      range(40).map((channel) => tank(`T${channel}`, channel)),
    ).tell();
    expect(await open('farm-overview').values('Fill')).toHaveLength(40);
  });

  test('zooming in shows the finest tier that is still kept', async () => {
    const now = Date.UTC(2026, 0, 10);
    const at = (step, from, count) => range(count).map((index) => from + (index - 1) * step);
    const labels = { tank: 'T1', owner: 'T1', kind: 'tank', quantity: 'level', quality: 'good', count: 1 };
    const rollups = (step, value, days) =>
      days
        .flatMap((day) => at(step, now - day * DAY, (3 * HOUR) / step))
        .map((time) => rollupLine({ ...labels, step, time, sum: value }));
    await new InfluxClient(influx.config).write([
      ...at(10 * SECOND, now - DAY, 1080).flatMap((time) => tankLines({ ...labels, time, value: 1 })),
      ...rollups(MINUTE, 60, [1, 2]),
      ...rollups(HOUR, 3600, [1, 2, 3]),
    ]);
    async function drawn(day, { span = 20 * MINUTE, chosen } = {}) {
      const to = now - day * DAY + 90 * MINUTE;
      const farm = open('farm-overview', { to, span, chosen });
      // Of several, Grafana would keep the one that it had.
      expect(await farm.options('finest')).toHaveLength(1);
      const [line, ...others] = await farm.lines('Level');
      return [[...new Set(line.values)], line.values.length, others.length];
    }
    expect(await drawn(1)).toEqual([[1], 81, 0]);
    expect(await drawn(1, { span: 3 * HOUR })).toEqual([[null, 1], 721, 0]);
    expect(await drawn(2)).toEqual([[60], 21, 0]);
    expect(await drawn(3)).toEqual([expect.arrayContaining([3600]), 3, 0]);
    expect(await drawn(2, { chosen: { step: ['300'] } })).toEqual([[60], 5, 0]);
    expect(await drawn(2, { span: 6 * HOUR })).toEqual([[null, 60], 361, 0]);
    // Raw points begin within this range, and would leave its first hours empty.
    await influx.query(`DELETE FROM tank WHERE time < ${now - DAY + HOUR}ms`);
    expect(await drawn(1, { span: 90 * MINUTE })).toEqual([[60], 91, 0]);
  });
});
