import { expect, test } from 'vitest';
import { parseTime } from '../../collector/input/typed-time.ts';
import { periodAround } from '../../collector/reports/periods.ts';
import { Zone } from '../../collector/time/zone.ts';

const NOW = Date.parse('2026-12-20T22:30:00Z');
const iso = (time) => new Date(time).toISOString();

test.each([
  ['2026-12-01', '2026-11-30T21:00:00.000Z'],
  [' 01.12.2026 08:00 ', '2026-12-01T05:00:00.000Z'],
  ['1.12.2026, 8:00:05', '2026-12-01T05:00:05.000Z'],
  ['2026-12-01T08:00:00.007', '2026-12-01T05:00:00.007Z'],
  ['2026-12-01 24:00', '2026-12-01T21:00:00.000Z'],
  ['2026-12-01T08:00:00Z', '2026-12-01T08:00:00.000Z'],
  ['2026-12-01 08:00+05:00', '2026-12-01T03:00:00.000Z'],
  ['24h', '2026-12-19T22:30:00.000Z'],
  ['now', '2026-12-20T22:30:00.000Z'],
  ['today', '2026-12-20T21:00:00.000Z'],
  ['yesterday', '2026-12-19T21:00:00.000Z'],
  ['сейчас', '2026-12-20T22:30:00.000Z'],
  ['Сегодня', '2026-12-20T21:00:00.000Z'],
  ['вчера', '2026-12-19T21:00:00.000Z'],
  ['позавчера', '2026-12-18T21:00:00.000Z'],
  ['завтра', '2026-12-21T21:00:00.000Z'],
  ['вчера 08:00', '2026-12-20T05:00:00.000Z'],
  ['ВЧЕРА,\u00a0в 8:00', '2026-12-20T05:00:00.000Z'],
  ['Yesterday at 20:15', '2026-12-20T17:15:00.000Z'],
  ['01:10', '2026-12-20T22:10:00.000Z'],
  ['21.12.2026', '2026-12-20T21:00:00.000Z'],
  ['21.12.2026 г. 00:30', '2026-12-20T21:30:00.000Z'],
  ['24 ч', '2026-12-19T22:30:00.000Z'],
  ['1,5 часа назад', '2026-12-20T21:00:00.000Z'],
  ['10мин', '2026-12-20T22:20:00.000Z'],
  ['2 дня', '2026-12-18T22:30:00.000Z'],
])('%s in Moscow is %s', (typed, expected) => {
  expect(iso(parseTime('from', typed, 'Europe/Moscow', NOW))).toBe(expected);
});

test.each([
  ['01/02/2026', 'is ambiguous'],
  ['01-02-2026', 'is ambiguous'],
  ['01.02.26', 'is ambiguous'],
  ['31.02.2026', 'does not exist'],
  ['2026-12-01 25:00', 'does not exist'],
  ['2026-03-29 02:30', 'does not exist in Europe/Berlin, as the clocks go forward'],
  ['2026-10-25 02:30', 'comes twice in Europe/Berlin'],
  ['24', 'is not a time'],
  ['вчера 25:00', 'does not exist'],
  ['вчера утром', 'is not a time'],
  ['1M', 'is not a time'],
  ['1 мес', 'is not a time'],
  ['constructor', 'is not a time'],
])('%s %s', (typed, why) => {
  expect(() => parseTime('from', typed, 'Europe/Berlin', NOW)).toThrow(`from: "${typed}" ${why}`);
});

test.each([
  ['shift', '01.12.2026 07:59', '2026-11-30T17:00', '2026-12-01T05:00'],
  ['shift', '01.12.2026 08:00', '2026-12-01T05:00', '2026-12-01T17:00'],
  ['day', '01.12.2026 08:00', '2026-11-30T21:00', '2026-12-01T21:00'],
  ['month', '2026-02', '2026-01-31T21:00', '2026-02-28T21:00'],
  ['month', '12.2026', '2026-11-30T21:00', '2026-12-31T21:00'],
])('the %s around %s in Moscow', (unit, typed, from, to) => {
  const shifts = [8, 20].map((hour) => ({ hour, minute: 0 }));
  const period = periodAround(unit, typed, { timezone: 'Europe/Moscow', shifts });
  expect([period.from, period.to].map((time) => iso(time).slice(0, 16))).toEqual([from, to]);
});

test.each([
  ['Europe/Berlin', '2026-10-25T00:59:59.007Z', '2026-10-25T02:59:59.007+02:00'],
  ['Europe/Berlin', '2026-10-25T01:00:00.000Z', '2026-10-25T02:00:00.000+01:00'],
  ['America/St_Johns', '2026-01-01T00:00:00.999Z', '2025-12-31T20:30:00.999-03:30'],
])('in %s, %s is written as %s', (zone, instant, written) => {
  expect(new Zone(zone).iso(Date.parse(instant))).toBe(written);
});
