import { text } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { render } from '../../collector/export/formats.ts';
import { READING_COLUMNS } from '../../collector/export/history-sheets.ts';
import { ReadingSorter } from '../../collector/past/files/sorter.ts';
import { Zone } from '../../collector/time/zone.ts';
import { BOX } from '../support/depot.js';
import { reading } from '../support/history.js';
import { asJsonLines, at, PastSite } from '../support/past.js';

const twoTanks = () => new PastSite({}, { tanks: [{ id: 'Р2', source: 's1/2', geometry: BOX }] });

function read(contents, options, site = twoTanks()) {
  const { ticks, bad, notes } = site.read(contents, options);
  const readings = [...ticks].flatMap((tick) => tick.readings).map(({ every, isNew, ...one }) => one);
  const brief = readings.map(
    ({ time, channel, value }) => `${new Date(time).toISOString().slice(5, 19)} ${channel} ${value}`,
  );
  return { readings, brief, bad, notes };
}

const ofGauge = (minute, value, more) => reading(at(minute), value, { bus: 'north', device: 's1', ...more });
const AWKWARD = [
  ofGauge(0, 633.5421142578125),
  ofGauge(0, -1.5e-7, { quantity: 'temperature_3', unit: '°C' }),
  ofGauge(1, 1.234, { source: 'archive', quality: 'uncertain', reason: '=SUM(1;2), "так"\nand more ' }),
  ofGauge(2, null, { quality: 'bad', reason: '-5 is no level' }),
  ofGauge(3, 7, { bus: '@old', device: '+m9', quantity: 'value', unit: 'мм' }),
  // The two passes through the hour that Berlin repeats.
  ...[0, 1].map((hour) => ({ ...ofGauge(0, 10 + hour), time: Date.UTC(2026, 9, 25, hour, 30, 0, 7) })),
];

test.each([
  ['jsonl', 'en'],
  ['csv', 'en'],
  ['csv', 'ru'],
])('what export prints as %s (%s) is read back exactly', async (format, locale) => {
  const sheet = { columns: READING_COLUMNS, times: ['time'], pages: [AWKWARD] };
  const { readings, bad, notes } = read(await text(render(sheet, { format, locale, zone: new Zone('Europe/Berlin') })));
  expect([readings, bad]).toEqual([AWKWARD, []]);
  expect(notes).toEqual([expect.stringContaining('no device "+m9"')]);
});

const PLAIN = 'time,tank,level mm\n2026-01-13 08:00:00,T1,1234.5\n2026-01-13 13:05:00,Р2,987\n';
const cp1251 = (saved) => Buffer.from([...saved].map((letter) => letter.charCodeAt(0) - (letter > '~' ? 0x350 : 0)));

test.each([
  ['as it is', PLAIN],
  ['with a byte-order mark, in CRLF', `\ufeff${PLAIN.replaceAll('\n', '\r\n')}\x1a`],
  ['in UTF-16, with tabs', Buffer.from(`\ufeff${PLAIN.replaceAll(',', '\t')}`, 'utf16le')],
  ['with every cell quoted', PLAIN.replace(/[^,\n]+/g, '"$&"')],
  ['twice over, and with blank rows', `${PLAIN},,\n\n# again\n\ufeff${PLAIN}`],
  ['in Windows-1251 after much ASCII', cp1251(PLAIN.replace('\n', `\n${'#'.repeat(99).concat('\n').repeat(999)}`))],
  [
    'from a Russian system',
    cp1251(
      'Журнал замеров;;\n\nДата;Время;Резервуар;Уровень воды, см;Уровень, см\n13.01.2026;8:00;T1;1;123,45\n13.01.2026;13:05;Р2;1;98,7',
    ),
  ],
  [
    'with spaces in its numbers',
    'Tank; Timestamp; Level (mm)\nT1; 2026/01/13 08:00; 1\u00a0234,5\nР2; 2026/01/13 13:05; 987',
  ],
  ['with a row of units', PLAIN.replace('level mm', 'level\n,,(мм)')],
  ['with units in its cells', PLAIN.replace(/\d$/gm, '$& mm')],
  ['with a row of totals, in the fence of a page', `\`\`\`csv\n${PLAIN}Total,,2221.5\n\`\`\``],
  ['with dates that show their order', PLAIN.replaceAll('2026-01-13', '1/13/2026')],
  ['with names of months', PLAIN.replace('2026-01-13', '13-Jan-2026').replace('2026-01-13', '13 января 2026 г.')],
  ['by UTC', 'Time (UTC),tank,level mm\n2026-01-13 07:00,T1,1234.5\n2026-01-13 15:05+03,Р2,987'],
  [
    'with no headings, in seconds since 1970',
    '1.2345|x|T1|1768287600\n0.987|y|Р2|1768305900',
    { timeColumn: '4', tankColumn: '3', levelColumn: '1', levelUnit: 'm' },
  ],
  [
    'from America',
    'When,Vessel,PV\n1/13/2026 2:00 AM,T1,"1,234.5"\n1/13/2026 7:05 AM,Р2,987',
    {
      timeColumn: 'when',
      tankColumn: 'Vessel',
      levelColumn: 'PV',
      levelUnit: 'mm',
      dateOrder: 'mdy',
      timezone: 'America/New_York',
    },
  ],
])('a plain file reads the same %s', (_, contents, options) => {
  expect(read(contents, options)).toMatchObject({
    brief: ['01-13T07:00:00 1 1234.5', '01-13T12:05:00 2 987'],
    bad: [],
  });
});

