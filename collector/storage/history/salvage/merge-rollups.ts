/**
 * Salvaged samples make their roll-ups again as they are stored, but only of the samples that have neither expired nor
 * been lost. So a salvaged roll-up is never added to the stored one: it replaces it if it covers at least as many.
 */
import { groupBy } from '../../../platform/group-by.ts';
import type { Database } from '../../sqlite.ts';
import type { Rollup } from '../series.ts';
import type { Value } from './btree-page.ts';

type StoredRollup = Rollup & { step: number; last_time: number; unpublished: number };
type Totals = Pick<Rollup, 'series' | 'sum' | 'count' | 'uncertain'>;

const COLUMNS = [
  'step',
  'time',
  'series',
  'min',
  'sum',
  'max',
  'last',
  'last_time',
  'count',
  'uncertain',
  'unpublished',
] as const;
const REPLACED = ['sum', 'last', 'last_time', 'count', 'uncertain', 'unpublished'];
const MERGE = `INSERT INTO rollup VALUES (${COLUMNS.map(() => '?')}) ON CONFLICT DO UPDATE SET
  min = min(min, excluded.min), max = max(max, excluded.max),
  ${REPLACED.map((column) => `${column} = iif(excluded.count >= count, excluded.${column}, ${column})`)}`;

export function mergeRollups(database: Database, rows: Value[][]): void {
  const rollups = rows.map(
    (row) => Object.fromEntries(COLUMNS.map((name, at) => [name, row[at]])) as unknown as StoredRollup,
  );
  for (const ofOneStep of groupBy(rollups, ({ step, time }) => `${step}/${time}`).values())
    for (const rollup of withLaterSamples(database, ofOneStep))
      database.run(MERGE, ...COLUMNS.map((name) => rollup[name]));
}

/** The step in which the file was set aside has gone on in the new one. */
function withLaterSamples(database: Database, rollups: StoredRollup[]): StoredRollup[] {
  const continued = new Map<StoredRollup, Pick<StoredRollup, 'last' | 'last_time'>>();
  for (const rollup of rollups) {
    const [end] = database.all<StoredRollup>(
      'SELECT last, last_time FROM rollup WHERE (step, time, series) = (?, ?, ?) AND last_time > ?',
      ...[rollup.step, rollup.time, rollup.series, rollup.last_time],
    );
    if (end) continued.set(rollup, end);
  }
  const totals = totalsAfter(database, [...continued.keys()]);
  return rollups.map((rollup) => {
    const [end, later] = [continued.get(rollup), totals.get(rollup.series)];
    if (!end || !later) return rollup;
    const added = (column: keyof Totals) => rollup[column] + later[column];
    return {
      ...rollup,
      ...end,
      sum: added('sum'),
      count: added('count'),
      uncertain: added('uncertain'),
      unpublished: 1,
    };
  });
}

/** Samples are in order of time, so one pass serves all the series of a step. */
function totalsAfter(database: Database, rollups: StoredRollup[]): Map<number, Totals> {
  const [first] = rollups;
  if (!first) return new Map();
  database.exec('CREATE TEMP TABLE IF NOT EXISTS salvaged (id INTEGER PRIMARY KEY, until); DELETE FROM salvaged');
  for (const { series, last_time } of rollups)
    database.run('INSERT OR REPLACE INTO salvaged VALUES (?, ?)', series, last_time);
  const totals = database.all<Totals>(
    `SELECT series, total(value) AS sum, count(*) AS count, sum(quality) AS uncertain
     FROM sample CROSS JOIN salvaged ON id = series
     WHERE time > ? AND time < ? AND +time > until AND value NOT NULL GROUP BY series`,
    Math.min(...rollups.map(({ last_time }) => last_time)),
    first.time + first.step,
  );
  return new Map(totals.map((total) => [total.series, total]));
}
