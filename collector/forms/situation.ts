import type { Contents, Entry, EntryKind } from '../ledger/entries.ts';
import type { OpenItem } from '../ledger/handover.ts';
import type { Ledger } from '../ledger/ledger.ts';
import type { FigureName } from '../records/figures.ts';
import type { TankMovement } from '../records/tank-records.ts';
import type { Period } from '../storage/history/series.ts';
import type { Tank } from '../tanks/tank.ts';
import type { Equipment } from '../tanks/tank-inputs.ts';
import type { Phrase } from '../words/phrase.ts';

/** A form's fields as they were typed. A flag is true or absent. */
export type Typed = Record<string, string | true | undefined>;

/** The usable figures of a tank at some time. One that the gauge did not give then is absent. */
export type KnownFigures = Partial<Record<FigureName, number>>;

/** What an entry is checked against. */
export interface Situation extends Equipment {
  tanks: Tank[];
  ledger: Ledger;
  now: number;
  zone: string;
  figuresAt(tank: Tank, time: number): Promise<KnownFigures>;
  /** Those that overlap the period. */
  movements(tank: Tank, period: Period): Promise<TankMovement[]>;
  /** What a hand-over passes on. Undefined if no collector runs. */
  openItems?(): Promise<OpenItem[] | undefined>;
}

export interface Checking extends Situation {
  /** When what is entered happened. For a correction, `ledger` is without the entry that it replaces. */
  when: number;
  who: string;
  replaced?: Entry;
  /** The entry is possible, but unlikely. It is taken only once it is confirmed. */
  doubt(cause: Phrase): void;
}

/** Throws a `UsageError` for what is impossible. */
export type FormReader<Kind extends EntryKind> = (
  typed: Typed,
  checking: Checking,
) => Contents<Kind> | Promise<Contents<Kind>>;
