/**
 * The series of one gauge's channel, one tank, or one device's health are a family. They are read at the same moments and
 * move together, so they share their blocks. A family has the number of its first series.
 */
import type { Database } from '../sqlite.ts';
import type { StoredSeries } from './series.ts';
import { entryOf, type SeriesKey, SeriesNumbers } from './series-numbers.ts';

const SAME_FAMILY =
  '(kin.kind, kin.bus, kin.owner, kin.channel) = (series.kind, series.bus, series.owner, series.channel)';

/** By series. */
export function familiesOf(database: Database, series: number[]): Map<number, number> {
  const rows = database.all<{ id: number; family: number }>(
    `SELECT id, (SELECT min(+kin.id) FROM series AS kin WHERE ${SAME_FAMILY}) AS family
     FROM series WHERE id IN (SELECT value FROM json_each(?))`,
    JSON.stringify(series),
  );
  return new Map(rows.map(({ id, family }) => [id, family]));
}

export function membersOf(database: Database, family: number): StoredSeries[] {
  return database.all(`SELECT kin.* FROM series JOIN series AS kin ON ${SAME_FAMILY} WHERE series.id = ?`, family);
}

/** Numbers the series for the writer. */
export class SeriesTable {
  private readonly numbers = new SeriesNumbers((key) => this.findOrAdd(key));
  private readonly families = new Map<number, number>();
  private readonly kinds = new Map<number, string | undefined>();

  constructor(private readonly database: Database) {}

  idOf(key: SeriesKey): number {
    return this.numbers.numberOf(key);
  }

  readonly familyOf = (series: number): number | undefined => {
    const known = this.families.get(series);
    if (known !== undefined) return known;
    for (const [id, family] of familiesOf(this.database, [series])) this.families.set(id, family);
    return this.families.get(series);
  };

  isHealth(series: number): boolean {
    return (
      entryOf(this.kinds, series, () => this.database.value<string>('SELECT kind FROM series WHERE id = ?', series)) ===
      'health'
    );
  }

  familyOfTank(tank: string): number | undefined {
    return this.database.value("SELECT min(+id) FROM series WHERE (kind, bus, owner) = ('tank', '', ?)", tank);
  }

  /** To be called when a transaction is undone. */
  forget(): void {
    this.numbers.forget();
    this.families.clear();
    this.kinds.clear();
  }

  private findOrAdd(key: SeriesKey): number {
    const [columns, values] = [
      '(kind, bus, owner, channel, quantity, unit, basis, product)',
      '(?, ?, ?, ?, ?, ?, ?, ?)',
    ];
    this.database.run(`INSERT OR IGNORE INTO series ${columns} VALUES ${values}`, ...key);
    return this.database.value(`SELECT id FROM series WHERE ${columns} = ${values}`, ...key) ?? 0;
  }
}
