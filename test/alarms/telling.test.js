import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { BUILT_IN, GAPS, PLAN_ALARMS, PUBLISHERS, STORES } from '../../collector/alarms/built-in.ts';
import { configuredMeanings } from '../../collector/alarms/meanings.ts';
import { tellingIn } from '../../collector/alarms/telling.ts';
import { composeMessage } from '../../collector/notify/message.ts';
import { findChanges } from '../../collector/reports/alarm-search.ts';
import { roundedToShow } from '../../collector/words/numbers.ts';
import { phrase, worded } from '../../collector/words/phrase.ts';
import { search, searchKey } from '../../collector/words/search.ts';
import { TANK_VALUE } from '../../collector/words/tank-names.ts';
import { BOX, Depot, START } from '../support/depot.js';
import { History } from '../support/history.js';

const TANK = { id: 'T1', name: 'РВС-2000 №12', source: 's1/1', geometry: BOX, limits: { HH: 9500 } };
const NAMING = { tanks: [TANK], alarms: [] };
const overfilled = () => new Depot({ tanks: [TANK] }).poll('s1', { level: 9700.189 });

test('a message names the tank and rounds its level, while programs get the id and the exact value', () => {
  const { events, config } = overfilled();
  expect(composeMessage(events, config.site).text).toBe(
    'ALARM (CRITICAL): Tank РВС-2000 №12: level 9700 mm is above the limit of 9500 mm [HH] (2026-01-01 00:00:00)',
  );
  expect(events).toMatchObject([{ alarm: 'limit/T1/HH', tank: 'T1', value: 9700.189 }]);
  expect(JSON.stringify(events[0].phrase)).not.toContain('РВС');
});

test('every wording that takes a tank is known to take one', () => {
  const folder = new URL('../../collector/words/catalogue/', import.meta.url);
  const source = readdirSync(folder).map((file) => readFileSync(new URL(file, folder), 'utf8'));
  const taking = [...source.join('').matchAll(/^ {2}(\w+)(?:: )?\(([^)]*?)\btanks?\??: string/gm)];
  expect(taking.length).toBeGreaterThan(20);
  const unknown = taking.filter(
    ([, code, before]) => ![TANK_VALUE[code]].flat().includes(before.split(',').length - 1),
  );
  expect(unknown.map(([, code]) => code)).toEqual([]);
});

test.each([
  [0.0481294852, 'min', [10], 0],
  [10_700.189, 'mm', [9500], 10_700],
  [9500.26, 'mm', [9500], 9500.3],
  [0.22, 'm3', [0.21], 0.22],
  [9500.0001, 'mm', [9500], 9500.0001],
  [101.32549, 'kPa', [], 101.325],
])('%d %s against %j reads %d', (value, unit, limits, shown) => {
  expect(roundedToShow(value, unit, limits)).toBe(shown);
});

test('any fraction is short, and has a comma in Russian, but a name keeps its points', () => {
  const leaking = phrase('leaking', phrase('tank', 'Р-1.25000'), 0.1 + 0.66);
  expect(worded(leaking, 'ru')).toBe('Резервуар Р-1.25000: убыль в покое, около 0,76 л/ч');
  expect(worded(phrase('amount', -1 / 3, phrase('unit', 'min')), 'en')).toBe('-0.333 min');
});

test('every built-in alarm has a meaning of its own, wholly in Russian', () => {
  const { input, figure, unwatched, unguarded, plan, store, publisher, ...plain } = BUILT_IN;
  const alarms = [
    ...Object.values(plain).map((id) => (typeof id === 'string' ? id : id('Р1'))),
    ...['HH', 'H', 'L', 'LL', 'water', 'rise', 'fall', 'timeToHH'].map((limit) => `limit/T1/${limit}`),
    ...['bus', 'device', 'tank', 'table', 'setting'].map((scope) => unwatched(scope, 'Р1')),
    ...PLAN_ALARMS.map((kind) => plan(kind, 'T1')),
    ...STORES.map(store),
    ...PUBLISHERS.map(publisher),
    ...GAPS.map(unguarded),
    ...[input('Р1/2/level'), unwatched('input', 'Р1/2/level'), figure('T1', 'mass'), 'long-gone'],
  ];
  const meanings = alarms.map((alarm) => tellingIn('ru', NAMING).alarm(alarm));
  expect(new Set(meanings).size).toBe(alarms.length);
  expect(meanings.filter((meaning) => /[a-z]/i.test(meaning.replace(/InfluxDB|Redis|Modbus|MQTT/, '')))).toEqual([]);
});

test.each([
  [{ tank: 'T1', quantity: 'volume', above: 900, below: 0.5 }, 'РВС-2000 №12: объём выше 900 м³ или ниже 0,5 м³'],
  [{ tank: 'T1', quantity: 'level', risesFaster: 20 }, 'РВС-2000 №12: уровень растёт быстрее 20 мм/мин'],
  [{ device: 'u1', quantity: 'level', uncertain: true }, 'Прибор u1, канал 1: уровень — показание сомнительно'],
  [
    { tank: 'T1', quantity: 'level', stuckFor: '10m', while: { device: 'm1', quantity: 'value', above: 1 } },
    'РВС-2000 №12: уровень не меняется 10 мин, пока прибор m1, канал 1: значение выше 1',
  ],
])('the alarm %j means "%s"', (alarm, meaning) => {
  const { config } = new Depot({ tanks: [TANK], alarms: [{ id: 'a', ...alarm }] });
  expect(tellingIn('ru', { tanks: [TANK], alarms: configuredMeanings(config.alarms) }).alarm('a')).toBe(meaning);
});

test('the history is read and searched in Russian, though it was written in English, with or without a phrase', () => {
  const history = new History();
  const [change] = overfilled().events;
  const earlier = { ...change, id: 'earlier', time: START - 1, phrase: undefined };
  history.writer.storeEvents([earlier, change, change]);
  const find = (text, before, most = 10) =>
    findChanges(history.reader, { from: 0, to: START + 1, before }, most, { text, language: 'ru', naming: NAMING });
  expect(find('').changes.map(tellingIn('ru', NAMING).alarmText)).toEqual([
    'Резервуар РВС-2000 №12: уровень 9700 мм — выше предела 9500 мм [ВАУ]',
    'РВС-2000 №12: верхний аварийный уровень (ВАУ)',
  ]);
  expect(tellingIn('en', NAMING).alarmText(earlier)).toBe(change.text);
  expect(find('ВЫШЕ pbc').changes.map(({ id }) => id)).toEqual([change.id]);
  expect(find('аварийный', find('аварийный', undefined, 1).last).changes.map(({ id }) => id)).toEqual(['earlier']);
});

test.each([
  ['pbc-2000 №1', ['РВС-2000 №1', 'РВС-2000 №12']],
  ['рвс200012', ['РВС-2000 №12']],
  ['12 РВС', ['РВС-2000 №12']],
  ['EMKOCT', ['Ёмкость 5']],
  ['т–3', ['T-3']],
  ['ргс', []],
])('a search for "%s" finds %j', (typed, found) => {
  const names = ['РВС-2000 №1', 'РВС-2000 №12', 'РВС-1000 №2', 'Ёмкость 5', 'T-3'];
  expect(search(names, typed, (name) => [searchKey(name)])).toEqual(found);
});
