import { expect, test } from 'vitest';
import { asChange } from '../../collector/records/alarm-changes.ts';
import { alarmLoad } from '../../collector/reports/alarm-load.ts';
import { alarmEvent } from '../support/alarms.js';
import { DAY, History, HOUR, MINUTE, SECOND } from '../support/history.js';
import { range } from '../support/tanks.js';

const START = Date.UTC(2026, 11, 1);
const change = (alarm, time, state = 'active', more = {}) => ({
  ...asChange(alarmEvent(alarm, state, { time: START + time })),
  ...more,
});

function loadOf(changes, length = 2 * HOUR) {
  const history = new History();
  history.writer.storeEvents(changes);
  return alarmLoad(history.reader, { from: START, to: START + length });
}

test('ten alarms in ten minutes are no flood; eleven are, even across two intervals of the clock', () => {
  const ten = range(10).map((number) => change(`a${number}`, number * SECOND));
  const twelve = range(12).map((number) => change(`b${number}`, 55 * MINUTE + number * 50 * SECOND));
  expect(loadOf([...ten, ...twelve])).toMatchObject({
    alarms: 22,
    meanPer10Minutes: 1.83,
    mostIn10Minutes: 12,
    intervals: [
      { time: START, count: 10 },
      { time: START + 50 * MINUTE, count: 5 },
      { time: START + HOUR, count: 7 },
    ],
    floods: [{ from: twelve[0].time, to: twelve[11].time, count: 12 }],
  });
});

test('lists the ten most frequent', () => {
  const changes = range(12).flatMap((times) => range(times).map((turn) => change(`a${times}`, turn * 5 * MINUTE)));
  expect(loadOf(changes).frequent).toEqual(range(10).map((rank) => ({ alarm: `a${13 - rank}`, count: 13 - rank })));
});

test('three times in a minute is chatter, even while shelved, but a shelved alarm is no load', () => {
  const thrice = (alarm, apart, more) => [0, 1, 2].map((turn) => change(alarm, turn * apart * SECOND, 'active', more));
  const load = loadOf([...thrice('slow', 30), ...thrice('quick', 29), ...thrice('shelved', 1, { status: 'shelved' })]);
  expect([load.alarms, load.chattering.map(({ alarm }) => alarm)]).toEqual([6, ['quick', 'shelved']]);
});

test('an alarm stands once it has been active for over a day, though it was raised before the period', () => {
  const changes = [
    change('old', -3 * DAY),
    change('old', -2 * DAY, 'active', { change: 'acknowledged', status: 'acknowledged' }),
    change('ended', -3 * DAY),
    change('ended', HOUR, 'cleared'),
    change('again', -3 * DAY),
    change('again', -2 * DAY, 'cleared'),
    change('again', -HOUR),
    change('old', 3 * HOUR, 'cleared'),
  ];
  expect(loadOf(changes).standing).toEqual([{ alarm: 'old', since: START - 3 * DAY, status: 'acknowledged' }]);
});

test('the history is paged without a gap or a repeat, though many changes share a millisecond', () => {
  const history = new History();
  history.writer.storeEvents(range(25).map((number) => change(`a${number}`, Math.floor(number / 10))));
  const seen = [];
  for (let page = []; seen.length === 0 || page.length > 0; seen.push(...page)) {
    page = history.reader.alarms.latest({ from: 0, to: START + HOUR, before: seen.at(-1) }, 4);
  }
  expect(seen.map(({ alarm }) => alarm)).toEqual(range(25).map((number) => `a${26 - number}`));
});
