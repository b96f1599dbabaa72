import { randomUUID } from 'node:crypto';
import { parseTime } from '../input/typed-time.ts';
import { type Entry, type FormKind, shortId, whenOf } from '../ledger/entries.ts';
import { Ledger } from '../ledger/ledger.ts';
import { tankAt } from '../tanks/tables-in-force.ts';
import { DAY, MINUTE } from '../time/duration.ts';
import { FieldError, UsageError } from '../words/errors.ts';
import { type Phrase, phrase } from '../words/phrase.ts';
import { readDip } from './dip.ts';
import { readFinish } from './finish.ts';
import { readHandover } from './handover.ts';
import { readLimit } from './limit.ts';
import { readPlan } from './plan.ts';
import { readProduct } from './product.ts';
import { readSales } from './sales.ts';
import type { FormReader, Situation, Typed } from './situation.ts';
import { readState } from './state.ts';
import { readTicket } from './ticket.ts';
import { inField, required, tankIn, textIn } from './typed.ts';
import { readValue } from './value.ts';

/** The entry is unlikely, and has not been confirmed. */
export class NeedsConfirming extends UsageError {
  constructor(readonly doubts: Phrase) {
    super(phrase('entry_unlikely', doubts));
  }
}

const SHORTEST_ID = 4;
/** A typed time is to the minute, and a watch may be that fast. */
const CLOCKS_DIFFER = 2 * MINUTE;
const LONG_AGO = 45 * DAY;

const READERS: { [Kind in Exclude<FormKind, 'cancel'>]: FormReader<Kind> } = {
  value: readValue,
  product: readProduct,
  ticket: readTicket,
  sales: readSales,
  dip: readDip,
  limit: readLimit,
  state: readState,
  plan: readPlan,
  finish: readFinish,
  handover: readHandover,
  note: (typed, situation) => ({
    tank: typed.tank ? tankIn(typed, situation).id : '',
    text: required('text', textIn(typed, 'text')),
  }),
};

/** Throws a `UsageError` if the entry is impossible, and `NeedsConfirming` if it is unlikely. */
export async function readForm(kind: FormKind, typed: Typed, who: string, situation: Situation): Promise<Entry> {
  const { now, ledger } = situation;
  const target = kind === 'cancel' ? required('entry', textIn(typed, 'entry')) : textIn(typed, 'replaces');
  const replaced = target === undefined ? undefined : entryToReplace(target, kind, ledger);
  const stamp = { id: randomUUID(), time: now, who, replaces: replaced?.id, comment: textIn(typed, 'comment') };
  const cancelling = (entry: Entry): Entry => ({ ...stamp, kind: 'cancel', tank: entry.tank });
  if (kind === 'cancel') return cancelling(required('entry', replaced));
  const doubts: Phrase[] = [];
  const when = whenIn(typed, situation, doubts) ?? (replaced && whenOf(replaced));
  const contents = await READERS[kind](typed, {
    ...situation,
    tanks: situation.tanks.map((tank) => tankAt(tank, when ?? now)),
    ledger: replaced ? new Ledger([...ledger.all, cancelling(replaced)]) : ledger,
    when: when ?? now,
    who,
    replaced,
    doubt: (cause) => doubts.push(cause),
  });
  if (doubts.length > 0 && !typed.confirm) throw new NeedsConfirming(phrase('joined', '; ', doubts));
  return { ...stamp, kind, when, ...contents, ...(doubts.length > 0 && { confirmed: true }) } as Entry;
}

function whenIn(typed: Typed, { zone, now }: Situation, doubts: Phrase[]): number | undefined {
  const text = textIn(typed, 'when');
  if (text === undefined) return undefined;
  const when = inField('when', () => parseTime('when', text, zone, now));
  if (when > now + CLOCKS_DIFFER) throw new FieldError('when', phrase('entry_in_future', text));
  if (when < now - LONG_AGO) doubts.push(phrase('entry_long_ago', Math.floor((now - when) / DAY)));
  return Math.min(when, now);
}

function entryToReplace(typedId: string, kind: FormKind, ledger: Ledger): Entry {
  const [entry, ...others] = ledger.all.filter(({ id }) => id.startsWith(typedId.toLowerCase()));
  if (!entry || others.length > 0 || typedId.length < SHORTEST_ID)
    throw new UsageError(phrase('entry_unknown', typedId));
  const successor = ledger.successorOf(entry);
  if (successor) throw new UsageError(phrase('entry_replaced_already', typedId, shortId(successor.id)));
  if (entry.kind === 'cancel') throw new UsageError(phrase('entry_is_cancel', typedId));
  if (kind !== 'cancel' && kind !== entry.kind) throw new UsageError(phrase('entry_of_other_kind', typedId));
  return entry;
}
