/** Settles a table's units, and whether it runs by level or by ullage, from its header and the options. */

import { quote } from '../input/cells.ts';
import type { Column } from './header.ts';
import { type LevelUnit, M3_PER_UNIT, MM_PER_UNIT, type VolumeUnit } from './headings.ts';
import type { Page } from './pages.ts';
import { refusal, type Sheet } from './sheet.ts';

export interface ScaleOptions {
  levelUnit?: LevelUnit;
  volumeUnit?: VolumeUnit;
  /** The reference height in mm, which turns an ullage into a level. */
  height?: number;
}

export interface Scale {
  millimetres: number;
  cubicMetres: number;
  /** Only for a table by ullage. */
  height?: number;
  notes: string[];
}

/** A column, and the row to name in a message about it. */
type Placed = Column & { row?: number };

export function scaleOf(sheet: Sheet, pages: Page[], options: ScaleOptions): Scale {
  const columns = (side: 'level' | 'volume'): Placed[] =>
    pages.flatMap(({ header, rows, blocks }) =>
      blocks.map((block) => ({ ...block[side], row: (header?.rows ?? rows)[0]?.number })),
    );
  const level = unitOf(sheet, columns('level'), 'level', MM_PER_UNIT, options.levelUnit);
  const volume = unitOf(sheet, columns('volume'), 'volume', M3_PER_UNIT, options.volumeUnit);
  const { height } = options;
  checkHeight(sheet, columns('level'), height);
  const ullageNotes = height === undefined ? [] : [`by ullage, from a reference height of ${height} mm`];
  return {
    millimetres: level.factor,
    cubicMetres: volume.factor,
    height,
    notes: [level.note, volume.note, ...ullageNotes],
  };
}

function unitOf(sheet: Sheet, columns: Placed[], quantity: string, factors: Record<string, number>, given?: string) {
  const option = `${quantity}Unit`;
  const choices = Object.keys(factors).join(', ');
  const stated = columns.find(({ unit }) => unit !== undefined);
  for (const { unit, text, row } of columns) {
    if (unit === undefined) continue;
    const refuse = (cause: string) => refusal(sheet, row, `${quote(text)} ${cause}`);
    if (!(unit in factors)) throw refuse(`is not in a supported ${quantity} unit (${choices}); convert the column`);
    if (given && unit !== given) throw refuse(`is in ${unit}, but ${option} is ${given}; correct one of them`);
    if (unit !== stated?.unit) throw refuse(`is in ${unit}, but an earlier column is in ${stated?.unit}`);
  }
  const unit = stated?.unit ?? given ?? '';
  const factor = factors[unit];
  if (factor === undefined) {
    const cause = `the ${quantity}'s unit is not given; add it to the header, or set ${option} to one of ${choices}`;
    throw refusal(sheet, columns[0]?.row, cause);
  }
  return { factor, note: `${quantity} in ${unit}, from ${stated ? `the header ${quote(stated.text)}` : option}` };
}

function checkHeight(sheet: Sheet, columns: Placed[], height: number | undefined): void {
  const ullage = columns.find(({ role }) => role === 'ullage');
  const level = columns.find(({ role }) => role === 'level');
  if (ullage && level) {
    throw refusal(sheet, Math.max(ullage.row ?? 0, level.row ?? 0), 'the table is partly by level, partly by ullage');
  }
  if (ullage && height === undefined) {
    throw refusal(sheet, ullage.row, "the table is by ullage; set height to the tank's reference height in mm");
  }
  if (level && height !== undefined) {
    throw refusal(sheet, level.row, `height is for a table by ullage, but ${quote(level.text)} is a level; remove it`);
  }
}
