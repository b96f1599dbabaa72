import { expect, test } from 'vitest';
import { configFile } from '../support/files.js';
import { until } from '../support/processes.js';
import { start } from '../support/site.js';

test('the demo starts with a month of history, and carries on from it at the pace of a pump', async () => {
  const demo = start(['demo', '--language', 'ru', '--with', configFile({ http: { listen: '127.0.0.1:0' } })]);
  const [, url] = await until(() => /The console is at (\S+)/.exec(demo.stdout));
  const get = async (path) => (await fetch(`${url}api/${path}`)).json();

  const { rows } = await get('reports/balance?from=30d');
  const mass = (tank, product) =>
    rows.find((row) => row.tank === tank && row.product === product && row.measure === 'mass');
  expect(rows.filter(({ gap_minutes }) => gap_minutes > 1)).toEqual([]);
  expect(mass('T7', 'ДТ').receipts).toBeGreaterThan(5e6);
  expect(mass('T7', 'ДТ').book_receipts / mass('T7', 'ДТ').receipts).toBeCloseTo(1, 2);
  // 30 L/h for six days, at about 842 kg/m³.
  expect(mass('T5', 'ДТ').unexplained).toBeCloseTo(-3640, -2.5);
  expect([mass('T4', 'АИ-92').closing, mass('T4', 'АИ-95').opening]).toEqual([0, 0]);

  const { tanks, alarms } = await until(async () => {
    const state = await get('state');
    return state.alarms.some(({ alarm }) => alarm === 't1-high') && state.tanks[0].figures.flow?.value > 0 && state;
  });
  const ofTanks = alarms.filter(({ alarm }) => /^(leak|movement|stuck|target|limit|t\d)/.test(alarm));
  expect(ofTanks.map(({ alarm, status }) => `${alarm} ${status}`).sort()).toEqual([
    'leak/T5 acknowledged',
    't1-high unacknowledged',
  ]);
  expect(tanks[0].figures.flow.value / 300).toBeCloseTo(1, 0);
  const notes = (await get('ledger?from=30d')).filter(({ kind }) => kind === 'note');
  expect(notes.length).toBeGreaterThanOrEqual(58);
});
