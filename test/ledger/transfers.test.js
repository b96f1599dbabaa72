import { expect, test } from 'vitest';
import { transfersIn } from '../../collector/reports/transfers.ts';
import { hours } from '../support/books.js';
import { History } from '../support/history.js';

const moved = (tank, kind, from, to, more) => {
  const { from: start, to: end } = hours(from, to);
  return { tank, product: 'diesel', kind, start, end, volume: 100, mass: 84_000, spansGap: false, ...more };
};
const ticket = (tank, direction, hour, stated) => ({ tank, direction, during: hours(hour, hour).from, stated });

const TICKETS = [
  ticket('T1', 'receipt', 1.5, { volume: 60, mass: 50_000 }),
  ticket('T1', 'receipt', 1.5, { mass: 34_100 }),
  ticket('T2', 'receipt', 3.5, { volume: 7 }),
  // Entered a little after its movement had ended.
  ticket('T2', 'dispatch', 6.1, { volume: 99 }),
];

function ask(question, most = 10) {
  const { writer, reader } = new History();
  writer.storeTankRecords([
    moved('T1', 'receipt', 1, 2),
    moved('T1', 'dispatch', 3, 4),
    moved('T2', 'dispatch', 5, 6, { product: 'petrol' }),
  ]);
  return transfersIn(reader, TICKETS, { ...hours(0, 24), ...question }, most);
}

test('waybills add up only in a measure that all of them state', () => {
  const { transfers, unmatched } = ask({});
  expect(transfers.map(({ stated, difference }) => [stated, difference])).toEqual([
    [{ mass: 84_100 }, { mass: -100 }],
    [{}, {}],
    [{ volume: 99 }, { volume: 1 }],
  ]);
  expect(unmatched).toEqual([TICKETS[2]]);
});

test.each([
  [{ tank: 'T2' }, ['T2 dispatch']],
  [{ direction: 'receipt' }, ['T1 receipt']],
  [{ product: 'petrol' }, ['T2 dispatch']],
  [{ waybill: 'without' }, ['T1 dispatch']],
  [hours(1.9, 3), ['T1 receipt']],
])('movements are chosen by %j', (question, wanted) => {
  expect(ask(question).transfers.map(({ movement }) => `${movement.tank} ${movement.kind}`)).toEqual(wanted);
});

test('a waybill for a movement just outside the period is not one without a movement', () => {
  expect(ask(hours(6.05, 24))).toEqual({ transfers: [], total: 0, unmatched: [] });
});

test('past the limit the latest are given, with the number of all', () => {
  expect(ask({}, 1)).toMatchObject({ transfers: [{ movement: { tank: 'T2' } }], total: 3 });
});
