import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readSalesFile } from '../../collector/forms/sales-file.ts';
import { describe as describeEntry } from '../../collector/ledger/describe.ts';
import { inEnglish } from '../../collector/words/phrase.ts';
import { Books, diesel, hours, rowOf } from '../support/books.js';
import { configFile, temporaryFolder } from '../support/files.js';
import { DAY, MINUTE } from '../support/history.js';
import { radarConfig } from '../support/tanks.js';
import { tankwatch } from '../support/tankwatch.js';

const near = (value) => expect.closeTo(value, 1);
const filled = () => new Books(diesel()).enter('T1', 'density', 840, 15);

describe('a ticket', () => {
  /** 100 m³, or 84 t, come in from 00:49 to 01:09. */
  const received = () => filled().run(50).run(20, 1000).run(50);
  const ticket = (depot, typed) => depot.submit('ticket', { tank: 'T1', direction: 'receipt', ...typed });

  test('sets the book stock against the measured one, in every measure', async () => {
    const depot = received().run(10, -200).run(20);
    const entry = await ticket(depot, { mass: '84 420', number: 'A-17' });
    expect(inEnglish(describeEntry(entry))).toBe('ticket A-17 for a receipt of 84420 kg (measured 84000)');
    expect(rowOf(depot.balance(), 'mass')).toMatchObject({
      receipts: near(84_000),
      book_receipts: near(84_420),
      book_dispatches: near(16_800),
      book_closing: near(487_620),
      book_difference: near(-420),
      note: 'movements without a ticket, which the book takes as measured: 1',
    });
    expect(rowOf(depot.balance(), 'volume', '(total)').book_difference).toEqual(near(-0.5));
  });

  test('is shared between periods as its movement is', async () => {
    const depot = received();
    await ticket(depot, { volume: '101' });
    expect([hours(0, 1), hours(1, 2)].map((period) => depot.balance(period)[0].book_receipts)).toEqual([55.55, 45.45]);
  });

  test('may come before its movement has ended, be one of several, and be corrected', async () => {
    const depot = filled().run(20).run(10, 500);
    await ticket(depot, { volume: '60' });
    const wrong = await ticket(depot.run(10, 500).run(20), { volume: '14', confirm: true });
    await ticket(depot.run(5), { volume: '41', replaces: wrong.id });
    expect(depot.balance()[0]).toMatchObject({ book_receipts: 101, book_difference: -1 });
  });

  test('for a movement under way is not set against the one before it', async () => {
    const depot = received().run(10, 500);
    await ticket(depot, { volume: '70' });
    expect(depot.balance(hours(0, 1.5))[0].book_receipts).toBeUndefined();
    expect(depot.run(4, 200).run(20).balance()[0].book_receipts).toBe(170);
  });

  test('for what the gauge never saw counts in the book once it is confirmed', async () => {
    const depot = received();
    await expect(ticket(depot, { direction: 'dispatch', volume: '2' })).rejects.toThrow('no dispatch was measured');
    await ticket(depot, { direction: 'dispatch', volume: '2', confirm: true });
    expect(rowOf(depot.run(1).balance(), 'mass')).toMatchObject({ dispatches: 0, book_difference: near(1680) });
  });

  test.each([
    [{}, 'needs a volume'],
    [{ mass: '-5' }, 'mass: expected a number'],
    [{ direction: 'in', volume: '1' }, 'direction: "in" is not known'],
    [{ volume: '100', number: '7' }, 'has a ticket 7 already; the 2 tickets for this movement say 200 m3, and 100 was'],
    [{ mass: '84' }, 'say 84 kg'],
  ])('%j is not taken as it is', async (typed, cause) => {
    const depot = received();
    await ticket(depot, { volume: '100', number: '7' });
    await expect(ticket(depot, typed)).rejects.toThrow(cause);
  });
});

