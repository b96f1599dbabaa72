/** What people enter. Lengths are in mm, volumes in m³, masses in kg, and times in milliseconds since the Unix epoch. */
import type { Group, Measured } from '../records/accounts.ts';
import type { Handover } from './handover.ts';
import type { FinishOrder, PlanOrder, StateOrder } from './operation-entries.ts';

interface Stamped {
  id: string;
  /** When it was entered. */
  time: number;
  who: string;
  /** Empty for what concerns the whole site. */
  tank: string;
  /** When it happened, if that was earlier. */
  when?: number;
  /** The entry that this one corrects, which then no longer counts. */
  replaces?: string;
  comment?: string;
  /** It was found unlikely, and the person stood by it. */
  confirmed?: true;
}

/** A value of one of a tank's inputs. */
export interface ValueEntry extends Stamped {
  kind: 'value';
  input: 'level' | 'water' | 'temperature' | 'density' | 'air' | 'sediment';
  value: number;
  /** For a density, the temperature at which it holds. */
  at?: number;
}

export interface DipEntry extends Stamped {
  kind: 'dip';
  level: number;
  water?: number;
  temperature?: number;
  /** What the gauge showed then, if it worked. */
  gaugeLevel?: number;
  /** It is to stand in for the gauge, until that works again. */
  standsIn?: true;
}

export const MOVABLE_LIMITS = ['HH', 'H', 'L', 'LL'] as const;
export type MovableLimit = (typeof MOVABLE_LIMITS)[number];

export interface LimitEntry extends Stamped {
  kind: 'limit';
  limit: MovableLimit;
  /** Absent if the site file's is to hold again. */
  value?: number;
}

export interface NoteEntry extends Stamped {
  kind: 'note';
  text: string;
}

export interface ProductEntry extends Stamped {
  kind: 'product';
  product: string;
  /** Absent if it follows from the name. */
  group?: Group;
  /** The site file's product then. The entry holds for as long as that stays. */
  filed?: string;
}

/** What a waybill or a meter says of a movement. */
export interface TicketEntry extends Stamped {
  kind: 'ticket';
  direction: 'receipt' | 'dispatch';
  number?: string;
  stated: Measured;
  /** A time within the movement, which finds it again however its ends are worked out. */
  during: number;
  /** Given if the movement had not been booked yet: when the last one that had been ended. */
  after?: number;
  /** The whole movement, if it had been booked. */
  measured?: Measured;
}

/** One tank's sales in a file that covers `from` to `to`. */
export interface TankSales {
  tank: string;
  /** The amounts are litres as they were metered, or else kilograms. */
  measure: 'volume' | 'mass';
  from: number;
  to: number;
  /** The time of the first sale, and the minutes from each sale back to the one before it. */
  first: number;
  minutes: number[];
  amounts: number[];
}

/** One file of sales. Its `tank` is empty if it is of several. */
export interface SalesEntry extends Stamped {
  kind: 'sales';
  tanks: TankSales[];
  /** How many of them earlier files had. */
  repeated: number;
}

/** What `recalculate` was given for a past period, in place of the values that were entered for it. It never comes into force. */
export interface CorrectionEntry extends Stamped, Pick<ValueEntry, 'input' | 'value' | 'at'> {
  kind: 'correction';
  from: number;
  to: number;
}

/** It only takes back the entry that it replaces. */
export interface CancelEntry extends Stamped {
  kind: 'cancel';
}

export type Entry =
  | ValueEntry
  | DipEntry
  | LimitEntry
  | NoteEntry
  | ProductEntry
  | TicketEntry
  | SalesEntry
  | CorrectionEntry
  | CancelEntry
  | (Stamped & (StateOrder | PlanOrder | FinishOrder | Handover));

export type EntryKind = Entry['kind'];
/** Those that a person types into a form. */
export type FormKind = Exclude<EntryKind, 'correction'>;
export type EntryOf<Kind extends EntryKind> = Extract<Entry, { kind: Kind }>;
/** What is particular to a kind. */
export type Contents<Kind extends EntryKind> = Omit<EntryOf<Kind>, keyof Stamped | 'kind'> & Pick<Stamped, 'tank'>;

export const whenOf = ({ when, time }: Pick<Stamped, 'when' | 'time'>) => when ?? time;

/** A transfer concerns both of its tanks, and a file of sales all that it names. */
export function concerns(entry: Entry, tank: string): boolean {
  const others = entry.kind === 'sales' ? entry.tanks : ('sides' in entry && entry.sides) || [];
  return entry.tank === tank || others.some((other) => other.tank === tank);
}

/** The watch does nothing with it. */
export const isOnlyForTheRecord = ({ kind }: Entry) =>
  ['note', 'handover', 'ticket', 'sales', 'correction', 'cancel'].includes(kind);

/** Enough of an id for a person to type. */
export const shortId = (id: string) => id.slice(0, 8);

/** An earlier release's entries are all values, and do not say so. */
export const withKind = (entry: Entry) => ({ ...entry, kind: entry.kind ?? 'value' }) as Entry;

/** The entries in the text of their file, oldest first. A line that was torn is passed over. */
export function entriesIn(text: string): Entry[] {
  return text.split('\n').flatMap((line): Entry[] => {
    try {
      const entry = JSON.parse(line);
      const isWhole = typeof entry.id === 'string' && Number.isFinite(entry.time);
      return isWhole && (entry.kind || Number.isFinite(entry.value)) ? [withKind(entry)] : [];
    } catch {
      return [];
    }
  });
}
