import { type TableNotice, tableNotice } from '../tanks/table-expiry.ts';
import { TableClock } from '../tanks/tables-in-force.ts';
import type { Tank } from '../tanks/tank.ts';
import { phrase } from '../words/phrase.ts';
import { BUILT_IN } from './built-in.ts';
import type { Conditions } from './conditions.ts';

/** A table that has expired still gives a volume; one that cannot be read gives none. */
const priorityOf = (notice?: TableNotice) => (notice?.isDue ? (notice.table.fault ? 'high' : 'medium') : 'low');

/** Raises `table/<tank>` ahead of a table's expiry, and afresh when that has come. */
export class TableAlarms {
  private readonly dated: Tank[];
  private readonly clock = new TableClock();
  /** By tank, the priority that was last announced, or nothing for an all-clear. */
  private readonly told = new Map<string, string>();

  constructor(
    tanks: Tank[],
    private readonly conditions: Conditions,
  ) {
    this.dated = tanks.filter(({ datedTables }) => datedTables);
  }

  /** `now` is monotonic. */
  review(wall: number, now: number): void {
    const time = this.clock.read(wall, now);
    for (const { id: tank, product, datedTables = [] } of this.dated) {
      const notice = tableNotice(datedTables, time);
      const priority = priorityOf(notice);
      if (this.told.get(tank) === (notice ? priority : '')) continue;
      this.told.set(tank, notice ? priority : '');
      const what = phrase('about', phrase('tank', tank, product), notice?.what ?? phrase('table_valid'));
      this.conditions.announce(BUILT_IN.table(tank), notice !== undefined, { priority, tank, what });
    }
  }
}
