/** Settles a table's units from its header and the options. */
import { quote } from '../input/cells.ts';
import { type LevelUnit, M3_PER_UNIT, MM_PER_UNIT, type VolumeUnit } from './headings.ts';
import { firstRowOf, type Page } from './page.ts';
import { refusal } from './sheet.ts';

export interface ScaleOptions {
  levelUnit?: LevelUnit;
  volumeUnit?: VolumeUnit;
}

export interface Scale extends Required<ScaleOptions> {
  notes: string[];
}

const FULL_NAMES: Record<string, string> = {
  in: 'inches',
  ft: 'feet',
  gal: 'US gallons',
  bbl: 'barrels of 42 US gallons',
};
const fullName = (unit = '') => FULL_NAMES[unit] ?? unit;

export function scaleOf(pages: Page[], options: ScaleOptions): Scale {
  const level = unitOf(pages, 'level', MM_PER_UNIT, options.levelUnit);
  const volume = unitOf(pages, 'volume', M3_PER_UNIT, options.volumeUnit);
  return { levelUnit: level.unit, volumeUnit: volume.unit, notes: [level.note, volume.note] };
}

function unitOf<Unit extends string>(
  pages: Page[],
  side: 'level' | 'volume',
  factors: Record<Unit, number>,
  given?: Unit,
) {
  const option = `${side}Unit`;
  const choices = Object.keys(factors).join(', ');
  const columns = pages.flatMap((page) => page.blocks.map((block) => ({ ...block[side], page })));
  const stated = columns.find(({ unit }) => unit !== undefined);
  const differ = (a: string, b?: string) => factors[a as Unit] !== factors[b as Unit];
  for (const { unit, leftover, text, page } of columns) {
    const refuse = (cause: string) => refusal(page.sheet, firstRowOf(page), `${quote(text)} ${cause}`);
    if (leftover && !given) {
      const fix = `if the column is in one of ${choices}, set ${option} to that, and otherwise convert it`;
      throw refuse(`has the word ${quote(leftover)} by its unit, which is not understood; ${fix}`);
    }
    if (unit === undefined) continue;
    if (!Object.hasOwn(factors, unit)) {
      throw refuse(`is not in a supported ${side} unit (${choices}); convert the column, and name its new unit`);
    }
    if (differ(unit, stated?.unit)) {
      throw refuse(
        `is in ${fullName(unit)}, but an earlier column is in ${fullName(stated?.unit)}; convert the column, and name its new unit`,
      );
    }
    if (given && differ(unit, given)) {
      throw refuse(`is in ${fullName(unit)}, but ${option} is ${given}; remove ${option}, unless the heading is wrong`);
    }
  }
  const unit = (stated?.unit as Unit | undefined) ?? given;
  if (unit === undefined) {
    const [page] = pages as [Page];
    const cause = `the ${side}'s unit is not given; add it to the header, or set ${option} to one of ${choices}`;
    throw refusal(page.sheet, firstRowOf(page), cause);
  }
  const source = stated ? `the header ${quote(stated.text)}` : option;
  return { unit, note: `${side} in ${fullName(unit)}, from ${source}` };
}
