import { expect, test } from 'vitest';
import { BOX } from '../support/depot.js';
import { until } from '../support/processes.js';
import { oneTankSite } from '../support/site.js';
import { tankwatch } from '../support/tankwatch.js';

test('a plan and a repair show in the API and on the command line, with the collector or without', async () => {
  const tanks = [
    { id: 'T1', source: 'u1/1', geometry: BOX },
    { id: 'T2', source: 'entered', state: 'repair' },
  ];
  const site = await oneTankSite({ tanks });
  site.level = 5000;
  const hub = site.run();
  await until(async () => (await hub.json('/api/tanks').catch(() => [])).some(({ value }) => value === 5000));
  const response = await hub.post('/api/ledger/plan', { tank: 'T1', operation: 'receipt', volume: 100 });
  expect((await response.json()).text).toBe('plan: receipt of 100 m3');
  site.level = 5040;
  await until(async () => (await hub.json('/api/operations')).plans[0].left === 96);
  expect((await hub.json('/api/state')).tanks.map(({ duty }) => duty)).toMatchObject([
    { state: 'open', why: 'plan', expects: 'receipt' },
    { state: 'repair', why: 'file' },
  ]);
  expect((await hub.json('/healthz')).underRepair).toEqual(['T2']);
  expect(await (await hub.get('/metrics')).text()).toContain('tankwatch_tank_state{tank="T2",state="repair"} 1');

  const shown = /T2 +repair +the site file[\s\S]*receipt of 100 m3 +T1 +4 m3, level 5040 mm .* 96 m3/;
  expect(await tankwatch('operations', '--config', site.file)).toMatchObject({
    stdout: expect.stringMatching(shown),
    stderr: expect.not.stringContaining('no collector'),
  });
  await hub.signal('SIGTERM');
  expect(await tankwatch('operations', '--config', site.file)).toMatchObject({
    stdout: expect.stringMatching(shown),
    stderr: expect.stringContaining('no collector is running'),
  });
});
