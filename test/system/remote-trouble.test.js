import { chmodSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { loadWorkerHost } from '../../collector/config/load.ts';
import { packBatch } from '../../workers/remote/protocol.ts';
import { Uplink } from '../../workers/remote/uplink.ts';
import { configFile } from '../support/files.js';
import { UNPRIVILEGED } from '../support/journals.js';
import { lacks, Program, until } from '../support/processes.js';
import { oneTankSite, redisServer, start } from '../support/site.js';
import { stalledDisk } from '../support/stalled-disk.js';
import { exported, ROOT } from '../support/tankwatch.js';

async function remoteSite() {
  const redis = await redisServer();
  const site = await oneTankSite({ redis: { url: redis.url } });
  Object.assign(site.config.buses[0], { remote: true }).devices[0].every = '300ms';
  const host = configFile({ redis: site.config.redis });
  /** A worker that the test speaks for. */
  const uplink = () => {
    const link = new Uplink(loadWorkerHost(host).redis, 'north');
    onTestFinished(() => link.close());
    const claim = (owner, protocol = 2) => link.ask({ type: 'claim', protocol, owner, host: owner, takeOver: false });
    return { link, claim };
  };
  return { site, host, uplink, worker: () => start(['worker', '--bus', 'north', '--config', host]) };
}

const shows = (hub, level) => until(async () => (await hub.json('/api/state')).tanks[0].figures.level?.value === level);
const storedLevels = async (site) => (await exported(site.file, '--quantity', 'level')).map(({ value }) => value);

describe.skipIf(lacks('redis', 'cc'))('while the history hangs', () => {
  async function hangingHub(site) {
    const disk = stalledDisk(join(site.folder, 'data/history.db-wal'));
    const hub = site.run({ env: disk.env });
    await hub.url();
    disk.stall();
    return { hub, disk };
  }

  test('a remote worker keeps its session, and feeds the watch', async () => {
    const { site, uplink, worker } = await remoteSite();
    const { hub, disk } = await hangingHub(site);
    const { link } = uplink();
    const leftovers = { type: 'leftovers', cargo: packBatch({ kind: 'samples', entries: [entryOf(1, 1111)] }) };
    await until(async () => (await link.ask(leftovers)).cause.includes("hub's history"));
    worker();
    await shows(hub, 5000);
    site.level = 6000;
    await shows(hub, 6000);
    disk.release();
    await until(async () => (await link.ask(leftovers)).type === 'done');
    await until(async () => (await storedLevels(site)).includes(6000));
    expect((await storedLevels(site)).filter((level) => level === 1111)).toEqual([1111]);
  });

  test('the samples of protocol 1 are answered, feed the watch, and are stored once afterwards', async () => {
    const { site, uplink } = await remoteSite();
    const { hub, disk } = await hangingHub(site);
    const { link, claim } = uplink();
    await until(async () => (await claim('old', 1)).type === 'granted');
    const [first, second] = [entryOf(1, 1111), entryOf(2, 2222)];
    for (const entries of [[first], [first, second]])
      expect(await link.ask({ type: 'store', cargo: packBatch({ kind: 'samples', entries }) })).toMatchObject({
        type: 'done',
      });
    await shows(hub, 2222);
    disk.release();
    await until(async () => (await storedLevels(site)).includes(2222));
    expect(await storedLevels(site)).toEqual([1111, 2222]);
  });
});

function entryOf(seq, value) {
  const series = { bus: 'north', device: 'u1', channel: 1, quantity: 'level', unit: 'mm' };
  return { run: 'test', seq, records: [{ ...series, time: Date.now() + seq, value, quality: 'good' }] };
}

describe.skipIf(lacks('redis', 'prlimit'))('the owner of a remote bus', () => {
  test('is known again with its notes damaged, and once the hub can read its own', async () => {
    const { site, host, uplink, worker } = await remoteSite();
    const [first, owner] = [site.run(), worker()];
    await first.collecting();
    await Promise.all([owner.signal('SIGTERM'), first.signal('SIGTERM')]);
    const owners = join(site.folder, 'data/owners.json');
    chmodSync(owners, 0);
    writeFileSync(join(dirname(host), 'data/buses/north/outpost/notes.json'), '{"own');
    const [command, ...flags] = UNPRIVILEGED;
    const hub = new Program(command, [
      ...flags,
      process.execPath,
      `${ROOT}dist/cli/main.js`,
      'run',
      '--config',
      site.file,
    ]);
    onTestFinished(() => hub.killGroup());
    const stranger = uplink();
    await until(async () => (await stranger.claim('stranger')).type === 'granted');
    const returned = worker();
    await returned.logged('belongs to the worker on stranger');
    chmodSync(owners, 0o644);
    site.level = 9100;
    await until(() => site.hook.statesOf('t1-high').length > 0);
    expect(await stranger.claim('stranger')).toMatchObject({ type: 'refused' });
  });
});
