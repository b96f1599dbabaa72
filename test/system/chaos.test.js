import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SimulatedLine } from '../../simulator/line.ts';
import { configFile } from '../support/files.js';
import { isRunning, lacks, until } from '../support/processes.js';
import { busOn, influxServer, receiver, redisServer, start } from '../support/site.js';
import { radar, radarConfig } from '../support/tanks.js';
import { exported } from '../support/tankwatch.js';

const KILLS = Number(process.env.CHAOS_KILLS ?? 10);
const SEED = Number(process.env.SEED ?? 5);
const EVERY = 50;
const VICTIMS = ['worker', 'hub', 'everything', 'redis', 'influx'];

/** A gauge whose every reply has a new level, so that each can be traced to the stores. */
async function countingBus(id, address) {
  const lives = [];
  let level = 0;
  const line = new SimulatedLine({ [address]: radar(() => level), 9: radar(() => (level % 40 < 20 ? 1 : 2)) });
  const attach = line.attach.bind(line);
  // Each worker makes one connection, so a connection's replies are one worker's life.
  line.attach = (write) => {
    const life = [];
    lives.push(life);
    const receive = attach(write);
    return (request) => {
      if (request[0] === address && request[5] === 13) life.push(++level);
      receive(request);
    };
  };
  const devices = [radarConfig(address, { every: `${EVERY}ms` }), radarConfig(9, { id: `${id}-wave`, every: '100ms' })];
  return { lives, device: `u${address}`, config: { id, ...(await busOn(line)), devices } };
}

test.skipIf(lacks('redis', 'influx'))(
  `${KILLS} kills lose or double nothing that was journalled, and cost at most the last second each`,
  async ({ annotate }) => {
    const [redis, influx, hook] = await Promise.all([redisServer(), influxServer(), receiver()]);
    const buses = [await countingBus('north', 1), await countingBus('south', 2)];
    const file = configFile({
      http: { listen: '127.0.0.1:0' },
      redis: { url: redis.url },
      influx: influx.config,
      buses: buses.map(({ config }) => config),
      alarms: [{ id: 'wave', device: 'north-wave', quantity: 'level', above: 1.5 }],
      recipients: [{ id: 'ops', webhook: { url: hook.url } }],
    });
    let collector = start(['run', '--config', file]);
    await collector.collecting();

    const restarting = { redis: Promise.resolve(), influx: Promise.resolve() };
    const restart = async (name, server, downFor) => {
      await restarting[name];
      await server.stop();
      restarting[name] = sleep(downFor).then(() => server.start());
    };
    const rounds = fc.sample(fc.noBias(fc.shuffledSubarray(VICTIMS, { minLength: VICTIMS.length })), {
      seed: SEED,
      numRuns: KILLS,
    });
    const dice = fc.sample(fc.noBias(fc.nat(2500)), { seed: SEED, numRuns: KILLS });
    for (const [index, victim] of rounds.flat().slice(0, KILLS).entries()) {
      await sleep(dice[index]);
      if (victim === 'redis') await restart(victim, redis, dice.at(-index));
      else if (victim === 'influx') await restart(victim, influx, dice.at(-index));
      else if (victim === 'worker') {
        const pid = await until(async () => (await collector.health()).buses[index % 2].pid);
        if (isRunning(pid)) process.kill(pid, 'SIGKILL');
      } else {
        await (victim === 'hub' ? collector.signal('SIGKILL') : collector.killGroup());
        collector = start(['run', '--config', file]);
      }
    }
    await Promise.all(Object.values(restarting));
    await until(async () => {
      const { status, buses } = await collector.health();
      return status === 'ok' && buses.every(({ backlog }) => backlog.influx < 200 && backlog.hub < 200);
    });
    await collector.polls(40);
    await collector.signal('SIGTERM');

    const history = await exported(file);
    for (const { lives, device } of buses) {
      const stored = history.filter(
        (reading) => reading.device === device && reading.quantity === 'level' && reading.quality === 'good',
      );
      const inInflux = await influx.query(
        `SELECT value FROM reading WHERE device = '${device}' AND quantity = 'level'`,
      );
      expect(inInflux).toEqual(stored.map(({ time, value }) => ({ time: Date.parse(time), value })));
      const kept = new Set(stored.map(({ value }) => value));
      expect(kept.size).toBe(stored.length);
      expect(lives.flatMap((life) => life.slice(0, -1000 / EVERY)).filter((value) => !kept.has(value))).toEqual([]);
      const mostLost = Math.max(...lives.map((life) => life.filter((value) => !kept.has(value)).length));
      await annotate(
        `${device}: ${kept.size} levels stored by ${lives.length} workers; at most ${mostLost} polls lost to a kill`,
      );
    }

    const events = [
      ...new Map(hook.events.filter(({ alarm }) => alarm === 'wave').map((event) => [event.id, event])).values(),
    ];
    expect(events.length).toBeGreaterThan(2);
    expect(events.map(({ state }) => state)).toEqual(
      events.map((_, index) => (index % 2 === 0 ? 'active' : 'cleared')),
    );
    expect((await influx.query("SELECT id FROM alarm WHERE alarm = 'wave'")).map(({ id }) => id)).toEqual(
      events.map(({ id }) => id),
    );
  },
  120_000 + 5000 * KILLS,
);
