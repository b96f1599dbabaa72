import { writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { StrunaSimulator } from '../../simulator/instruments/struna-plus.ts';
import { SimulatedLine } from '../../simulator/line.ts';
import { isRunning, until } from '../support/processes.js';
import { busOn, oneTankSite, receiver } from '../support/site.js';
import { probe, radar, radarConfig, strunaConfig } from '../support/tanks.js';

test('a reload restarts only the buses that changed, and a bad file leaves the running one in force', async () => {
  const [site, added] = [await oneTankSite(), await receiver()];
  const struna = new SimulatedLine({ 80: new StrunaSimulator({ 1: probe(7000, { thermometers: [300, 3000] }) }) });
  site.config.buses.push({
    id: 'south',
    ...(await busOn(struna)),
    devices: [strunaConfig({ every: '200ms', channels: [1] })],
  });
  site.config.tanks.push({ id: 'T2', source: 's1/1', thermometers: 'reported' });
  site.level = 9100;
  const hub = site.run();
  const pids = async () => Object.fromEntries((await hub.collecting()).buses.map(({ id, pid }) => [id, pid]));
  const temperature = async () => (await hub.json('/api/state')).tanks[1].figures.temperature?.value;
  const before = await pids();
  await Promise.all([hub.logged('ALARM t1-high'), until(temperature)]);
  await until(() => site.hook.statesOf('unguarded/overfill').length > 0);
  await hub.post('/api/alarms/actions', { action: 'acknowledge', alarms: ['t1-high'] });
  let reloads = 0;
  const reload = () => site.save() && hub.child.kill('SIGHUP') && hub.logged('reloaded; ', ++reloads);

  site.config.recipients.push({ id: 'added', webhook: { url: added.url } });
  await reload();
  expect(await pids()).toEqual(before);
  await hub.polls(5);
  expect([await temperature(), (await hub.json('/api/alarms?tank=T1')).map(({ status }) => status)]).toEqual([
    expect.any(Number),
    ['acknowledged', 'normal'],
  ]);

  site.config.tanks[1].limits = { H: 6000 };
  await reload();
  await until(() => added.statesOf('limit/T2/H').length > 0);
  await until(() => site.hook.statesOf('unguarded/overfill').at(-1) === 'cleared');
  const after = await pids();
  expect([after.north, after.south === before.south, isRunning(before.south)]).toEqual([before.north, false, false]);

  writeFileSync(site.file, 'buses: [{ id: north, secret: hunter2');
  hub.child.kill('SIGHUP');
  await until(() => site.hook.statesOf('hub/reload').length > 0);
  site.config.dataDir = 'elsewhere';
  site.save();
  hub.child.kill('SIGHUP');
  await hub.logged('needs a restart');
  site.level = 5000;
  await until(() => site.hook.statesOf('t1-high').length > 1);
  expect([await pids(), hub.stderr]).toEqual([after, expect.stringMatching(/not reloaded: .*site\.yaml:1: /)]);

  const east = {
    id: 'east',
    ...(await busOn(new SimulatedLine({ 2: radar(100) }))),
    devices: [radarConfig(2, { every: '200ms' })],
  };
  Object.assign(site.config, {
    dataDir: undefined,
    buses: [site.config.buses[0], east],
    tanks: [site.config.tanks[0]],
  });
  await reload();
  expect([await pids(), isRunning(after.south)]).toEqual([{ north: before.north, east: expect.any(Number) }, false]);
  await until(() => site.hook.statesOf('hub/reload').length > 1);
  expect(['t1-high', 'limit/T2/H', 'hub/reload'].map((alarm) => site.hook.statesOf(alarm).join())).toEqual([
    'active,cleared',
    'active,cleared',
    'active,cleared',
  ]);
  expect(added.statesOf('t1-high')).toEqual([]);
});
