import type { TankFigure } from '../../records/figures.ts';
import type { Reading } from '../../records/readings.ts';
import { QUALITIES } from './series.ts';

/** All that is kept of a sample besides its time and value. Nearly all samples share one. */
export interface Mark {
  /** An index into `QUALITIES`. */
  quality: number;
  reason: string | null;
  /** 1 if it came from the instrument's archive. */
  archived: number;
  /** It is certainly not stored yet, so it takes the next free millisecond if another sample has its own. */
  isNew?: true;
}

export const GOOD: Mark = { quality: 0, reason: null, archived: 0 };
export const GOOD_AND_NEW: Mark = { ...GOOD, isNew: true };

export function markOf(record: Reading | TankFigure, isNew = false): Mark {
  const archived = Number('source' in record && record.source === 'archive');
  if (record.quality === 'good' && record.reason === undefined && !archived) return isNew ? GOOD_AND_NEW : GOOD;
  const mark = { quality: QUALITIES.indexOf(record.quality), reason: record.reason ?? null, archived };
  return isNew && !archived ? { ...mark, isNew } : mark;
}

/** Gives each mark a number, the same for equal ones. */
export class MarkList {
  readonly marks: Mark[] = [];

  private readonly numbers = new Map<string, number>();
  private last?: { mark: Mark; number: number };

  numberOf(mark: Mark): number {
    if (mark === this.last?.mark) return this.last.number;
    const key = JSON.stringify([mark.quality, mark.reason, mark.archived, mark.isNew]);
    const number = this.numbers.get(key) ?? this.marks.push(mark) - 1;
    this.numbers.set(key, number);
    this.last = { mark, number };
    return number;
  }
}