test("a plain file's other columns go to the inputs that the tank takes them from", () => {
  const site = new PastSite({ inputs: { temperature: 'm1/1/value' } });
  const options = { tank: 'T1', waterColumn: 'w', temperatureColumn: 't', densityColumn: 'd' };
  expect(read('date;level, cm;w;t;d\n2026-01-13;100;2;-3,5;840', options, site).readings).toMatchObject([
    { device: 's1', quantity: 'level', value: 1000 },
    { device: 's1', quantity: 'water_level', value: 20 },
    { device: 'm1', quantity: 'value', value: -3.5, unit: '°C' },
    { device: 's1', quantity: 'density', value: 840 },
  ]);
});

test.each([
  ['2026-01-13 09:00,T3,1', 'the site has no tank "T3"'],
  ['2026-01-13 09:00,T1,n/a', '"n/a" is not a number'],
  ['2026-01-13 09:00,T1,12 cm', '"12 cm" is not a number'],
  ['2026-01-13 09:00,T1,', 'it has no level'],
  ['2026-01-13 09:00,T1,1234,5', 'it has 4 cells'],
  ['2026-01-13 09:00,T1,"1234', 'a quotation mark is opened'],
  ['2026-01-13 09:00,T1,123450', 'cannot be 123450 mm'],
  ['2026-01-13 09:00,T1,-9999', 'cannot be -9999 mm'],
  ['2026-02-30 09:00,T1,1', 'no such date'],
  ['2026-01-13 25:00,T1,1', 'no such time'],
  ['13.01.26 09:00,T1,1', 'four digits'],
  ['2026-03-29 02:30,T1,1', 'skipped'],
  ['1970-01-01 09:00,T1,1', 'lost its date'],
  ['2062-01-13 09:00,T1,1', 'in the future'],
  ['2026-01-13 08:00,T1,1', 'line 2 has another value'],
  ['x'.repeat(200_000), 'longer than'],
])('bad row %# of a plain file is named, and costs no other', (row, cause) => {
  const { brief, bad } = read(PLAIN.replace('1234.5\n', `1234.5\n${row}\n`));
  expect(bad).toEqual([expect.stringMatching(/^3: /)]);
  expect([bad[0], brief]).toEqual([expect.stringContaining(cause), read(PLAIN).brief]);
});

test('a later row may show which of the day and the month comes first, but rows that contradict refuse the file', () => {
  const file = (...dates) => ['time,tank,level mm', ...dates.map((date) => `${date} 08:00,T1,5`)].join('\n');
  expect(read(file('02/01/2026', '13/01/2026')).brief[0]).toBe('01-02T07:00:00 1 5');
  expect(() => read(file('13/01/2026', '01/14/2026'))).toThrow('--date-order');
});

test('a mark that may stand for thousands is not guessed', () => {
  const levelIn = (unit) => read(`time;tank;level ${unit}\n2026-01-13;T1;4.000`);
  expect([levelIn('mm').bad, levelIn('m').readings]).toMatchObject([
    [expect.stringContaining('could be 4 or 4000')],
    [{ value: 4000 }],
  ]);
});

