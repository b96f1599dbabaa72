import { findById } from '../input/suggest.ts';
import type { TankSales } from '../ledger/entries.ts';
import { distinctSales, packSales, salesFiles } from '../ledger/sales.ts';
import { groupBy } from '../platform/group-by.ts';
import type { Tank } from '../tanks/tank.ts';
import { levelRange, volumeAt } from '../tanks/volume-curve.ts';
import { phrase } from '../words/phrase.ts';
import { SALE_LASTS } from './sale-times.ts';
import { readSalesFile, SALES_UNITS, type SoldRow } from './sales-file.ts';
import type { Checking, FormReader } from './situation.ts';
import { choiceIn, required, textIn } from './typed.ts';

export const readSales: FormReader<'sales'> = (typed, checking) => {
  const { tanks, zone, now } = checking;
  const only = textIn(typed, 'tank');
  const { rows, measure } = readSalesFile(String(required('file', typed.file)), {
    tank: only && findById(tanks, only, 'tank').id,
    tanks,
    unit: typed.unit ? choiceIn(typed, 'unit', SALES_UNITS) : undefined,
    zone,
    now,
  });
  const byTank = [...groupBy(rows, ({ tank }) => tank)].map(([tank, sold]): TankSales => {
    sold.sort((one, other) => one.time - other.time);
    checkAmounts(findById(tanks, tank, 'tank'), sold, checking);
    const [from, to] = [Math.min(...sold.map((row) => row.from)), Math.max(...sold.map((row) => row.to))];
    return { tank, measure, from, to, ...packSales(sold) };
  });
  const repeated = byTank.reduce((sum, file) => sum + countRepeated(file, checking), 0);
  return { tank: byTank.length === 1 ? (byTank[0]?.tank ?? '') : '', tanks: byTank, repeated };
};

/** Catches a wrong unit. A kilogram is near enough to a litre for that. */
function checkAmounts({ id, curve, capacity }: Tank, sold: SoldRow[], checking: Checking): void {
  const most = capacity ?? (curve && volumeAt(curve, levelRange(curve)[1])) ?? Number.POSITIVE_INFINITY;
  const huge = sold.find(({ amount }) => amount > 1000 * most);
  if (huge) checking.doubt(phrase('sales_line', huge.line, phrase('sale_above_capacity', id)));
}

function countRepeated(file: TankSales, checking: Checking): number {
  const earlier = salesFiles(checking.ledger.ofAll('sales'), file.tank, file.from, file.to);
  const fresh = distinctSales([...earlier, file]).slice(distinctSales(earlier).length);
  const amid = fresh.filter(({ time }) =>
    earlier.some(({ from, to }) => time > from + SALE_LASTS && time < to - SALE_LASTS),
  );
  if (amid.length > 0) checking.doubt(phrase('sales_amid_earlier', amid.length, file.tank));
  return file.amounts.length - fresh.length;
}
