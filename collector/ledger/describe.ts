import { iso } from '../time/iso-time.ts';
import { type Phrase, phrase, verbatim } from '../words/phrase.ts';
import { describeFinish, describePlan } from './describe-operations.ts';
import { type Entry, type EntryKind, type EntryOf, shortId, type ValueEntry } from './entries.ts';
import { describeHandover } from './handover.ts';
import { describeSales } from './sales.ts';
import { describeTicket } from './tickets.ts';

export const INPUT_UNITS = { level: 'mm', water: 'mm', temperature: '°C', air: '°C', density: 'kg/m3', sediment: '%' };

export function describeValue({ input, value, at }: Pick<ValueEntry, 'input' | 'value' | 'at'>): Phrase {
  const unit = INPUT_UNITS[input];
  return phrase('entered_value', input, phrase('quantity', input), value, phrase('unit', unit), at);
}

const DESCRIPTIONS: { [Kind in EntryKind]: (entry: EntryOf<Kind>) => Phrase } = {
  value: describeValue,
  dip: ({ level, gaugeLevel, standsIn }) => phrase('entered_dip', level, gaugeLevel, standsIn),
  limit: ({ limit, value }) => phrase('entered_limit', limit, value),
  product: ({ product }) => phrase('entered_product', product),
  ticket: describeTicket,
  sales: describeSales,
  correction: (entry) => phrase('entered_for_period', describeValue(entry), iso(entry.from), iso(entry.to)),
  state: ({ state }) => phrase('entered_state', state),
  plan: describePlan,
  finish: describeFinish,
  note: ({ text }) => verbatim(text),
  handover: describeHandover,
  cancel: ({ replaces = '' }) => phrase('entered_cancel', shortId(replaces)),
};

export function describe(entry: Entry): Phrase {
  const own = DESCRIPTIONS[entry.kind] as ((entry: Entry) => Phrase) | undefined;
  const { kind, replaces, comment } = entry;
  const parts = [
    // An entry of a later release must still show.
    own?.(entry) ?? verbatim(kind),
    ...(replaces && kind !== 'cancel' ? [phrase('entered_instead', shortId(replaces))] : []),
    ...(comment ? [verbatim(comment)] : []),
  ];
  return phrase('joined', '; ', parts);
}
