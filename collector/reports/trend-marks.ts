/** What happened while a trend was being drawn: its alarms and its tanks' movements. */

import type { TankMovement } from '../records/tank-records.ts';
import type { HistoryReader } from '../storage/history/reader.ts';
import type { Period } from '../storage/history/series.ts';
import type { Equipment } from '../tanks/tank-inputs.ts';
import type { Zone } from '../time/zone.ts';
import { openMovement } from './open-movement.ts';
import { StockHistory } from './stock-history.ts';

/** Of each kind. More could not be told apart on a chart. */
export const MOST_MARKS = 200;

export interface MarksQuestion extends Period {
  /** With only the tanks that are drawn. */
  equipment: Equipment;
  /** Those to mark beside the tanks' own. */
  alarms: string[];
}

/** One that is open has no amounts yet, and ends where it was last seen. */
type MarkedMovement = Pick<TankMovement, 'tank' | 'kind' | 'start' | 'end'> & Partial<TankMovement> & { isOpen?: true };

/** The newest of those that overlap the period, oldest first. */
export function marksOf(history: HistoryReader, question: MarksQuestion, zone: Zone) {
  const tanks = question.equipment.tanks.map(({ id }) => id);
  const alarms = history.alarms.raisedDuring(question, { tanks, alarms: question.alarms }, MOST_MARKS + 1).reverse();
  const movements: MarkedMovement[] = [
    ...tanks.flatMap((tank) => history.movements(question, tank)),
    ...openMovements(history, tanks, question, zone),
  ].sort((one, other) => one.start - other.start);
  return {
    alarms: alarms.slice(-MOST_MARKS),
    movements: movements.slice(-MOST_MARKS),
    more: Math.max(alarms.length, movements.length) > MOST_MARKS,
  };
}

function openMovements(history: HistoryReader, tanks: string[], question: MarksQuestion, zone: Zone): MarkedMovement[] {
  const series = history.series('tank', tanks).filter(({ quantity }) => quantity === 'moving');
  const lasts = history.lastValues(
    series.map(({ id }) => id),
    question.to,
  );
  // It lists the whole farm, so it is opened only for a tank that moves.
  let book: StockHistory | undefined;
  return tanks.flatMap((tank) => {
    const own = series.flatMap(({ id, owner }) => (owner === tank && lasts.get(id)) || []);
    const [last] = own.sort((one, other) => other.time - one.time);
    if (!last?.value || last.time < question.from) return [];
    book ??= new StockHistory(history, question.equipment, zone);
    const open = openMovement(book, tank, last);
    return open ? { tank, ...open, end: last.time, isOpen: true } : [];
  });
}
