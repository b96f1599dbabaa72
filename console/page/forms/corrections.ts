/** Turns an entry back into what was typed, so that it can be corrected. */
import type { FieldOf } from '../../../collector/forms/fields.ts';
import type { EntryOf, FormKind } from '../../../collector/ledger/entries.ts';
import { MINUTE } from '../../../collector/time/duration.ts';
import type { EntryView } from '../../api/ledger-views.ts';
import type { Words } from '../words/words.ts';
import type { FormRequest } from './fields.ts';

type Correctable = Exclude<FormKind, 'cancel'>;
/** A correction keeps the entry's time unless it is given another, and a file must be chosen again. */
type Retyped<Kind extends FormKind> = Record<
  Exclude<FieldOf<Kind>, 'when' | 'file' | 'unit'>,
  string | number | boolean | undefined
>;

const RETYPED: { [Kind in Correctable]: (entry: EntryOf<Kind>) => Retyped<Kind> } = {
  value: ({ tank, input, value, at }) => ({ tank, input, value, at }),
  dip: ({ tank, level, water, temperature, standsIn }) => ({ tank, level, water, temperature, standIn: standsIn }),
  limit: ({ tank, limit, value }) => ({ tank, limit, value: value ?? 'reset' }),
  product: ({ tank, product, group }) => ({ tank, product, group }),
  ticket: ({ tank, direction, number, stated: { volume, volume_15: standardVolume, mass } }) => {
    return { tank, direction, number, volume, standardVolume, mass };
  },
  sales: ({ tank }) => ({ tank }),
  state: ({ tank, state }) => ({ tank, state }),
  plan({ tank, sides: [{ direction }, other], target, override, lineFill, warnAhead, startWithin }) {
    const aim = (quantity: string) => (target.quantity === quantity ? target.value : undefined);
    const [from, to] = direction === 'receipt' ? [other?.tank] : [undefined, other?.tank];
    return {
      ...{ tank, operation: to ? 'transfer' : direction, from, to, override, lineFill },
      ...{ level: aim('level'), volume: aim('volume'), mass: aim('mass') },
      ...{ warnAhead: warnAhead / MINUTE, startWithin: startWithin / MINUTE },
    };
  },
  finish: ({ tank }) => ({ tank }),
  note: ({ tank, text }) => ({ tank, text }),
  handover: ({ who, giver = who, taker }) => ({ giver, taker }),
};

/** Any other entry stays with its tank: one for the wrong tank is cancelled, and made again. */
const MAY_CHANGE_TANK = ['note', 'sales', 'handover'];

export const isCorrectable = (kind: string): kind is Correctable => Object.hasOwn(RETYPED, kind);

export function correctionOf(
  { id, tank, who, details }: EntryView,
  kind: Correctable,
  { language }: Words,
): FormRequest {
  const retype = RETYPED[kind] as (entry: object) => Record<string, unknown>;
  const written = (value: unknown) =>
    typeof value === 'number' && language === 'ru' ? String(value).replace('.', ',') : String(value);
  const given = Object.entries({ ...retype({ ...details, tank, who }), comment: details.comment });
  return {
    kind,
    fixed: { replaces: id, ...(!MAY_CHANGE_TANK.includes(kind) && { tank }) },
    initial: Object.fromEntries(
      given.flatMap(([name, value]) => (value === undefined ? [] : [[name, written(value)]])),
    ),
  };
}
