/** Makes one rising curve of a table's entries, or names every row that keeps them from being one. */
import { checkDirection } from './direction.ts';
import { type Doubt, doubtsAbout, type TableRow } from './doubts.ts';
import { type Entry, readEntries, round } from './entries.ts';
import { type Finding, linesOf, refusalOfAll, rowOf } from './findings.ts';
import { M3_PER_UNIT, type VolumeUnit } from './headings.ts';
import { firstRowOf, ONE_TANK_A_FILE, type Page } from './page.ts';
import { longestRising } from './rising.ts';
import type { Scale } from './scale.ts';
import { refusal } from './sheet.ts';

export interface Table {
  /** Rising by level. */
  rows: TableRow[];
  /** What was understood, for people to check. */
  notes: string[];
  /** What is doubtful but usable, each a line of the form `FILE:ROW: cause`. */
  warnings: string[];
  /** The rows at which the curve's shape is warned of. */
  doubted: TableRow[];
}

type Point = Entry & TableRow;

const describe = ({ level, volume }: TableRow) => `${volume} m3 at ${level} mm`;

/** `height` is the reference height in mm, which turns an ullage into a level. */
export function readPoints(pages: Page[], scale: Scale, height: number | undefined): Table {
  const { entries, faults, notes } = readEntries(pages, scale);
  refuseRepeatedLevels(entries);
  checkDirection(pages, entries, height);
  const points = distinct(levelled(entries, height, faults), faults);
  const rising = longestRising(points);
  for (const fault of outOfOrder(points, rising)) faults.push(fault);

  const doubts = doubtsAbout(rising, M3_PER_UNIT[scale.volumeUnit]);
  const told = (doubt: Doubt) => findingOf(doubt, rising, scale.volumeUnit);
  // A gap may be only where the faulty rows were.
  if (faults.length > 0) throw refusalOfAll([...faults, ...doubts.filter(({ kind }) => kind !== 'gap').map(told)]);
  if (rising[0]?.volume === rising.at(-1)?.volume) {
    const [page] = pages as [Page];
    throw refusal(
      page.sheet,
      entries[0]?.row ?? firstRowOf(page),
      'a table needs at least two levels with different volumes',
    );
  }
  const rows = rising.map(({ level, volume }) => ({ level, volume }));
  return {
    rows,
    notes: height === undefined ? notes : [`by ullage, from a reference height of ${height} mm`, ...notes],
    warnings: linesOf(doubts.map(told)),
    doubted: doubts.map(({ at }) => rows[at] as TableRow),
  };
}

/** One level given twice is a typo, but most of them are a second table. */
function refuseRepeatedLevels(entries: Entry[]): void {
  const firsts = new Map<number, Entry>();
  const repeats = entries.filter((entry) => {
    if (!firsts.has(entry.distance)) firsts.set(entry.distance, entry);
    return firsts.get(entry.distance)?.volume !== entry.volume;
  });
  const [repeat] = repeats;
  if (!repeat || repeats.length < 2 || repeats.length < firsts.size / 2) return;
  const isBeside = firsts.get(repeat.distance)?.block.level.index !== repeat.block.level.index;
  const fix = isBeside ? 'set levelColumn and volumeColumn to those of one' : ONE_TANK_A_FILE;
  throw refusal(repeat.sheet, repeat.row, `the levels come again with other volumes, as for several tanks; ${fix}`);
}

function levelled(entries: Entry[], height: number | undefined, faults: Finding[]): Point[] {
  if (height === undefined) return entries.map((entry) => ({ ...entry, level: entry.distance }));
  const deepest = entries.reduce((a, b) => (b.distance > a.distance ? b : a), entries[0] as Entry);
  if (deepest?.distance > height) {
    faults.push({ ...deepest, cause: `the ullage, ${deepest.distance} mm, is more than height, ${height} mm` });
  }
  return entries.map((entry) => ({ ...entry, level: round(height - entry.distance, 6) }));
}

/** In order of level, each level once. */
function distinct(points: Point[], faults: Finding[]): Point[] {
  const kept: Point[] = [];
  for (const point of points.sort((a, b) => a.level - b.level)) {
    const twin = kept.at(-1);
    if (twin?.level !== point.level) kept.push(point);
    else if (twin.volume !== point.volume) {
      faults.push({ ...point, cause: `${describe(point)} conflicts with ${describe(twin)} in ${rowOf(twin, point)}` });
    }
  }
  return kept;
}

function outOfOrder(points: Point[], rising: Point[]): Finding[] {
  let at = 0;
  return points.flatMap((point) => {
    const [below, above] = [rising[at - 1], rising[at]];
    if (point === above) {
      at++;
      return [];
    }
    const isLow = below !== undefined && point.volume < below.volume;
    const other = (isLow ? below : above) as Point;
    const against = `${describe(other)} in ${rowOf(other, point)}`;
    const cause = isLow
      ? `the volume falls to ${describe(point)} from ${against}`
      : `${describe(point)} is more than ${against}`;
    return { ...point, cause };
  });
}

function findingOf(doubt: Doubt, points: Point[], unit: VolumeUnit): Finding {
  const [below, point] = [points[doubt.at - 1], points[doubt.at]] as [Point, Point];
  const short = (value: number) => Number(value.toPrecision(value < 100 ? 2 : 3));
  const found = (cause: string) => ({ sheet: point.sheet, row: point.row, cause });
  const row = `row ${point.row}`;
  switch (doubt.kind) {
    case 'gap':
      return found(
        `a gap: no rows between ${below.level} and ${point.level} mm, where the step is ${round(doubt.usualStep, 6)} mm`,
      );
    case 'offLine': {
      const amount = Number((doubt.volume / M3_PER_UNIT[unit]).toPrecision(3));
      return found(`a kink: ${row} is ${amount} ${unit} off the line of its neighbours, at ${point.level} mm`);
    }
    case 'step':
      return found(
        `a step: from ${rowOf(below, point)} to ${row}, at ${point.level} mm, the step in volume is ${short(doubt.times)} times its neighbour`,
      );
    case 'kink':
      return found(`a kink: above ${row}, at ${point.level} mm, each mm holds ${short(doubt.times)} times as much`);
  }
}
