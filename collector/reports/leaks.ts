import type { Leak } from '../records/leak-tests.ts';
import type { HistoryReader } from '../storage/history/reader.ts';
import type { Period } from '../storage/history/series.ts';
import { phrase } from '../words/phrase.ts';
import { type NotedRow, noteOf } from './notes.ts';
import { EVERYTHING } from './selection.ts';

export const LEAK_COLUMNS = [
  'tank',
  'product',
  'time',
  'verdict',
  'loss',
  'ruled_out',
  'quiet_hours',
  'tested_at',
  'note',
];
export const LEAK_TIMES = ['time', 'tested_at'];

/** The stored results by tank, oldest first. A tank of `expected` that has none must not pass unnoticed. */
export function leakRows(
  history: HistoryReader,
  period: Period,
  expected: string[],
  selection = EVERYTHING,
): NotedRow[] {
  const rows = new Map<string, NotedRow[]>(expected.map((tank) => [tank, []]));
  for (const { tank, time, details } of history.facts<Leak & { product?: string }>('leak-test', period)) {
    if (!selection.hasTank(tank)) continue;
    if (!selection.hasProduct(details.product)) {
      if (rows.get(tank)?.length === 0) rows.delete(tank);
      continue;
    }
    if (!rows.has(tank)) rows.set(tank, []);
    rows.get(tank)?.push({ tank, product: details.product, time, verdict: details.state, ...cellsOf(details) });
  }
  const missing = { verdict: 'untested', ...noteOf([phrase('leak_test_no_result')]) };
  return [...rows].flatMap(([tank, results]) => (results.length > 0 ? results : { tank, ...missing }));
}

function cellsOf(leak: Leak): NotedRow {
  if (leak.state === 'untested') return noteOf([leak.why]);
  return { loss: leak.rate, ruled_out: leak.ruledOut, quiet_hours: leak.hours, tested_at: leak.time };
}
