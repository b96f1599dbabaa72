import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { connectAsync } from 'mqtt';
import { describe, expect, onTestFinished, test } from 'vitest';
import { deliverChanges, MQTT_READER } from '../../collector/publish/mqtt/change-reader.ts';
import { systemClock } from '../../collector/time/system-clock.ts';
import { inEnglish } from '../../collector/words/phrase.ts';
import { alarmEvent } from '../support/alarms.js';
import { certificateFor } from '../support/certificate.js';
import { temporaryFolder } from '../support/files.js';
import { openJournal } from '../support/journals.js';
import { freePort, lacks, until } from '../support/processes.js';
import { PublishedDepot, TANKS } from '../support/publishing.js';
import { mosquitto } from '../support/site.js';
import { range } from '../support/tanks.js';

const ROOT = 'tankwatch/default';
const parsed = (payload) => (payload[0] === 0x7b ? JSON.parse(payload) : String(payload));

/** A subscriber. `latest` is what one that came now would be given, by the rest of the topic. */
async function subscriber({ url }, root = ROOT) {
  const client = await connectAsync(url, { reconnectPeriod: 0, writeCache: false });
  onTestFinished(() => client.end(true));
  const seen = { client, latest: {}, all: [], events: [] };
  client.on('error', () => {});
  client.on('message', (topic, payload) => {
    const name = topic.slice(root.length + 1);
    seen.all.push(name);
    if (name === 'events') seen.events.push(parsed(payload));
    else if (payload.length > 0) seen.latest[name] = parsed(payload);
    else delete seen.latest[name];
  });
  await client.subscribeAsync(`${root}/#`);
  // What is retained has come by the time that the next request is answered.
  await client.unsubscribeAsync('nothing');
  return seen;
}

const retained = async (...where) => (await subscriber(...where)).latest;
const topicsIn = (latest, kind) =>
  Object.keys(latest)
    .filter((topic) => topic.startsWith(kind))
    .sort();

async function published(broker, site, more) {
  const depot = new PublishedDepot({ mqtt: { url: broker.url, ...more } }, site);
  await depot.isSound('mqtt');
  return depot;
}

function fileWith(text) {
  const file = join(temporaryFolder(), 'file');
  writeFileSync(file, text);
  return file;
}

