import { expect, test } from 'vitest';
import { ReportingDepot, tankOf } from '../support/reports.js';

const PERIOD = { from: '01.01.2026 03:00', to: '01.01.2026 03:50' };
const tanksIn = ({ rows }) => [...new Set(rows.map(({ tank }) => tank))];

test('tanks and groups add up, a product narrows them, and totals are of what is selected', () => {
  const depot = new ReportingDepot().run(15).run(10, 1000, 500, 200).run(25);
  const totals = (filters) =>
    depot
      .report({ ...PERIOD, ...filters })
      .rows.filter(({ tank, measure }) => tank === '(total)' && measure === 'volume')
      .map(({ product, receipts }) => `${product} ${receipts}`);
  expect(totals({ tank: ['T1'] })).toEqual(['ДТ 100']);
  expect(totals({ group: ['south'] })).toEqual(['ДТ 50', 'АИ-92 20']);
  expect(totals({ tank: ['T1', 'T2'], group: ['south'], product: 'ДТ' })).toEqual(['ДТ 150']);

  const filters = { group: ['south'], product: 'ДТ' };
  const stock = depot.report({ at: PERIOD.to, ...filters });
  expect(stock.rows).toMatchObject([
    { tank: 'T2', density: 840, mass: 462_000 },
    { tank: '(total)', mass: 462_000 },
  ]);
  expect(stock.topic.selected).toEqual(['Южный парк', 'ДТ']);
  expect(tanksIn(depot.report({ ...PERIOD, ...filters, leaks: true }))).toEqual(['T2']);
});

test('the alarm load counts only the alarms of the selected tanks', () => {
  const tanks = [1, 2, 3].map((number) => ({ ...tankOf(number, 'ДТ'), limits: { H: 4000 } }));
  const depot = new ReportingDepot({ tanks }).run(3);
  depot.history.writer.storeEvents(depot.events.filter(({ alarm }) => alarm.startsWith('limit/')));
  const { load } = depot.report({ from: '01.01.2026', to: '03.01.2026', alarms: true, group: ['south'] });
  expect([load.alarms, load.standing.map(({ alarm }) => alarm).sort()]).toEqual([2, ['limit/T2/H', 'limit/T3/H']]);
});

test('a name that the site never had is refused, and one that only the past has is not', () => {
  const depot = new ReportingDepot().run(3);
  expect(() => depot.report({ tank: ['T11'] })).toThrow('there is no tank "T11"; did you mean "T1"?');
  expect(() => depot.report({ group: ['suoth'] })).toThrow('there is no group "suoth"; did you mean "south"?');
  expect(() => depot.report({ product: 'АИ92' })).toThrow('there is no product "АИ92"; did you mean "АИ-92"?');
  depot.config = { ...depot.config, tanks: depot.config.tanks.slice(0, 2) };
  expect(tanksIn(depot.report({ ...PERIOD, tank: ['T3'], product: 'АИ-92' }))).toEqual(['T3', '(total)']);
});
