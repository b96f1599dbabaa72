import { groupBy } from '../../platform/group-by.ts';
import { readTable } from '../../tables/read-table.ts';
import { type TableConfig, type TankConfig, tablesOf } from '../../tanks/settings.ts';
import { distinct, forTanks } from './doubt.ts';

/** What is doubtful in tables that are known to load. Each line names its row, and comes once for all who share the file. */
export function curveWarnings(tanks: TankConfig[]): string[] {
  const uses = tanks.flatMap((tank) => tablesOf(tank).map((table) => ({ tank: tank.id, table })));
  const found = [...groupBy(uses, ({ table }) => JSON.stringify(table)).values()].flatMap((alike) => {
    const table = alike[0]?.table as TableConfig;
    return readTable(table.file, table).warnings.flatMap((warning) => alike.map(({ tank }) => ({ tank, warning })));
  });
  return [...groupBy(found, ({ warning }) => warning)].map(
    ([warning, alike]) => `${warning} (${forTanks(distinct(alike.map(({ tank }) => tank)))})`,
  );
}