describe.skipIf(lacks('mosquitto'))('with mosquitto', () => {
  test('each tank and alarm is retained, and none reads as calm unless it is being judged', async () => {
    const broker = await mosquitto();
    const { latest, all } = await subscriber(broker);
    const depot = await published(broker);
    await until(() => latest.status);
    expect(all.at(-1)).toBe('status');
    expect(await retained(broker)).toMatchObject({
      status: 'online',
      site: { condition: 'unwatched', tanks: 2, unwatched: 2 },
      'tanks/T2': { condition: 'unwatched', state: 'idle', figures: {} },
      'alarms/limit/T1/HH': { state: 'unknown', priority: 'critical', tank: 'T1' },
    });

    depot.poll('s1', { level: 9100, water_level: 0, temperature: null });
    await until(() => latest['tanks/T1'].time);
    expect(await retained(broker)).toMatchObject({
      'tanks/T1': {
        condition: 'alarm',
        active: ['limit/T1/H'],
        time: '2026-01-01T00:00:00.000Z',
        figures: { volume: { value: 910, unit: 'm3', quality: 'good' }, temperature: { value: null, quality: 'bad' } },
      },
      'alarms/limit/T1/H': { state: 'active', status: 'unacknowledged' },
      'alarms/limit/T1/HH': { state: 'cleared', status: 'normal' },
    });

    depot.wait(16_000);
    await until(() => latest['tanks/T1'].condition === 'unwatched');
    expect(latest['tanks/T1'].figures.level).toMatchObject({ value: null, quality: 'stale' });
    expect(['H', 'HH'].map((limit) => latest[`alarms/limit/T1/${limit}`].state)).toEqual(['active', 'unknown']);
    expect(all.filter((topic) => topic === 'alarms/limit/T1/H')).toHaveLength(2);

    await depot.publishers.close();
    await until(() => latest.status === 'offline');
  });

  test("an alarm on a device's own reading is unknown while the device is lost", async () => {
    const broker = await mosquitto();
    const depot = await published(broker, { alarms: [{ id: 'pump', device: 'm1', quantity: 'value', above: 5 }] });
    const { latest } = await subscriber(broker);
    depot.poll('m1', { value: 1 });
    await until(() => latest['alarms/pump'].state === 'cleared');
    depot.watch.report([alarmEvent('device/m1')]);
    depot.wait(0);
    await until(() => latest['alarms/device/m1']?.state === 'active');
    expect(latest['alarms/pump'].state).toBe('unknown');
  });

  test('tanks and alarms that no longer exist are taken away, after a reload or a restart', async () => {
    const broker = await mosquitto();
    const odd = { id: 'РВС #1+2%', source: 's1/2' };
    const first = await published(broker, { tanks: [...TANKS, odd] });
    const { latest } = await subscriber(broker);
    expect(latest['tanks/РВС %231%2B2%25'].tank).toBe(odd.id);
    first.reload({ mqtt: { url: broker.url } }, { tanks: TANKS });
    await until(() => topicsIn(latest, 'tanks/').length === 2);
    await first.publishers.close();

    const second = await published(broker, { tanks: [TANKS[1]] });
    const left = await retained(broker);
    expect([topicsIn(left, 'tanks/'), topicsIn(left, 'alarms/limit')]).toEqual([['tanks/T2'], ['alarms/limit/T2/HH']]);

    await second.reload({ mqtt: { url: broker.url, prefix: 'plant/tanks' } }).isSound('mqtt');
    expect(await retained(broker)).toEqual({ status: 'offline' });
    expect(topicsIn(await retained(broker, 'plant/tanks/default'), 'tanks/')).toEqual(['tanks/T2']);
  });

  test('an outage is a failure, and a broker that comes back empty is given everything again', async () => {
    const broker = await mosquitto();
    const depot = await published(broker);
    const before = Object.keys(await retained(broker)).sort();
    await broker.stop();
    expect(await depot.failure('mqtt')).toMatch(/ECONNREFUSED|ECONNRESET|closed the connection/);
    await broker.start();
    await depot.isSound('mqtt');
    expect(Object.keys(await retained(broker))).toEqual(expect.arrayContaining(before));
  });

  test('a change stays in the journal until a stalled broker has answered for it', async () => {
    const broker = await mosquitto();
    const depot = await published(broker);
    const { events } = await subscriber(broker);
    const journal = openJournal(undefined, { readers: [MQTT_READER] });
    const delivery = deliverChanges(journal, depot.publishers, systemClock);
    onTestFinished(() => delivery.stop());
    process.kill(broker.program.pid, 'SIGSTOP');
    const change = alarmEvent('limit/T1/HH', 'active', { time: 0 });
    journal.append([[change]]);
    await depot.expire();
    expect(await depot.failure('mqtt', 'ru')).toBe('брокер не отвечает 20 с');
    expect(journal.isDelivered).toBe(false);
    process.kill(broker.program.pid, 'SIGCONT');
    await until(() => journal.isDelivered && events.length > 0);
    expect(events.at(-1)).toMatchObject({ id: change.id, change: 'raised', time: '1970-01-01T00:00:00.000Z' });
  });

  test('more changes than the broker takes at once wait for the first connection, and arrive in order', async () => {
    const broker = await mosquitto(['max_inflight_messages 3']);
    const { events } = await subscriber(broker);
    const depot = new PublishedDepot({ mqtt: { url: broker.url } });
    const changes = range(60).map((value) => ({ ...alarmEvent('a', 'active', { value }), recorded: value }));
    await depot.publishers.send(changes);
    await until(() => events.length >= 60);
    expect(events.map(({ value }) => value)).toEqual(range(60));
  });

  test("the late will of an earlier run does not leave the site 'offline'", async () => {
    const broker = await mosquitto();
    await published(broker);
    const { client, latest, all } = await subscriber(broker);
    await client.publishAsync(`${ROOT}/status`, 'offline', { qos: 1, retain: true });
    await until(() => all.filter((topic) => topic === 'status').length >= 3);
    expect(latest.status).toBe('online');
  });

  test('two sites share a broker, and a second hub with the same id holds back and says so', async () => {
    const broker = await mosquitto();
    const site = (id, tanks = TANKS) => ({ site: { id, timezone: 'UTC' }, tanks });
    const [north, south] = [await published(broker, site('north')), await published(broker, site('south'))];
    north.poll('u1', { level: 1000 });
    south.poll('u1', { level: 2000 });
    const { latest } = await subscriber(broker, 'tankwatch');
    const levelAt = (id) => latest[`${id}/tanks/T2`]?.figures.level?.value;
    await until(() => levelAt('north') === 1000 && levelAt('south') === 2000);

    const twin = new PublishedDepot({ mqtt: { url: broker.url } }, site('north', [{ id: 'T9', source: 'u1/1' }]));
    const cause = await until(() => {
      for (let beat = 0; beat < 10; beat++) north.wait(0);
      return twin.wait(250).publishers.standings.mqtt.cause;
    });
    expect(inEnglish(cause)).toBe('another hub publishes under tankwatch/north; give each its own site.id');
    await twin.publishers.close();
    const after = await retained(broker, 'tankwatch/north');
    expect([after.status, topicsIn(after, 'tanks/')]).toEqual(['online', ['tanks/T1', 'tanks/T2']]);
  });

  test('a message that the broker forbids is a failure and stays owed, and one that is too large holds up no other', async () => {
    const rules = ['status', 'site', 'alarms/#', 'tanks/T1'].map((topic) => `topic readwrite ${ROOT}/${topic}\n`);
    const strict = await mosquitto([`acl_file ${fileWith(rules.join(''))}`]);
    const refused = new PublishedDepot({ mqtt: { url: strict.url } });
    expect(await refused.failure('mqtt')).toBe(`the broker refused a message for ${ROOT}/tanks/T2: not authorised`);
    const change = (text) => ({ ...alarmEvent('a', 'active', { text }), recorded: 0 });
    await expect(refused.publishers.send([change('short')])).rejects.toThrow(`${ROOT}/events: not authorised`);
    expect((await retained(strict)).status).toBe('offline');

    const small = await mosquitto(['max_packet_size 3000']);
    const depot = await published(small);
    const { events } = await subscriber(small);
    const refusal = await depot.publishers.send([change('long'.repeat(1000)), change('short')]);
    expect(inEnglish(refusal)).toContain('too large');
    expect((await until(() => events[0])).text).toBe('short');
  });

  test.skipIf(lacks('openssl'))('TLS, a client certificate and a password are each checked', async () => {
    const [server, own, passwords] = [certificateFor('127.0.0.1'), certificateFor('127.0.0.2'), fileWith('')];
    execFileSync('mosquitto_passwd', ['-b', passwords, 'depot', 'п@роль']);
    const { port } = await mosquitto([
      ...[`certfile ${server.cert}`, `keyfile ${server.key}`, `cafile ${own.cert}`, 'require_certificate true'],
      ...[`password_file ${passwords}`, 'allow_anonymous false'],
    ]);
    const right = {
      url: `mqtts://127.0.0.1:${port}`,
      username: 'depot',
      password: 'п@роль',
      tls: { ca: server.cert, ...own },
    };
    const depot = new PublishedDepot();
    const failureWith = (wrong) => depot.reload({ mqtt: { ...right, ...wrong } }).failure('mqtt');
    expect(await failureWith({ password: 'wrong' })).toBe('the broker refused the connection: not authorised');
    expect(await failureWith({ tls: { ca: own.cert, ...own } })).toMatch(/self.signed certificate/);
    expect(await failureWith({ tls: { ca: server.cert } })).toMatch(/certificate required|closed|ECONNRESET|EPIPE/);
    expect(await failureWith({ tls: { ca: `${server.cert}.gone` } })).toContain('cert.pem.gone');
    await depot.reload({ mqtt: right }).isSound('mqtt');
    const url = `mqtts://depot:${encodeURIComponent(right.password)}@127.0.0.1:${port}`;
    await depot.reload({ mqtt: { url, tls: right.tls } }).isSound('mqtt');
    expect(depot.log.lines.at(-1)).toBe(`info publishing to ${right.url} under ${ROOT}`);
  });

  test('a broker that knows only MQTT 3.1.1 is spoken to in that', async () => {
    const broker = await mosquitto();
    // It refuses any other version as section 3.1.2.2 of that standard says, and passes the rest to mosquitto.
    const older = createServer(async (socket) => {
      socket.on('error', () => {});
      const first = await new Promise((resolve) => socket.once('data', (data) => resolve(socket.pause() && data)));
      if (first[first.indexOf('MQTT') + 4] !== 4) return socket.resume().end(Buffer.of(0x20, 2, 0, 1));
      const onward = connect(broker.port, '127.0.0.1').on('error', () => {});
      onward.write(first);
      socket.pipe(onward).pipe(socket);
    }).listen(await freePort(), '127.0.0.1');
    onTestFinished(() => older.close());
    await once(older, 'listening');
    await published({ url: `mqtt://127.0.0.1:${older.address().port}` });
    expect(await retained(broker)).toMatchObject({ status: 'online', 'tanks/T1': { tank: 'T1' } });
  });
});
