import type { Contents } from '../ledger/entries.ts';
import { known } from '../records/figures.ts';
import { contentsOf } from '../tanks/contents.ts';
import { ENTERED_RANGES, parseEntered } from '../tanks/entered.ts';
import { TankProduct } from '../tanks/product.ts';
import type { Tank } from '../tanks/tank.ts';
import { levelRange } from '../tanks/volume-curve.ts';
import { phrase } from '../words/phrase.ts';
import type { Checking, FormReader } from './situation.ts';
import { inField, numberIn, tankIn, textIn, withoutSpacing } from './typed.ts';

/** kg/m³. Batches of one product seldom differ by more, and a slip in the tens does. */
const UNLIKELY_CHANGE = 15;

export const readValue: FormReader<'value'> = async (typed, checking) => {
  const text = (field: string) => textIn(typed, field) ?? '';
  const { tank } = new TankProduct(tankIn(typed, checking), checking.ledger);
  const at = numberIn(typed, 'at', ENTERED_RANGES.temperature)?.toString();
  const given = { tank: tank.id, input: text('input'), value: withoutSpacing(text('value')), at };
  const entered = inField('value', () => parseEntered(checking.tanks, given));
  if (entered.input === 'density') await checkDensity(entered, tank, checking);
  else if (tank.curve && (entered.input === 'level' || entered.input === 'water')) {
    const [, highest] = levelRange(tank.curve);
    if (entered.value > highest) checking.doubt(phrase('value_above_top', highest));
  }
  return entered;
};

async function checkDensity({ value, at = 15 }: Contents<'value'>, tank: Tank, checking: Checking): Promise<void> {
  const { density_15: inUse, density: observed } = await checking.figuresAt(tank, checking.now);
  const inputs = { level: known(0), temperature: known(at), density: { ...known(value), at } };
  const { density_15: base } = contentsOf(tank, inputs);
  if (base?.value === null && base.cause) return checking.doubt(base.cause);
  // The first density of a new product has nothing to be compared with.
  const { ledger } = checking;
  const change = ledger.of('product', tank.id).at(-1);
  if (change && !ledger.of('value', tank.id).some((one) => one.input === 'density' && ledger.follows(one, change.id)))
    return;
  const [now, next] = base?.value && inUse ? [inUse, base.value] : [observed, value];
  if (now && Math.abs(next - now) > UNLIKELY_CHANGE) checking.doubt(phrase('density_unlike', now, next));
}
