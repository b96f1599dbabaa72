/** What people enter. Lengths are in mm, volumes in m³, masses in kg, and times in milliseconds since the Unix epoch. */

interface Stamped {
  id: string;
  /** When it was entered. */
  time: number;
  who: string;
  /** Empty for a note on the whole site. */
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
  input: 'level' | 'water' | 'temperature' | 'density' | 'air';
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

/** It only takes back the entry that it replaces. */
export interface CancelEntry extends Stamped {
  kind: 'cancel';
}

export type Entry = ValueEntry | DipEntry | LimitEntry | NoteEntry | CancelEntry;

export type EntryKind = Entry['kind'];
export type EntryOf<Kind extends EntryKind> = Extract<Entry, { kind: Kind }>;
/** What is particular to a kind. */
export type Contents<Kind extends EntryKind> = Omit<EntryOf<Kind>, keyof Stamped | 'kind'> & Pick<Stamped, 'tank'>;

export const whenOf = ({ when, time }: Pick<Stamped, 'when' | 'time'>) => when ?? time;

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
