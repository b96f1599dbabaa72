/** Settles whether a table is by level or by ullage. Its heading, its numbers and `height` must all agree. */
import { quote } from '../input/cells.ts';
import type { Entry } from './entries.ts';
import { firstRowOf, type Page } from './page.ts';
import { refusal } from './sheet.ts';

const SET_HEIGHT = "set height to the tank's reference height in mm";

/** Each refusal asks for all that must change, so that following it cannot bring up its opposite. */
export function checkDirection(pages: Page[], entries: Entry[], height: number | undefined): void {
  const columns = pages.flatMap((page) => page.blocks.map(({ level }) => ({ ...level, page })));
  const [level, ullage] = ['level', 'ullage'].map((wanted) => columns.find(({ role }) => role === wanted));
  const { page, text } = ullage ?? level ?? (columns[0] as (typeof columns)[number]);
  const refuse = (cause: string) => refusal(page.sheet, firstRowOf(page), cause);
  if (level && ullage) throw refuse('the table is partly by level, partly by ullage');

  const trend = trendOf(entries);
  const isByUllage = trend === 0 ? Boolean(ullage ?? (!level && height)) : trend < 0;
  if (isByUllage && level) {
    const fix = `rename the column "Ullage"${height === undefined ? `, and ${SET_HEIGHT}` : ''}`;
    throw refuse(`the volumes fall as ${quote(text)} rises; if it is measured down from the top, ${fix}`);
  }
  if (!isByUllage && ullage) {
    const fix = `if it is measured up from the bottom, rename the column "Level"${height ? ', and remove height' : ''}`;
    throw refuse(`the volumes rise with ${quote(text)}, so it is no ullage or they are the empty space; ${fix}`);
  }
  if (isByUllage && height === undefined) {
    const cause = ullage ? 'the table is by ullage' : 'the volumes fall, and a table by ullage needs height';
    throw refuse(`${cause}; ${ullage ? '' : 'if it is measured down from the top, '}${SET_HEIGHT}`);
  }
  if (!isByUllage && height !== undefined) {
    throw refuse('height is for a table by ullage, but these volumes rise with the level; remove height');
  }
}

/** Which way most of the volumes go, or 0 where that is not plain. */
function trendOf(entries: Entry[]): number {
  const sorted = entries.toSorted((a, b) => a.distance - b.distance);
  // Rows half a table apart are compared, which no scatter or typo misleads.
  const changes = sorted
    .slice(Math.max(1, sorted.length >> 1))
    .map(({ volume }, at) => volume - (sorted[at] as Entry).volume);
  const [rises, falls] = [1, -1].map((sign) => changes.filter((change) => sign * change > 0).length) as [
    number,
    number,
  ];
  return Number(rises > 2 * falls) - Number(falls > 2 * rises);
}
