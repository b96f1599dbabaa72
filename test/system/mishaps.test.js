/** A seeded search. `SEED=7 npm run mishaps -- 500` searches further. */
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Farm, HIGH, isBlindness, LIMITS, LOW } from '../support/farm.js';
import { smallDisk } from '../support/full-disk.js';
import { FILE_MISHAPS, OTHER_MISHAPS } from '../support/mishaps.js';
import { isRunning, lacks, until } from '../support/processes.js';
import { stalledDisk } from '../support/stalled-disk.js';

const ROUNDS = Number(process.env.MISHAP_ROUNDS ?? 10);
const SEED = Number(process.env.SEED ?? 1);
/** The longest that docs/alarms.md allows these tanks: 20 s after a start, and 16 s otherwise. The rest is for a busy machine. */
const PATIENCE = 30_000;
/** Time for a poll that was on its way to arrive. */
const IN_FLIGHT = 1000;

const SEQUELS = {
  nothing() {},
  reload: ({ hub }) => hub.child.kill('SIGHUP'),
  async 'a killed worker'({ hub }, die) {
    const { pid } = (await hub.health()).buses[die(2)];
    if (pid && isRunning(pid)) process.kill(pid, 'SIGKILL');
  },
  async 'a killed hub'(farm) {
    await farm.hub.signal('SIGKILL');
    await farm.start();
  },
  async 'a restart'(farm) {
    await farm.hub.signal('SIGTERM');
    await farm.start();
  },
};

function dieFor(seed) {
  const throws = fc.sample(fc.noBias(fc.nat()), { seed, numRuns: 20 * ROUNDS });
  return (sides) => throws.pop() % sides;
}

/** Every kind comes once before any comes again, so that a short search meets them all. */
function kindsFor(seed) {
  const kinds = [...Object.values(FILE_MISHAPS), ...Object.values(OTHER_MISHAPS)];
  return fc
    .sample(fc.noBias(fc.shuffledSubarray(kinds, { minLength: kinds.length })), { seed, numRuns: ROUNDS })
    .flat();
}

/** Of the events since the levels were last low: the end of an overfill, or of a blindness, that had been heard of. */
function falseAllClears(events, blinded) {
  const stillHolds = (event) =>
    Object.values(LIMITS).includes(event.alarm) ||
    (!/^(line|worker)\//.test(event.alarm) && blinded.some((tank) => isBlindness(event, tank)));
  const wasRaised = (alarm, before) =>
    events.slice(0, before).some((event) => event.alarm === alarm && event.state === 'active');
  return events.filter(
    (event, index) => event.state === 'cleared' && stillHolds(event) && wasRaised(event.alarm, index),
  );
}

test.skipIf(lacks('cc', 'tmpfs', 'setpriv'))(
  `through ${ROUNDS} mishaps, each overfill is heard as itself or as an unwatched tank, and no all-clear is false`,
  async ({ annotate }) => {
    const disk = smallDisk(512);
    const stall = stalledDisk(disk.folder);
    const farm = Object.assign(await Farm.create({ disk: disk.folder, env: stall.env }), { disk, stall });
    const die = dieFor(SEED);
    let slowest = 0;
    await farm.start();
    for (const [round, strike] of kindsFor(SEED).slice(0, ROUNDS).entries()) {
      await farm.watched();
      // Half the mishaps meet an alarm that stands already, which is where a false all-clear would come from.
      const from = farm.hook.events.length;
      if (die(2) === 0) await farm.moveTo(HIGH);
      const { name, mend, blinds = [], mayBlind = [], keepsFromStarting } = strike(farm, die);
      const sequel = Object.keys(SEQUELS)[die(keepsFromStarting ? 2 : Object.keys(SEQUELS).length)];
      const story = `round ${round} of seed ${SEED}: ${name}, then ${sequel}`;
      await sleep(die(2) * IN_FLIGHT);
      await SEQUELS[sequel](farm, die);

      const crossedAt = performance.now();
      farm.level = HIGH;
      const isTold = ([tank, limit]) => {
        const isNamed = farm.blindnessOf(tank).length > 0;
        return blinds.includes(tank) ? isNamed : farm.believes(limit, 'active') || (mayBlind.includes(tank) && isNamed);
      };
      const untold = () => Object.entries(LIMITS).filter((tank) => !isTold(tank));
      await until(() => untold().length === 0, PATIENCE).catch(() => {});
      expect(untold(), story).toEqual([]);
      slowest = Math.max(slowest, performance.now() - crossedAt);

      await sleep(IN_FLIGHT);
      expect(falseAllClears(farm.hook.events.slice(from), blinds), story).toEqual([]);
      mend?.();
      await farm.watched().catch((cause) => Promise.reject(new Error(`not watched again after ${story}`, { cause })));
      await farm.moveTo(HIGH);
      expect(falseAllClears(farm.hook.events.slice(from), []), story).toEqual([]);
      await farm.moveTo(LOW).catch((cause) => Promise.reject(new Error(`no all-clear after ${story}`, { cause })));
      await until(() => Object.keys(LIMITS).every((tank) => farm.blindnessOf(tank).length === 0));
    }
    await annotate(`${farm.hook.events.length} events; the slowest overfill was told in ${Math.round(slowest)} ms`);
  },
  60_000 * (ROUNDS + 1),
);
