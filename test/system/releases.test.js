/**
 * Each folder in test/fixtures is a site as a release left it, killed with an alarm active, its event unsent and readings
 * in a journal. `exported.jsonl` is what that release exported. They are never changed: a new format adds a folder.
 */
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { HISTORY_STEPS, JOURNAL_STEPS } from '../../migrations/index.ts';
import { SimulatedLine } from '../../simulator/line.ts';
import { temporaryFolder } from '../support/files.js';
import { until } from '../support/processes.js';
import { busOn, receiver, start } from '../support/site.js';
import { radar } from '../support/tanks.js';
import { jsonLines, ROOT } from '../support/tankwatch.js';

const FIXTURES = `${ROOT}test/fixtures`;
const EXPORTS = ['--quantity level', '--tank Р-1 --quantity mass', '--what events'];

const WITH_OPERATOR = {
  login: { name: 'duty', password: 'fixture password' },
  alarms: [
    { alarm: 'high', status: 'acknowledged', who: 'duty', comment: 'закрываю задвижку' },
    { alarm: 'limit/Р-1/L', status: 'out-of-service' },
  ],
  changes: ['raised', 'acknowledged', 'removed-from-service'],
};
const RELEASES = {
  'history-1': { alarms: [{ alarm: 'high', status: 'unacknowledged' }], changes: ['raised'] },
  'history-2': WITH_OPERATOR,
  'history-3': WITH_OPERATOR,
  'journal-2': WITH_OPERATOR,
};

test('every fixture is tested, and the present formats have one', () => {
  expect(readdirSync(FIXTURES)).toEqual(Object.keys(RELEASES));
  expect(RELEASES).toHaveProperty(`history-${HISTORY_STEPS.length}`);
  expect(RELEASES).toHaveProperty(`journal-${JOURNAL_STEPS.length}`);
});

test.each(Object.entries(RELEASES))(
  'the site of %s opens whole, and carries on',
  async (name, { login, alarms, changes }) => {
    const [folder, hook, { tcp }] = [
      temporaryFolder(),
      await receiver(),
      await busOn(new SimulatedLine({ 1: radar(9300) })),
    ];
    cpSync(join(FIXTURES, name), folder, { recursive: true });
    const released = jsonLines(readFileSync(join(folder, 'exported.jsonl'), 'utf8'));
    // The site is opened an hour after it was left, however long ago that was.
    const stepFile = join(folder, 'clock-step');
    writeFileSync(stepFile, String(Date.parse(released[0].time) + 3_600_000 - Date.now()));
    const clock = { NODE_OPTIONS: `--import=${ROOT}test/support/step-clock.js`, CLOCK_STEP_FILE: stepFile };
    const env = { ...process.env, ...clock, GAUGE_PORT: tcp.port, HOOK_URL: hook.url };
    const command = (line) => start([...line.split(' '), '--config', join(folder, 'site.yaml')], { env });
    const exported = async (...selections) =>
      (await Promise.all(selections.map((one) => command(`export ${one}`).result()))).flatMap(({ stdout }) =>
        jsonLines(stdout),
      );
    expect(await exported(...EXPORTS)).toMatchObject(released);
    const history = await exported('--what alarms');
    expect(history.map(({ change }) => change)).toEqual(changes);

    const hub = command('run');
    await hub.collecting();
    const cookie = login ? (await hub.post('/api/session', login)).headers.get('set-cookie').split(';')[0] : '';
    const state = () => hub.get('/api/state', { headers: { cookie } }).then((reply) => reply.json());
    // 930 m³ by the table, at the entered 840 kg/m³.
    await until(async () => Math.round((await state()).tanks[0].figures.mass?.value) === 781_200);
    expect((await state()).alarms).toMatchObject(alarms);
    await hub.signal('SIGTERM');
    expect(hook.events).toMatchObject([{ id: history[0].id, alarm: 'high', state: 'active', value: 9100 }]);
    const upgraded = await exported(...EXPORTS, '--what alarms');
    expect(upgraded).toEqual(
      expect.arrayContaining([...released, ...history].map((row) => expect.objectContaining(row))),
    );
    expect([released, upgraded].map((rows) => rows.some(({ value }) => value === 9200))).toEqual([false, true]);
  },
);
