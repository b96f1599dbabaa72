import { join } from 'node:path';
import { expect, test } from 'vitest';
import { hasRun } from '../../collector/storage/data-folder.ts';
import { until } from '../support/processes.js';
import { childrenOf, hasEnded, overfill, withAlteredModules, withPreload } from '../support/restarts.js';
import { oneTankSite } from '../support/site.js';

const SPINS_ON_SIGNAL = `if (isWorker) process.on('SIGUSR2', () => { process.stderr.write('spinning\\n'); for (;;); });`;

test.each(['SIGSTOP', 'SIGUSR2'])('a worker that hangs on %s does not outlive a hub that is killed', async (signal) => {
  const site = await oneTankSite();
  const collector = site.run(withPreload(site, SPINS_ON_SIGNAL));
  const [{ pid }] = (await collector.collecting()).buses;
  const children = childrenOf(collector.pid);
  process.kill(pid, signal);
  if (signal === 'SIGUSR2') await collector.logged('spinning');
  collector.child.kill('SIGKILL');
  await until(() => children.every(hasEnded));
  expect(children).toContain(pid);
});

test("a restart ends a hung worker that has no guard, and not another site's", async () => {
  const [site, other] = [await oneTankSite(), (await oneTankSite()).run()];
  const first = site.run();
  const [[{ pid }], [bystander]] = [(await first.collecting()).buses, (await other.collecting()).buses];
  for (const guard of childrenOf(first.pid).filter((child) => child !== pid)) process.kill(guard, 'SIGKILL');
  process.kill(pid, 'SIGSTOP');
  first.child.kill('SIGKILL');
  await until(() => hasEnded(first.pid));
  site.run();
  await overfill(site);
  expect([hasEnded(pid), hasEnded(bystander.pid)]).toEqual([true, false]);
});

test.each([
  ['pipeline', 'Pipeline', 'open'],
  ['bus-pool', 'BusPool.prototype', 'startMissing'],
])(
  'a start that fails in the %s exits, and leaves nothing running and no sign of a run',
  async (file, owner, method) => {
    const site = await oneTankSite();
    const failsAfterwards = `if (isHub) {
    const owner = (await load('workers/hub/${file}.js')).${owner};
    const real = owner.${method};
    owner.${method} = async function (...values) {
      // What never reaches its caller is for the failing step to close.
      await (await real.apply(this, values))?.close?.();
      throw new Error('out of order');
    };
  }`;
    // This resolves only when the workers, which hold the hub's log open, have ended too.
    const result = await site.run(await withAlteredModules(site, failsAfterwards)).result();
    expect(result).toMatchObject({ status: 1, stderr: expect.stringContaining('tankwatch: out of order\n') });
    expect(hasRun(join(site.folder, 'data'))).toBe(false);
  },
);

test('a listener or a review that throws is logged, and reviews that keep failing end the process', async () => {
  const site = await oneTankSite();
  const faulty = `if (isHub) {
    const [{ Hub }, { Pipeline }] = [await load('workers/hub/hub.js'), await load('workers/hub/pipeline.js')];
    const [start, review] = [Hub.start, Pipeline.prototype.review];
    const fail = () => { throw new Error('out of order'); };
    Hub.start = async (...values) => { const hub = await start(...values); hub.onAlarmChanges(fail); return hub; };
    Pipeline.prototype.review = () => { Pipeline.prototype.review = review; fail(); };
    process.on('SIGUSR2', () => { Pipeline.prototype.review = fail; });
  }`;
  const collector = site.run(await withAlteredModules(site, faulty));
  await collector.logged('storing in');
  await overfill(site);
  await Promise.all(
    ['the review of the alarms', 'a listener to the alarms'].map((it) => collector.logged(`${it} failed`)),
  );
  expect(await collector.signal('SIGUSR2')).toBe(1);
  expect(collector.stderr).toContain('stopping on a failure');
});

test("what the workers and the hub lose at a stop is in the hub's last words, after Ctrl-C too", async () => {
  const site = await oneTankSite();
  const losing = `const lose = ({ prototype }, method, count) => {
    const real = prototype[method];
    prototype[method] = async function () { return (await real.call(this)) + count; };
  };
  if (isWorker) lose((await load('workers/bus/bus-worker.js')).BusWorker, 'stop', 30);
  if (isHub) lose((await load('workers/hub/pipeline.js')).Pipeline, 'close', 4);`;
  const collector = site.run(await withAlteredModules(site, losing));
  await collector.collecting();
  process.kill(-collector.pid, 'SIGINT');
  expect(await collector.result()).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/hub: stopped; 34 records that no disk took were lost\n$/),
  });
});
