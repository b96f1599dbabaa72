import { execFile } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { read, utils } from '@e965/xlsx';
import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { historySheet } from '../../collector/export/history-sheets.ts';
import { fileNameOf } from '../../collector/export/topic.ts';
import { reportSheet } from '../../collector/reports/report-sheet.ts';
import { Zone } from '../../collector/time/zone.ts';
import { inEnglish, phrase, worded } from '../../collector/words/phrase.ts';
import { inRussian } from '../../collector/words/reworded.ts';
import { START } from '../support/depot.js';
import { temporaryFolder } from '../support/files.js';
import { reading } from '../support/history.js';
import { NAMES, ReportingDepot, tankOf } from '../support/reports.js';

const MOSCOW = new Zone('Europe/Moscow');
const PERIOD = { from: '01.01.2026 03:00', to: '01.01.2026 03:50' };
const RUSSIAN_CSV = { format: 'csv', readable: true };
const cellsIn = (file, delimiter = ';') => parse(file, { bom: true, delimiter });

/** T1 receives 100.5 m³ past its limit, and the third tank has a name that looks like a date. */
async function depotWithReceipt() {
  const tanks = [
    { ...tankOf(1, 'ДТ', NAMES[0]), limits: { H: 5500 } },
    tankOf(2, 'ДТ', NAMES[1]),
    tankOf(3, '=1+1', '1-2'),
  ];
  const depot = new ReportingDepot({ tanks }).run(15).run(15, 1005).run(20);
  await depot.waybill('T1', 'receipt', { mass: 84_000, number: '12/3' });
  depot.poll('s1', { level: { value: null, quality: 'bad', reason: inEnglish(phrase('no_reply', 500)) } }, 2);
  depot.history.writer.storeEvents(depot.events);
  depot.history.store([reading(START, 1.5, { bus: 'юг', device: 'у1', quantity: 'temperature_3', unit: '°C' })]);
  depot.book();
  return depot;
}

test('every report and export has a form in Russian, with units and names, and programs keep theirs', async () => {
  const depot = await depotWithReceipt();
  const exported = (question) => historySheet(depot.history.reader, question, MOSCOW);
  const reported = (question) => reportSheet(depot.report(question));
  const sheets = [
    ...[{}, { leaks: true }, { alarms: true }, { ticket: true, tank: ['T1'] }].map((kind) =>
      reported({ ...PERIOD, ...kind }),
    ),
    reported({ at: PERIOD.to }),
    ...['tanks', 'readings'].flatMap((what) => [{ what }, { what, step: '1h' }, { what, wide: true }].map(exported)),
    ...['movements', 'alarms'].map((what) => exported({ what })),
  ];
  for (const sheet of sheets) {
    const rows = cellsIn(await depot.fileOf(sheet, RUSSIAN_CSV));
    expect(rows.length).toBeGreaterThan(1);
    // The site's own ids for a line and a gauge are all that those have for a name.
    expect(rows.flat().filter((cell) => /[a-z]/i.test(cell.replace(/°C|^(b|s1)$/g, '')))).toEqual([]);
  }

  const movements = () => exported({ what: 'movements' });
  expect(cellsIn(await depot.fileOf(movements(), RUSSIAN_CSV))).toEqual([
    [
      'Начало',
      'Окончание',
      'Резервуар',
      'Продукт',
      'Вид',
      'Объём, м³',
      'Объём при 15 °C, м³',
      'Масса, кг',
      'Примечание',
    ],
    [
      expect.stringMatching(/^01\.01\.2026 03:1/),
      expect.any(String),
      NAMES[0],
      'ДТ',
      'Приём',
      '100,5',
      '100,5',
      '84420',
      '',
    ],
  ]);
  const [english] = cellsIn(await depot.fileOf(movements(), { ...RUSSIAN_CSV, locale: 'en' }), ',');
  expect(english.slice(5, 8)).toEqual(['Volume, m³', 'Volume at 15 °C, m³', 'Mass, kg']);
  const [wide] = cellsIn(
    await depot.fileOf(exported({ tank: ['T2'], quantity: ['level'], step: '1h', wide: true }), RUSSIAN_CSV),
  );
  expect(wide).toEqual(['Время', 'РВС-2000 №2: Уровень, мм (среднее)', 'Примечание']);

  const [stock, first] = cellsIn(await depot.fileOf(reported({ at: PERIOD.to }), { format: 'csv' }));
  expect(stock.join()).toBe('time,tank,product,level,temperature,volume,volume_15,volume_20,mass,note,local_time');
  expect(first[1]).toBe('T1');
  expect(() => depot.fileOf(movements(), { format: 'parquet', readable: true })).toThrow('are for csv and xlsx');
});

