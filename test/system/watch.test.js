/** The watch goes on, and forgets nothing, whatever happens to its files and its clock. */
import { chmodSync, closeSync, openSync, readdirSync, readFileSync, rmSync, writeFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { Farm, HIGH, LIMITS, LOW, TABLE } from '../support/farm.js';
import { smallDisk } from '../support/full-disk.js';
import { DAY, MINUTE } from '../support/history.js';
import { lacks, until } from '../support/processes.js';
import { jsonLines } from '../support/tankwatch.js';

async function running(options) {
  const farm = await Farm.create(options);
  await farm.start();
  await farm.watched();
  return farm;
}

const act = ({ hub }, action, alarm, more) =>
  hub.post('/api/alarms/actions', { action, alarms: [alarm], comment: 'why', ...more });
const alarmOf = async ({ hub }, id) => (await hub.json('/api/alarms')).find(({ alarm }) => alarm === id);
const heard = (farm, alarm) =>
  until(() => farm.hook.events.find((event) => event.alarm === alarm && event.state === 'active'));
const exported = async (farm, ...args) => jsonLines((await farm.command('export', ...args).result()).stdout);
const journalOf = ({ data }, name) =>
  readdirSync(data)
    .filter((file) => file.startsWith(`${name}-`))
    .map((file) => join(data, file));

function zeroStart(file) {
  const descriptor = openSync(file, 'r+');
  writeSync(descriptor, Buffer.alloc(4096));
  closeSync(descriptor);
}

describe.skipIf(lacks('setpriv'))('the watch', () => {
  test('goes on, with live values, while the history can take nothing and its backlog grows', async () => {
    const farm = await running();
    await farm.hub.signal('SIGTERM');
    chmodSync(join(farm.data, 'history.db'), 0);
    for (const bus of farm.config.buses) for (const device of bus.devices) device.every = '20ms';
    farm.save();
    const hub = await farm.start();
    await until(async () => (await hub.health()).buses.every(({ backlog }) => backlog?.hub > 2500));
    await farm.moveTo(HIGH);
    await until(async () => (await hub.json('/api/state')).tanks.every(({ figures }) => figures.level.value === HIGH));
    expect(await heard(farm, 'store/history')).toMatchObject({ priority: 'high' });
  });

  test('starts without a table, names its tank, clears nothing, and takes the table up when it returns', async () => {
    const farm = await running();
    await farm.moveTo(HIGH);
    await farm.hub.signal('SIGTERM');
    rmSync(farm.table);
    await farm.start();
    expect(await heard(farm, 'unwatched/table/table')).toMatchObject({
      tank: 'table',
      text: expect.stringContaining('table.csv'),
    });
    await farm.moveTo(LOW, [LIMITS.radar, LIMITS.meter, LIMITS.struna]);
    expect(await alarmOf(farm, LIMITS.table)).toMatchObject({ active: true, judged: false });
    writeFileSync(farm.table, TABLE);
    await farm.moveTo(LOW);
    await until(() => farm.believes('unwatched/table/table', 'cleared'));
  });

  test.each([
    ['unreadable', (file) => chmodSync(file, 0), 'EACCES'],
    ['deleted', rmSync, 'written to it again'],
  ])('keeps the entered values whose file is %s at a restart, with an alarm', async (_, spoil, cause) => {
    const farm = await running();
    await farm.hub.signal('SIGTERM');
    const file = join(farm.data, 'entered.jsonl');
    spoil(file);
    await farm.start();
    await farm.moveTo(HIGH);
    expect((await heard(farm, 'store/entered')).text).toContain(cause);
    chmodSync(file, 0o644);
    expect(jsonLines(readFileSync(file, 'utf8'))).toMatchObject([{ tank: 'struna', value: 840, at: 15 }]);
  });

  test('names the tanks behind a dead gauge in one alarm, and a meter in per cent in another', async () => {
    const farm = await running();
    farm.lines.north.silent.add(2);
    farm.meter.scaleType = 2;
    await Promise.all([heard(farm, 'device/u2'), heard(farm, 'unwatched/input/m1/1/value')]);
    const { tanks, health } = await farm.hub.json('/api/state');
    expect([health, tanks.filter(({ watched }) => !watched).map(({ id }) => id)]).toEqual([
      'degraded',
      ['table', 'meter'],
    ]);
    expect(farm.hook.events.map(({ text }) => text).sort()).toEqual([
      expect.stringMatching(/^Device u2 gives no readings: .*Tanks affected: table$/),
      expect.stringMatching(/^Tank meter is not fully watched: level: m1 shows %, but mm is needed/),
    ]);
  });

  describe('remembers its alarms', () => {
    test.for([
      ['their journal damaged', (farm) => journalOf(farm, 'alarms').forEach(zeroStart)],
      ['their journal deleted', (farm) => journalOf(farm, 'alarms').map((file) => rmSync(file))],
      ['their journal unreadable', (farm) => journalOf(farm, 'alarms').map((file) => chmodSync(file, 0))],
      ['a full disk', (_, disk) => disk.fill()],
    ])('through a restart with %s', async ([, spoil], { skip }) => {
      skip(lacks('tmpfs'));
      const disk = smallDisk(128);
      const farm = await running({ disk: disk.folder });
      await act(farm, 'remove-from-service', LIMITS.meter);
      const told = [LIMITS.radar, LIMITS.table, LIMITS.struna];
      await farm.moveTo(HIGH, told);
      await farm.hub.signal('SIGTERM');
      spoil(farm, disk);
      farm.level = LOW;
      await farm.start();
      await farm.moveTo(LOW, told);
      await farm.moveTo(HIGH, told);
      await heard(farm, 'store/journals');
      await until(async () => (await alarmOf(farm, LIMITS.meter)).active);
      expect(await alarmOf(farm, LIMITS.meter)).toMatchObject({ status: 'out-of-service', comment: 'why' });
      expect(Object.values(LIMITS).map((alarm) => farm.hook.statesOf(alarm).join())).toEqual([
        'active,cleared,active',
        '',
        'active,cleared,active',
        'active,cleared,active',
      ]);
    });

    test('and sends again, under their own ids, the messages that were lost with their journal', async () => {
      const farm = await running();
      await farm.moveTo(HIGH);
      farm.hook.answer = () => 503;
      farm.level = LOW;
      await farm.hub.logged(`cleared ${LIMITS.radar}`);
      await farm.hub.signal('SIGTERM');
      for (const file of journalOf(farm, 'alarms')) rmSync(file);
      farm.hook.answer = () => 204;
      await farm.start();
      await farm.moveTo(LOW);
      const stored = await exported(farm, '--what', 'alarms', '--tank', 'radar');
      expect(farm.hook.events.filter(({ alarm }) => alarm === LIMITS.radar).map(({ id }) => id)).toEqual(
        stored.map(({ id }) => id),
      );
    });
  });

  test('keeps a shelving to its end through a boot in 1970', async () => {
    const farm = await running();
    const [{ until: end }] = await (await act(farm, 'shelve', LIMITS.radar, { for: '20m' })).json();
    await farm.hub.signal('SIGTERM');
    farm.setClock(-Date.now());
    await farm.start();
    expect((await heard(farm, 'hub/clock')).text).toContain('it shows 1970-01-01');
    expect(Date.parse((await alarmOf(farm, LIMITS.radar)).until)).toBeLessThan(21 * MINUTE);
    farm.setClock(0);
    const shown = await until(async () => {
      const { until } = await alarmOf(farm, LIMITS.radar);
      return !until.startsWith('1970') && until;
    });
    // The uptime, by which a step is measured, counts hundredths of a second.
    expect(Math.abs(Date.parse(shown) - Date.parse(end))).toBeLessThan(1000);
  });

  test.each(['while it runs', 'at its start'])(
    'loses nothing to a clock five years ahead %s, and stores nothing in the future',
    async (when) => {
      const farm = await running();
      const levels = () => exported(farm, '--tank', 'radar', '--quantity', 'level');
      const before = await until(async () => (await levels())[0]);
      if (when === 'at its start') await farm.hub.signal('SIGTERM');
      farm.setClock(1826 * DAY);
      if (when === 'at its start') await farm.start();
      await heard(farm, 'hub/clock');
      await farm.moveTo(HIGH);
      // Longer than the pause between two rounds of retention.
      await farm.hub.polls(30);
      farm.setClock(0);
      await farm.moveTo(LOW);
      await farm.hub.signal('SIGTERM');
      const [after, readings, changes] = [
        await levels(),
        await exported(farm),
        await exported(farm, '--what', 'alarms'),
      ];
      expect([after[0], after.some(({ value }) => value === HIGH)]).toEqual([before, true]);
      expect([...after, ...readings, ...changes].filter(({ time }) => Date.parse(time) > Date.now())).toEqual([]);
      expect(changes.filter(({ alarm }) => alarm === LIMITS.radar).map(({ change }) => change)).toEqual([
        'raised',
        'cleared',
      ]);
    },
  );
});
