import { field } from '../input/fields.ts';
import { PRODUCT_GROUPS } from '../records/accounts.ts';
import { TankProduct } from '../tanks/product.ts';
import { groupNamedBy } from '../tanks/product-groups.ts';
import { FieldError } from '../words/errors.ts';
import { phrase } from '../words/phrase.ts';
import type { FormReader } from './situation.ts';
import { choiceIn, required, tankIn, textIn } from './typed.ts';

/** Per cent of the tank. More than this is no heel. */
const LARGEST_HEEL = 10;

export const readProduct: FormReader<'product'> = async (typed, checking) => {
  const { tanks, ledger } = checking;
  const tank = tankIn(typed, checking);
  const name = required('product', textIn(typed, 'product'));
  if (!field.id().safeParse(name).success) throw new FieldError('product', phrase('product_name_invalid', name));
  // Books add up by the name, so one that the site has already keeps its spelling and its group.
  const known = [
    ...[tank, ...tanks].map(({ product, productGroup: group }) => ({ product, group })),
    ...ledger.ofAll('product'),
  ].find(({ product }) => product?.toLowerCase() === name.toLowerCase());
  const product = known?.product ?? name;
  const group = typed.group ? choiceIn(typed, 'group', PRODUCT_GROUPS) : known?.group;

  const { product: former } = new TankProduct(tank, ledger).tank;
  const { percent_full: full = 0 } = await checking.figuresAt(tank, checking.now);
  if (former === product) checking.doubt(phrase('product_same', tank.id, product));
  else if (full > LARGEST_HEEL && !typed.replaces)
    checking.doubt(phrase('product_not_drained', tank.id, Math.round(full)));
  if (!known && !group && !groupNamedBy(product)) checking.doubt(phrase('product_unrecognised', product));
  return { tank: tank.id, product, group, filed: tank.product };
};
