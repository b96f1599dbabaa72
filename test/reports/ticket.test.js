import { expect, test } from 'vitest';
import { HOUR, MINUTE } from '../support/history.js';
import { ReportingDepot } from '../support/reports.js';

const byQuantity = (rows, tank = 'T1') =>
  Object.fromEntries(rows.filter((row) => row.tank === tank).map((row) => [row.quantity, row]));
const iso = (time) => new Date(time).toISOString();

test('a ticket has the gaugings at both ends, and sets what was measured against the waybills', async () => {
  const depot = new ReportingDepot().run(20).run(20, 1000).run(20);
  await depot.waybill('T1', 'receipt', { mass: 50_000, volume: 59.5, number: '4417' });
  await depot.waybill('T1', 'receipt', { mass: 34_500, number: '4418' });
  depot.run(10, -300).run(20);
  await depot.waybill('T1', 'dispatch', { mass: 25_200, number: '90' });

  const [{ start, end }] = depot.book().history.movements({ from: 0, to: depot.time }, 'T1');
  const ticket = depot.report({ ticket: true, tank: ['T1'], from: iso(start), to: iso(end) });
  expect(byQuantity(ticket.rows)).toMatchObject({
    level: { kind: 'receipt', product: 'ДТ', opening: 5000, closing: 6000, change: 1000, note: undefined },
    temperature: { opening: 15, closing: 15 },
    density: { opening: 840, closing: 840 },
    // One waybill has no volume, so a sum would be too small.
    volume: { opening: 500, closing: 600, measured: 100, stated: undefined, difference: undefined },
    mass: { opening: 420_000, closing: 504_000, measured: 84_000, stated: 84_500, difference: -500, note: undefined },
  });
  expect(byQuantity(ticket.rows).mass.difference_percent).toBeCloseTo(-0.592);
  expect(ticket.waybills.map(({ number, mass }) => [number, mass])).toEqual([
    ['4417', 50_000],
    ['4418', 34_500],
  ]);
  expect(depot.report({ ticket: true, tank: ['T1'], at: '01.01.2026 03:30' }).rows).toEqual(ticket.rows);

  const partly = depot.report({ ticket: true, tank: ['T1'], from: iso(start + MINUTE), to: iso(end - 5 * MINUTE) });
  expect(partly.rows).toEqual(ticket.rows);
});

test('a transfer between tanks has a part for each, and one under way is not compared', async () => {
  const depot = new ReportingDepot().run(20).run(15, -600, 600);
  await depot.waybill('T2', 'receipt', { mass: 84_000 });
  const period = { from: '01.01.2026 03:19', to: '01.01.2026 03:35' };
  const { rows } = depot.report({ ticket: true, tank: ['T1', 'T2', 'T3'], ...period });
  const [sent, received, still] = ['T1', 'T2', 'T3'].map((tank) => byQuantity(rows, tank).mass);
  expect(sent).toMatchObject({ kind: 'dispatch', measured: 50_400, change: -50_400 });
  expect(received).toMatchObject({ kind: 'receipt', measured: 50_400, stated: 84_000, difference: undefined });
  expect(received.note).toContain('has not finished');
  expect(still).toMatchObject({ kind: undefined, change: 0, measured: undefined, note: 'no movement was measured' });
});

test('once only hours are kept, the gaugings still lie outside the movement', () => {
  const depot = new ReportingDepot().run(80).run(60, 1200).run(50);
  depot.book();
  depot.history.pruned({ raw: HOUR, minute: HOUR }, depot.time + 100 * HOUR);
  const { level, volume } = byQuantity(depot.report({ ticket: true, tank: ['T1'], at: '01.01.2026 04:30' }).rows);
  expect([level.opening, level.closing, volume.measured]).toEqual([5000, 6200, 120]);
  expect(level.note).toContain('opening: last known at 2026-01-01 03:59:00');
});

test('a ticket needs a tank, and says so if that has not moved', () => {
  const depot = new ReportingDepot().run(3);
  expect(() => depot.report({ ticket: true })).toThrow('a ticket is of one or more tanks');
  expect(depot.report({ ticket: true, tank: ['T1'], at: '01.01.2026 03:02' }).rows).toMatchObject([
    { note: 'tank T1 had no receipt or dispatch within a day of that time' },
  ]);
});
