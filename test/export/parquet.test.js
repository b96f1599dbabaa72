import { buffer } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { render } from '../../collector/export/formats.ts';
import { parquetChunks } from '../../collector/export/parquet.ts';
import { buildReport } from '../../collector/reports/report.ts';
import { reportSheet } from '../../collector/reports/report-sheet.ts';
import { BOX, Depot, START } from '../support/depot.js';
import { History, MINUTE, reading } from '../support/history.js';
import { readParquet } from '../support/parquet.js';
import { range } from '../support/tanks.js';

const fileOf = async (sheet) => readParquet(await buffer(render(sheet, { format: 'parquet' })));

test('readings keep their instants, their exact values and their text, and a bad one has no value', async () => {
  const history = new History().store([
    reading(START + 123, 0.1 + 0.2, { device: '007' }),
    reading(START + 124, null, { device: '007', quality: 'bad', reason: 'нет ответа' }),
  ]);
  const { rows, types } = await fileOf(history.sheet());
  const shared = { bus: 'b', device: '007', channel: 1, quantity: 'level', unit: 'mm', source: null };
  expect(rows).toEqual([
    { ...shared, time: new Date(START + 123), value: 0.1 + 0.2, quality: 'good', reason: null },
    { ...shared, time: new Date(START + 124), value: null, quality: 'bad', reason: 'нет ответа' },
  ]);
  expect(types).toMatchObject({ time: 'TIMESTAMP_MILLIS', channel: 'INT32', value: 'DOUBLE', source: 'UTF8' });
  expect(await fileOf(history.sheet({ from: '2030-01-01' }))).toEqual({ rows: [], types, groups: [] });
});

test('every export and report has the same cells as Parquet', async () => {
  const depot = new Depot({ tanks: [{ id: 'T1', source: 's1/1', geometry: BOX, limits: { H: 1500 } }] }, '1m');
  for (const minute of range(50)) {
    const level = 1000 + 50 * Math.min(Math.max(0, minute - 15), 20);
    depot.poll('s1', { level, temperature: 15, density: 800 }).wait(MINUTE);
  }
  depot.enter('T1', 'water', 0).wait(2000 * MINUTE);
  const history = new History(depot.config.dataDir).store([{ time: START, bus: 'b', metrics: { up: 1 } }]);
  history.writer.storeTankRecords(depot.records);
  history.writer.storeEvents(depot.events);
  const day = { from: '2026-01-01', to: '2026-01-03' };
  const sheets = [
    ...['tanks', 'movements', 'events', 'alarms', 'health'].map((what) => history.sheet({ what })),
    history.sheet({ tank: ['T1'], step: '1h' }),
    history.sheet({ tank: ['T1'], wide: true }),
    ...[{ at: day.to }, day, { ...day, alarms: true }].map((asked) => reportSheet(buildReport(depot.config, asked))),
  ];
  const cellOf = (cell) => (cell instanceof Date ? cell.getTime() : (cell ?? null));
  const files = [];
  for (const { pages, ...sheet } of sheets) {
    const expected = [...pages].flat();
    const { rows } = await fileOf({ ...sheet, pages: [expected] });
    const cellsIn = (row) => sheet.columns.map((name) => cellOf(row[name] ?? row[`${name}_text`]));
    expect(rows.length).toBeGreaterThan(0);
    expect(rows.map(cellsIn)).toEqual(expected.map(cellsIn));
    files.push(rows);
  }
  expect(files.at(-1)).toContainEqual(
    expect.objectContaining({ measure: 'standing', value: null, value_text: 'unacknowledged' }),
  );
});

test('rows leave a group at a time, and a file whose index would outgrow the memory is refused', async () => {
  let read = 0;
  function* pages(count) {
    for (read = 1; read <= count; read++) yield [{ time: START, value: read }];
  }
  const chunksOf = (count) =>
    parquetChunks(
      { columns: ['time', 'value'], times: ['time'], pages: pages(count) },
      { rowsAGroup: 100, cellsAGroup: 6, chunks: 6 },
    );
  await chunksOf(7).next();
  expect(read).toBe(3);
  const { rows, groups } = await readParquet(await buffer(chunksOf(7)));
  expect([rows.map(({ value }) => value), groups]).toEqual([range(7), [3, 3, 1]]);
  await expect(buffer(chunksOf(10))).rejects.toThrow('2 columns holds at most 9 rows');
});
