import { cpSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { beforeAll, beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import { sendToInflux } from '../../collector/past/influx.ts';
import { InfluxClient } from '../../collector/storage/influx/client.ts';
import { changeLines, sampleLine, tankLines } from '../../collector/storage/influx/lines.ts';
import { resendHistory } from '../../collector/storage/influx/resend.ts';
import { expireInflux } from '../../collector/storage/influx/retention.ts';
import { migrateInflux } from '../../collector/storage/influx/schema.ts';
import { InfluxFeed } from '../../workers/hub/influx-feed.ts';
import { BOX, Depot, START } from '../support/depot.js';
import { configFile, configFrom, temporaryFolder } from '../support/files.js';
import { DAY, History, HOUR, MINUTE, reading, SECOND } from '../support/history.js';
import { lockStore } from '../support/journals.js';
import { lacks, until } from '../support/processes.js';
import { InfluxServer } from '../support/servers.js';
import { receiver } from '../support/site.js';
import { radarConfig, range } from '../support/tanks.js';
import { tankwatch } from '../support/tankwatch.js';

const BUSES = [{ id: 'b', tcp: { host: '127.0.0.1' }, devices: [radarConfig(1)] }];
const ALL = { from: 0, to: 8e15 };
const NOW = START + DAY;
const hasty = (now) => ({ wall: () => now, after: (_, callback) => callback() });
const settingsOf = (influx) => configFrom({ buses: BUSES, influx }).influx;
const resend = ({ reader }, influx, more) =>
  resendHistory({ history: reader, influx: settingsOf(influx), period: ALL, clock: hasty(NOW), ...more });

const figure = (time, value, more) => {
  return { time, tank: 'T1', product: 'diesel', quantity: 'volume', unit: 'm3', value, quality: 'good', ...more };
};
const change = (id, kind, time, recorded) => ({
  id,
  alarm: 'high',
  priority: 'high',
  value: null,
  text: 'high',
  change: kind,
  state: kind === 'cleared' ? 'cleared' : 'active',
  status: { raised: 'unacknowledged', acknowledged: 'acknowledged', cleared: 'normal' }[kind],
  time,
  recorded,
});

/** A history with records of every kind, and the lines that a running collector writes for them. */
function busyMorning() {
  const depot = new Depot(
    { tanks: [{ id: 'T1', source: 's1/1', geometry: BOX, product: 'ДТ "зимнее"', limits: { H: 1500 } }] },
    '1m',
  );
  for (let minute = 0; minute < 60; minute++) {
    const level = 1000 + 50 * Math.min(Math.max(0, minute - 15), 20);
    depot.poll('s1', { level: minute === 58 ? null : level, temperature: 15, density: 800 }).wait(MINUTE);
  }
  depot.watch.act({ action: 'shelve', alarms: ['limit/T1/H'], who: 'Ира', comment: 'known', duration: HOUR });
  depot.enter('T1', 'water', 0);
  const samples = [
    reading(START + 1, 10),
    reading(START + 2, 40, { quality: 'uncertain', reason: 'warming up' }),
    reading(START + 3, null, { quality: 'bad', reason: 'no reply' }),
    reading(START + MINUTE, 25, { source: 'archive' }),
    { time: START + 2, bus: 'b', metrics: { up: 1, load: 0.25 } },
    { time: START + 2, bus: 'b', device: 'd', metrics: { up: 0, polls: 3 } },
    { id: 'e', time: START + 9, bus: 'b', device: 'd', kind: 'write', text: 'a\nb', who: 'Ира' },
  ];
  const history = new History().store(samples);
  history.writer.storeTankRecords(depot.records);
  history.writer.storeEvents(depot.events);
  const live = [...samples.map(sampleLine), ...depot.records.flatMap(tankLines), ...depot.events.flatMap(changeLines)];
  return { history, live };
}

describe.skipIf(lacks('influx'))('against InfluxDB', () => {
  let influx;
  beforeAll(async () => {
    const folder = mkdtempSync(join(tmpdir(), 'tankwatch-test-'));
    influx = await InfluxServer.start(folder);
    return () => influx.stop().then(() => rmSync(folder, { recursive: true, force: true }));
  });
  beforeEach(async () => {
    await influx.query('DROP DATABASE tankwatch');
  });

  async function writeLive(lines) {
    const client = new InfluxClient(influx.config);
    await client.createDatabase();
    await client.write(lines);
  }
  const pointsIn = (measurement) => influx.query(`SELECT * FROM ${measurement}`);
  const column = async (measurement, name) => (await pointsIn(measurement)).map((point) => point[name]);

  test('an empty one gets the points that the collector writes, and a full one gains none', async () => {
    const { history, live } = busyMorning();
    const measurements = ['reading', 'health', 'tank', 'movement', 'device_event', 'alarm', 'alarm_state'];
    const everything = () => Promise.all(measurements.map(pointsIn));
    await writeLive(live);
    const expected = await everything();
    expect(expected.filter((points) => points.length === 0)).toEqual([]);
    // The history keeps a figure to about seven digits.
    for (const point of expected[2]) point.value &&= expect.closeTo(point.value, 6 - Math.log10(Math.abs(point.value)));

    await resend(history, influx.config);
    expect(await everything()).toEqual(expected);

    await influx.query('DROP DATABASE tankwatch');
    const resent = await resend(history, influx.config);
    expect(await everything()).toEqual(expected);
    expect(resent).toMatchObject({ written: { reading: 4, health: 2, movement: 1, reading_1m: 2 }, warnings: [] });
    expect(await column('tankwatch_schema', 'version')).toEqual([1]);
    expect(await pointsIn('reading_1h')).toEqual([
      {
        ...{ time: START, bus: 'b', device: 'd', channel: '1', quantity: 'level' },
        ...{ min: 10, mean: 25, max: 40, last: 25, count: 3, uncertain: 1 },
      },
    ]);
    expect(await influx.query("SELECT min, max, count FROM tank_1h WHERE quantity = 'level'")).toEqual([
      { time: START, min: 1000, max: 2000, count: 59 },
    ]);
  });

  test("an alarm's last point is its present state, whichever of its changes were there", async () => {
    // The first was stamped by a clock that is ahead, and the last lay in a backlog.
    const changes = [
      change('1', 'raised', START + HOUR, START),
      change('2', 'acknowledged', START + MINUTE, START + MINUTE),
      change('3', 'cleared', START + SECOND, START + 2 * MINUTE),
    ];
    const history = new History();
    history.writer.storeEvents(changes);
    for (const held of [[], [0], [1], [2], [0, 1, 2]]) {
      await writeLive(held.flatMap((index) => changeLines(changes[index])));
      await resend(history, influx.config);
      expect(await column('alarm_state', 'id'), `${held}`).toEqual(['1', '2', '3']);
      await influx.query('DROP MEASUREMENT alarm_state');
    }
  });

  test('a period brings the whole steps that it touches, but none that has yet to end or is past retention', async () => {
    const history = new History().store(range(8).map((half) => reading(START + 30 * MINUTE * (half - 1) + 5, half)));
    const period = { from: START + 10, to: START + DAY };
    const config = { ...influx.config, retention: { raw: '2h' } };
    const { warnings } = await resend(history, config, { period, clock: hasty(START + 3.75 * HOUR) });
    expect(await column('reading', 'value')).toEqual([5, 6, 7, 8]);
    expect(await column('reading_1m', 'last')).toEqual([1, 2, 3, 4, 5, 6, 7, 8]);
    expect(await column('reading_1h', 'mean')).toEqual([1.5, 3.5, 5.5]);
    expect(warnings).toEqual([expect.stringContaining('influx.retention.raw')]);
  });

  test('a step in which the basis of a figure changed is one whole point', async () => {
    const history = new History();
    history.writer.storeTankRecords([
      figure(START, 9, { basis: 'table' }),
      figure(START + 1, 3, { basis: 'geometry' }),
    ]);
    await resend(history, influx.config);
    expect(await pointsIn('tank_1m')).toMatchObject([{ min: 3, mean: 6, max: 9, last: 3, count: 2 }]);
  });

  test("replacing a tank's points leaves no old value, product or movement, and touches no other's", async () => {
    const tank = "T'1";
    const movement = { tank, kind: 'receipt', start: START + 5, end: START + 9, volume: 7, spansGap: false };
    const old = [figure(START, 1, { tank }), figure(START + 1, 2, { tank, product: 'petrol' }), movement];
    await writeLive([...old, figure(START - 1, 3, { tank }), figure(START + 2, 4)].flatMap(tankLines));
    const history = new History().store([reading(START, 1)]);
    history.writer.storeTankRecords([figure(START, null, { tank, quality: 'bad' }), figure(START + 2, 99)]);
    const period = { from: START, to: ALL.to };
    expect((await resend(history, influx.config, { period, tank, replaces: true })).written).toEqual({ tank: 1 });
    expect([await column('tank', 'value'), await pointsIn('movement')]).toEqual([[3, null, 4], []]);
  });

  test('the command sends the rest, names what was refused, and fails', async () => {
    const folder = temporaryFolder();
    const now = Date.now();
    new History(folder).store([reading(now - 20 * DAY, 1), reading(now - SECOND, 2)]);
    await influx.query('CREATE DATABASE tankwatch WITH DURATION 2d');
    const file = configFile({ dataDir: '.', buses: BUSES, influx: influx.config }, folder);
    const { status, stdout, stderr } = await tankwatch('resend', '--config', file, '--from', '30d');
    expect([status, await column('reading', 'value')]).toEqual([1, [2]]);
    expect(stdout).toMatch(/^reading +1 +1$/m);
    expect(stderr).toMatch(/100 %.*1 point of reading, such as\n {2}reading,\S+ \S+ \d+\n.*beyond retention policy/s);
  });

  describe('sites that share it, and have the same ids', () => {
    const SITES = [undefined, 'north', "d'Arc, a=b"];
    const configOf = (id, more) => configFrom({ site: { id }, buses: BUSES, influx: { ...influx.config, ...more } });
    const sitesIn = async (measurement) => new Set((await column(measurement, 'site')).map((id) => id ?? undefined));
    const send = ({ reader: history }, id) =>
      resendHistory({ history, influx: configOf(id).influx, period: ALL, clock: hasty(NOW) });
    const movement = { tank: 'T1', kind: 'receipt', start: START + 5, end: START + 9, volume: 7, spansGap: false };

    test('each gets its own of every point that is sent again, or relayed for a remote bus', async () => {
      const { history } = busyMorning();
      for (const id of SITES) await send(history, id);
      const measurements = await influx.query('SHOW MEASUREMENTS');
      expect(measurements).toHaveLength(12);
      for (const { name } of measurements) expect(await sitesIn(name), name).toEqual(new Set(SITES));

      const relay = new InfluxFeed(configOf('south'), 'relay', sampleLine);
      await relay.add([reading(NOW, 1)]);
      await until(() => relay.journal.isDelivered).finally(() => relay.close());
      expect(await influx.query(`SELECT site, value FROM reading WHERE time = ${NOW}ms`)).toMatchObject([
        { site: 'south' },
      ]);
    });

    test.each(SITES)('%s deletes only its own, by retention and when it recalculates', async (own) => {
      const history = new History().store([reading(START, 1)]);
      history.writer.storeTankRecords([figure(START, 1), movement]);
      for (const id of SITES) await send(history, id);
      const { influx: config } = configOf(own, { retention: { raw: '1h' } });
      const others = new Set(SITES.filter((id) => id !== own));
      await sendToInflux(config, new History().reader, { tank: 'T1', figures: [], movements: { from: 0, to: NOW } });
      expect(await sitesIn('movement')).toEqual(others);
      await sendToInflux(config, new History().reader, { tank: 'T1', figures: [ALL], replaces: true });
      expect([await sitesIn('tank'), await sitesIn('tank_1h')]).toEqual([others, others]);
      await expireInflux(new InfluxClient(config), config.retention, NOW);
      expect(await sitesIn('reading')).toEqual(others);
    });

    test("one's newer schema stops no other, but one without a site stops all", async () => {
      const migrate = (id) => migrateInflux(new InfluxClient(configOf(id).influx));
      await writeLive(['tankwatch_schema,site=north version=99']);
      await expect(migrate('north')).rejects.toThrow(/newer/);
      await Promise.all([migrate('south'), migrate()]);
      await writeLive(['tankwatch_schema version=99']);
      await expect(migrate('south')).rejects.toThrow(/newer/);
    });
  });

  describe('the latest version of a roll-up wins', () => {
    const lineOf = ({ time, max }) => `tank_1m,tank=T1 max=${max} ${time}`;
    const others = range(3000).map((minute) => ({ time: START - minute * MINUTE, max: 1 }));
    const peak = async () => (await influx.query(`SELECT max FROM tank_1m WHERE time = ${START}ms`))[0]?.max;

    function feedIn(dataDir, config) {
      const feed = new InfluxFeed({ dataDir, influx: config, journal: { maxSize: 2 ** 30 } }, 'rollups', lineOf);
      onTestFinished(() => feed.close());
      return feed;
    }

    /** Leaves these in the journal, as after an outage. */
    async function backlogOf(...groups) {
      const [folder, down] = [temporaryFolder(), await receiver()];
      down.answer = () => 503;
      const feed = feedIn(folder, { ...influx.config, url: down.url });
      for (const group of groups) await feed.add(group);
      await feed.close();
      return folder;
    }

    test.each([
      ['in one batch', []],
      ['batches apart', others],
    ])('after an outage and a restart, %s', async (_, between) => {
      const folder = await backlogOf([{ time: START, max: 4000 }], between, [{ time: START, max: 9600 }]);
      const { journal } = feedIn(folder, influx.config);
      await journal.opened;
      await until(() => journal.isDelivered);
      expect(await peak()).toBe(9600);
    });

    test('over one in a journal that cannot be read at first', async () => {
      // A copy, as this process may hold on to a file that it has closed.
      const folder = temporaryFolder();
      cpSync(await backlogOf([{ time: START, max: 4000 }]), folder, { recursive: true });
      const unlock = await lockStore(join(folder, 'rollups-1.db'));
      const feed = feedIn(folder, influx.config);
      const added = feed.add([{ time: START, max: 9600 }]);
      await until(() => feed.journal.problem);
      await feed.influx.delivery.drain();
      await unlock();
      await added;
      await feed.journal.opened;
      await until(() => feed.journal.isDelivered);
      expect(await peak()).toBe(9600);
    });
  });
});

describe('against a server that misbehaves', () => {
  async function serverThat(answer) {
    const server = await receiver();
    server.answer = (call) => (call.url.startsWith('/query') ? 403 : answer(call));
    return Object.assign(server, { config: { url: new URL(server.url).origin, database: 'tankwatch' } });
  }
  const linesTaken = ({ calls }) => calls.flatMap(({ status, body }) => (status === 204 ? body.split('\n') : []));
  const readingsTaken = (server) => new Set(linesTaken(server).filter((line) => line.startsWith('reading,')));

  test('a short outage is ridden out, and after a long one the work goes on from where it stopped', async () => {
    const history = new History().store(range(12_000).map((index) => reading(START + index, index)));
    const answers = [204, 503, 500, 204];
    const server = await serverThat(({ body }) => (body.startsWith('tankwatch') ? 204 : (answers.shift() ?? 503)));
    const { message, reached } = await resend(history, server.config).catch((error) => error);
    expect([message, reached - START - 1]).toEqual(['it answered 503: ', readingsTaken(server).size]);
    expect(reached - START).toBeGreaterThan(9000);
    answers.push(204);
    await resend(history, server.config, { period: { ...ALL, from: reached } });
    expect(readingsTaken(server).size).toBe(12_000);
  });

  test('a roll-up that late data changes meanwhile is sent again', async () => {
    const history = new History().store([reading(START, 4000)]);
    const late = [[reading(START + 1, 9600, { source: 'archive' })]];
    const server = await serverThat(({ body }) => {
      if (body.includes('reading_1m') && late.length > 0) history.store(late.pop());
      return 204;
    });
    await resend(history, server.config);
    expect(linesTaken(server).findLast((line) => line.startsWith('reading_1m'))).toContain('max=9600');
  });

  test('a user who may only write is told what could not be checked or deleted', async () => {
    const history = new History();
    history.writer.storeEvents([change('1', 'raised', START, START)]);
    const { config } = await serverThat(() => 204);
    expect(await resend(history, config)).toMatchObject({
      written: { alarm: 1, alarm_state: 1 },
      warnings: [expect.stringContaining('twice')],
    });
    expect((await resend(history, config, { tank: 'T1', replaces: true })).warnings).toEqual([
      expect.stringContaining('would not delete'),
    ]);
  });
});