test.each([
  phrase('no_reply', 500),
  phrase('note_spans_gap'),
  phrase('about', phrase('quantity', 'water_level'), phrase('no_reply', 20)),
  phrase('about', phrase('quantity', 'density'), phrase('density_lapsed')),
])('a stored reason is said in Russian: $code', (cause) => {
  expect(inRussian(inEnglish(cause))).toBe(worded(cause, 'ru'));
});

test('a reason that fits no wording is kept', () => {
  expect(inRussian('the float was lifted by hand')).toBe('the float was lifted by hand');
});

test.each([
  ['shift', [], '2026-12-20T05:00Z', '2026-12-20T17:00Z', 'Сменный отчёт 2026-12-20 08-00 - 2026-12-20 20-00'],
  ['day', ['РВС №1', 'ДТ'], '2026-12-19T21:00Z', '2026-12-20T21:00Z', 'Суточный отчёт РВС №1, ДТ 2026-12-20'],
  ['month', [], '2026-10-31T21:00Z', '2026-11-30T21:00Z', 'Месячный отчёт 2026-11'],
  [
    'balance',
    ['..\\"а"/б\r\n'],
    '2026-11-30T21:00Z',
    '2026-12-15T21:00Z',
    'Баланс за период .. а б 2026-12-01 - 2026-12-15',
  ],
  ['stock', ['я'.repeat(200)], undefined, '2026-12-20T05:00Z', `Ведомость остатков ${'я'.repeat(60)} 2026-12-20 08-00`],
])('the name of a file says what it holds: %s', (title, selected, from, to, name) => {
  const topic = { title, selected, from: from && Date.parse(from), to: Date.parse(to) };
  expect(fileNameOf(topic, 'xlsx', 'ru', MOSCOW)).toBe(`${name}.xlsx`);
});

/** It takes many seconds to start. `LIBREOFFICE=1 npm test -- readable` runs it. */
test.runIf(process.env.LIBREOFFICE)('LibreOffice reads numbers, dates and names from both files', async () => {
  const depot = await depotWithReceipt();
  const folder = temporaryFolder();
  async function opened(format, ...flags) {
    const file = join(folder, `${format}.${format}`);
    writeFileSync(file, await depot.fileOf(reportSheet(depot.report(PERIOD)), { format, readable: true }));
    const profile = `-env:UserInstallation=${pathToFileURL(join(folder, 'profile'))}`;
    await promisify(execFile)('soffice', [
      profile,
      '--headless',
      ...flags,
      '--convert-to',
      'xls',
      '--outdir',
      folder,
      file,
    ]);
    const { Sheets } = read(readFileSync(join(folder, `${format}.xls`)));
    return utils.sheet_to_json(Object.values(Sheets)[0], { header: 1 });
  }
  const receipt = [NAMES[0], 'ДТ', 'Объём', 'м³', 500, 100.5, 0, 600.5];

  const workbook = await opened('xlsx');
  expect(workbook.slice(0, 2)).toEqual([
    ['Нефтебаза «Северная»'],
    ['Баланс за период с 01.01.2026 03:00 по 01.01.2026 03:50'],
  ]);
  expect(workbook[3].slice(0, 8)).toEqual(receipt);
  expect(workbook.map((row) => row.slice(0, 2))).toContainEqual(['1-2', '=1+1']);

  // Split at commas, semicolons and tabs, in UTF-8, in Russian, with dates detected.
  const csv = await opened('csv', '--infilter=CSV:44/59/9,34,76,1,,1049,false,true');
  expect(csv[0].slice(0, 3)).toEqual(['Начало периода', 'Конец периода', 'Резервуар']);
  // 1 January 2026 is day 46,023 of a spreadsheet's calendar.
  expect(csv[1].slice(0, 10)).toEqual([46_023.125, expect.closeTo(46_023.1597, 3), ...receipt]);
  expect(csv.map((row) => row.slice(2, 4))).toContainEqual(["'1-2", "'=1+1"]);
});