test('an exported row is converted to our unit, or named if it is bad', () => {
  const changes = [
    { unit: 'm', value: 1.5 },
    { unit: '°C' },
    { quantity: 'levle' },
    { quantity: 'constructor' },
    { value: null },
    { value: 'high' },
    { quality: 'fine' },
    { channel: 1.5 },
    { device: {} },
    { device: 's2', bus: undefined },
  ];
  const rows = asJsonLines(changes.map((change, minute) => ofGauge(minute, 1, change)));
  const { readings, bad } = read(`${rows}{"time":"2026-01-0\nnull`);
  expect(readings).toEqual([ofGauge(0, 1500)]);
  expect(bad.map((one) => Number.parseInt(one, 10))).toEqual([2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12]);
  expect(bad[1]).toContain('did you mean "level"');
});

test.each([
  ['', 'it is empty'],
  [PLAIN.replace(' mm', ''), '--level-unit'],
  [PLAIN, 'but --level-unit is cm', { levelUnit: 'cm' }],
  [PLAIN.replace('level mm', 'ullage mm'), 'is an ullage', { levelColumn: '3' }],
  [PLAIN.replace('level mm', 'level mm,level cm'), 'give --level-column'],
  [PLAIN.replace('tank', 'vessel'), 'as --tank-column'],
  [PLAIN.replace('time', 'time UTC+3'), '--timezone'],
  [PLAIN.replace('2026-01-13 13', '12/01/2026 13'), ':3: "12/01/2026 13:05:00" may have the day or the month first'],
  ['time,tank,product,quantity,value,unit\n', '--what readings'],
  ['{"time":"2026-01-13","device":"s1","quantity":"level","mean":1}', 'without --step'],
  [JSON.stringify(AWKWARD), 'not one reading to a line'],
  [gzipSync(PLAIN), 'unpack it'],
])('file %# is refused as a whole', (contents, cause, options) => {
  expect(() => read(contents, options)).toThrow(cause);
});

const CLOCKS_GO_BACK = ['01:30', '02:00', '02:30', '02:00', '02:30', '03:00'];
const autumn = (clocks) => clocks.map((clock, level) => `25.10.2026 ${clock};T1;${level}`);
const hoursApart = ({ readings }) => readings.map(({ time, value }) => [(time - Date.UTC(2026, 9, 25)) / 3.6e6, value]);

test('the order of the rows tells the two passes through a repeated hour apart, and nothing else is trusted to', () => {
  const file = (rows) => read(['time;tank;level mm', ...rows].join('\n'));
  const rows = autumn(CLOCKS_GO_BACK);
  const halfHourly = [-0.5, 0, 0.5, 1, 1.5, 2].map((hour, level) => [hour, level]);
  expect(hoursApart(file(rows))).toEqual(halfHourly);
  expect(hoursApart(file(rows.toReversed()))).toEqual(halfHourly);
  expect(hoursApart(file(rows.flatMap((row) => [row, row])))).toEqual(halfHourly);
  expect(hoursApart(file(autumn(['01:00', '02:00', '02:00', '03:00'])))).toEqual(
    [-1, 0, 1, 2].map((hour, level) => [hour, level]),
  );
  expect(file(autumn(['01:00', '04:00', '00:00', '02:30'])).bad).toEqual([expect.stringMatching(/^5: .* twice/)]);
});

test('readings in any order come out in order of time, the first of each series and instant', () => {
  const row = fc.record({ time: fc.nat(30), channel: fc.nat(2), value: fc.option(fc.nat(3)) });
  fc.assert(
    fc.property(fc.array(row, { size: 'medium' }), fc.integer({ min: 1, max: 9 }), (rows, runLength) => {
      const sorter = new ReadingSorter(runLength);
      for (const [line, { time, channel, value }] of rows.entries()) {
        const label = { device: 'd', channel, quantity: 'level', quality: 'good' };
        sorter.add(sorter.seriesOf(label), label, time, value, line);
      }
      const bad = [];
      const sorted = [...sorter.ticks((line) => bad.push(line))].flatMap(({ readings }) => readings);
      const firstLike = ({ time, channel }) => rows.find((one) => one.time === time && one.channel === channel);
      const firsts = rows.filter((one) => firstLike(one) === one).sort((one, other) => one.time - other.time);
      expect(sorted).toMatchObject(firsts);
      expect(new Set(bad)).toEqual(
        new Set([...rows.keys()].filter((line) => firstLike(rows[line]).value !== rows[line].value)),
      );
    }),
    { seed: 1, numRuns: 40 },
  );
});