describe('sales', () => {
  const SALES = ['00:20,T1,4000', '00:20,T1,4000', '00:50,T1,30', '01:20,T1,2020.5'];
  const csv = (rows) => ['time,tank,litres', ...rows.map((row) => `2026-01-01 ${row}`)].join('\n');
  /** The gauge sees the large sales as dispatches, and the small one not at all. 50 L more have gone than were sold. */
  const sold = () => filled().run(19).run(2, -80).run(29).run(1, -0.3).run(28).run(2, -20.705).run(40);

  test('stand for the dispatches of their time, and count once however the files overlap', async () => {
    const depot = sold().run(5, -100).run(20);
    const entries = [];
    for (const rows of [SALES.slice(0, 3), SALES.slice(1), SALES])
      entries.push(await depot.submit('sales', { file: csv(rows) }));
    expect(entries.map(({ repeated }) => repeated)).toEqual([0, 2, 4]);
    const expected = { book_dispatches: expect.closeTo(20.0505, 2), book_difference: expect.closeTo(-0.05, 2) };
    expect(depot.balance()[0]).toMatchObject(expected);
    expect(rowOf(depot.balance(), 'mass').book_difference).toBeCloseTo(-42, -1);
    await depot.submit('cancel', { entry: entries[0].id });
    expect(depot.balance()[0]).toMatchObject(expected);
  });

  test("given as a day's total cover that day, and need confirming on top of its single sales", async () => {
    const depot = sold().wait(DAY).run(5);
    const total = { file: 'date;quantity\n01.01.2026;10,0505', tank: 'T1', unit: 'm3' };
    await depot.submit('sales', total);
    expect(depot.balance(hours(0, 24))[0].book_difference).toBeCloseTo(-0.05, 2);
    await expect(depot.submit('sales', { file: csv(SALES) })).rejects.toThrow('4 sales from T1 fall within');
  });

  const context = { tanks: [{ id: 'T1' }, { id: 'T2' }], zone: 'Europe/Berlin', now: Date.UTC(2026, 11, 1) };
  const read = (text, more) =>
    readSalesFile(text, { ...context, ...more }).rows.map(({ time, tank, amount }) => [time, tank, amount]);

  test.each([
    'time,tank,litres\n2026-01-02 08:15,T1,1234.5',
    '\ufeffSales of January\r\n\r\nNo.;Дата;Время;Резервуар;Цена, руб/л;Объём, л\r\n1;02.01.2026;8:15:42;t1;61,2;1 234,50\r\n;;;;;\r\nИтого;;;;;1 234,50\r\n',
    '"Tank","Date and time","Volume (m³)"\n"T1", "2026-01-02T07:15:00Z","1.2345"',
    'time\ttank\tvolume, L\n2026-01-02 08:15+01:00\tT1\t1,234.5\n\x1a',
    'Sales by date, litres\ncustomer,date,"t, °C",tank,litres\nTotal Ltd,2026/01/02 8:15 AM,12,T1,1234.5',
    'sep=;\n# till 2\nДата;Время;Клиент;Резервуар;Литры\n\n02.01.2026 0:00;08:15;"Ромашка" ООО;T1;1234,5\n# end',
    'no|note|time|tank|litres\n#17|"two\nlines"|Jan 2, 2026 8:15 AM|T1|1234.5',
  ])('read the same from %j', (text) => {
    expect(read(text)).toEqual([[Date.UTC(2026, 0, 2, 7, 15), 'T1', 1234.5]]);
  });

  test.each(['02/01/2026 20:15,T1,5\n13/01/2026,T1,5', '1/2/2026 8:15 PM,T1,5\n1/13/2026,T1,5'])(
    'take the order of day and month from the dates that show it in %j',
    (rows) => expect(read(`time,tank,litres\n${rows}`)[0][0]).toBe(Date.UTC(2026, 0, 2, 19, 15)),
  );

  test('in the hour that the clocks repeat are taken', () => {
    const either = [0, 1].map((hour) => Date.UTC(2026, 9, 25, hour, 30));
    expect(either).toContain(read('time,tank,kg\n2026-10-25 02:30,T1,5')[0][0]);
  });

  test.each([
    ['', 'no line heads'],
    ['time,tank,litres', 'holds no sales'],
    ['time,tank,volume\n2026-01-01,T1,5', 'line 1: the heading does not say'],
    ['time,litres\n2026-01-01,5', 'line 1: no column is headed "tank"'],
    [csv(['08:00,T1,5', '08:01,T3,5']), 'line 3: there is no tank "T3"'],
    [csv(['08:00,T1,5,25']), 'line 2: it has more cells'],
    [csv(['08:00,T1,']), 'line 2: the amount ""'],
    [csv(['08:00,T1,"1,234"']), 'line 2: the amount "1,234"'],
    [csv(['08:00,T1,5', '08:01,"T1,5']), 'line 3: a quotation mark'],
    [csv([`08:00,T1,${'5'.repeat(30_000)}`]), 'line 2: it is longer than'],
    ['tank,time,litres,note\nT1,2026-01-01,5,"a\nT1,2026-01-01,6,\nT1,2026-01-01,7,b"', 'line 2: a quotation mark'],
    [csv(['25:00,T1,5']), 'line 2: "2026-01-01 25:00" is not a time'],
    ['time,tank,litres\n01/02/2026,T1,5', 'line 2: nothing in the file shows whether "01/02/2026" begins'],
    ['time,tank,"ordered, L","sold, L"\n2026-01-01,T1,5,4', 'line 1: both "ordered, L" and "sold, L" could be'],
    ['time,tank,litres\n2027-01-01,T1,5', 'line 2: 2027-01-01 has not come yet'],
  ])('in %j are refused', (text, cause) => {
    expect(() => read(text)).toThrow(cause);
  });

  test('are packed into a few bytes each, up to the limit of a file', async () => {
    const depot = filled().wait(DAY);
    const rows = Array.from({ length: 1000 }, (_, n) => `${new Date(n * MINUTE).toISOString().slice(11, 16)},T1,35.25`);
    expect(JSON.stringify(await depot.submit('sales', { file: csv(rows) })).length).toBeLessThan(9000);
    expect(() => read(csv(Array(21).fill(rows).flat()))).toThrow('at most 20000 sales');
  });
});

test('the commands read a file as Excel saves it, and enter only warns of what is unlikely', async () => {
  const folder = temporaryFolder();
  const site = configFile(
    {
      buses: [{ id: 'b', tcp: { host: '127.0.0.1', port: 502 }, devices: [radarConfig(1)] }],
      tanks: [{ id: 'T1', source: 'u1/1' }],
    },
    folder,
  );
  writeFileSync(join(folder, 'sales.csv'), Buffer.from('\ufeffДата\tЛитры\r\n01.01.2026\t40,5\r\n', 'utf16le'));
  const [sales, density] = await Promise.all([
    tankwatch('sales', join(folder, 'sales.csv'), '--tank', 'T1', '--config', site),
    tankwatch('enter', 'T1', 'density', '480', '--at', '15', '--config', site),
  ]);
  expect(sales.stdout).toContain('40.5 L in all from T1');
  expect(density).toMatchObject({
    stdout: 'T1: entered density 480 kg/m3 at 15 °C\n',
    stderr: expect.stringMatching(/^warning: this is unlikely: the density/),
  });
});
