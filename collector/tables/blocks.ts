/** Chooses the columns of level and volume, by the options or else by their headings. */
import { quote } from '../input/cells.ts';
import { type Column, type Header, isDistance, isVolume } from './header.ts';
import { isSupported } from './headings.ts';
import { type Row, refusal, roughly, type Sheet } from './sheet.ts';

/** Counted from 1. */
export interface ColumnOptions {
  levelColumn?: number;
  volumeColumn?: number;
}

/** A level column and its volume column. A printed table has several side by side. */
export interface Block {
  level: Column;
  volume: Column;
  /** In a grid, what the top of the volume's column adds to the level at the side. */
  offset?: number;
}

type Side = 'level' | 'volume';
type Refuse = (cause: string) => Error;

/** A table that gives these beside its own units has converted them, and rounded. */
const CONVERTED = new Set(['in', 'ft', 'gal', 'bbl', 'kl']);

export const unheaded = (index: number, role: Column['role']): Column => ({ index, role, text: '', isNamed: false });
export const labelOf = ({ index, text }: Column) => (text ? `${index + 1} ${quote(text)}` : `${index + 1}`);

export function blocksOf(sheet: Sheet, header: Header | undefined, rows: Row[], options: ColumnOptions): Block[] {
  const refuse: Refuse = (cause) => refusal(sheet, (header?.rows ?? rows)[0]?.number, cause);
  const columns = header?.columns ?? [];
  const chosen = (side: Side, found: Column[]) => {
    const number = options[`${side}Column`];
    return number === undefined ? found : [namedColumn(side, number, columns, rows, refuse)];
  };
  const distances = preferred(columns.filter(isDistance));
  // Where a table gives both, the level needs no reference height.
  const hasLevel = distances.some(({ role }) => role === 'level');
  const levels = chosen('level', hasLevel ? distances.filter(({ role }) => role !== 'ullage') : distances);
  const volumes = chosen('volume', preferred(columns.filter(isVolume)));
  if (levels.length === 1 && volumes.length === 1 && levels[0]?.index === volumes[0]?.index) {
    throw refuse('the level and the volume cannot be in one column; set levelColumn and volumeColumn');
  }
  const blocks = paired(levels, volumes);
  if (!blocks) throw refuse(choiceAmong(levels, volumes));
  // Under a header that is understood, a block without a heading is a slip, and is refused as such.
  const isNamed = options.levelColumn !== undefined && options.volumeColumn !== undefined;
  return withContinuations(blocks, columns, rows).filter(
    (block) => isNamed || block.level.text !== '' || blocks.includes(block),
  );
}

function namedColumn(side: Side, number: number, columns: Column[], rows: Row[], refuse: Refuse): Column {
  const role = side === 'level' ? 'distance' : 'volume';
  const column = columns.find(({ index }) => index === number - 1) ?? unheaded(number - 1, role);
  const wrong = (why: string) => refuse(`${side}Column is ${number}, but ${why}; set ${side}Column to another`);
  if (!rows.some(({ cells }) => cells.has(column.index))) throw wrong('that column is empty');
  if (column.role === 'other') return { ...column, role };
  if (column.role === 'room') throw wrong(`${quote(column.text)} is the empty space`);
  if (isVolume(column) !== (side === 'volume')) throw wrong(`${quote(column.text)} is not a ${side}`);
  return column;
}

/** Leaves out the same quantity in tonnes, per cent or converted units. */
function preferred(columns: Column[]): Column[] {
  const stated = columns.filter(({ unit }) => isSupported(unit));
  const hasOwnUnit = stated.some(({ unit = '' }) => !CONVERTED.has(unit));
  const hasName = columns.some(({ isNamed, unit = '' }) => isNamed && !CONVERTED.has(unit));
  return columns.filter(({ unit, isNamed }) => {
    if (unit === undefined) return true;
    if (!isSupported(unit)) return stated.length === 0;
    return !CONVERTED.has(unit) || !(hasOwnUnit || (hasName && !isNamed && stated.length === columns.length - 1));
  });
}

function paired(levels: Column[], volumes: Column[]): Block[] | undefined {
  if (levels.length === 0 || levels.length !== volumes.length) return undefined;
  const blocks = levels.map((level, at) => ({ level, volume: volumes[at] as Column }));
  const ends = blocks.flatMap(({ level, volume }) => [level.index, volume.index].sort((a, b) => a - b));
  return ends.every((index, at) => index > (ends[at - 1] ?? -1)) ? blocks : undefined;
}

function choiceAmong(levels: Column[], volumes: Column[]): string {
  const [feet, inches] = levels;
  if (feet?.unit === 'ft' && inches?.unit === 'in') {
    return 'the level is split into feet and inches; replace the two columns by one, with the whole level in inches';
  }
  const questions = Object.entries({ level: levels, volume: volumes }).flatMap(([side, columns]) => {
    if (columns.length === 0) return `no column is headed as the ${side}; set ${side}Column to its number`;
    if (columns.length === 1) return [];
    return `there are ${columns.length} ${side} columns; set ${side}Column to one of ${columns.map(labelOf).join(', ')}`;
  });
  return questions.join('; and ');
}

/** Adds the blocks whose headings say nothing, but whose levels carry on from the block before. */
function withContinuations(found: Block[], columns: Column[], rows: Row[]): Block[] {
  const blocks = [...found];
  const taken = new Set(blocks.flatMap(({ level, volume }) => [level.index, volume.index]));
  const columnAt = (index: number, { role }: Column): Column => {
    const column = columns.find((each) => each.index === index) ?? unheaded(index, role);
    return column.role === 'other' ? { ...column, role } : column;
  };
  for (const { level, volume } of blocks) {
    const [last, beforeLast] = [rows.at(-1), rows.at(-2)].map((row) => roughly(row?.cells.get(level.index)));
    const step = (last as number) - (beforeLast as number);
    const goesOn = (index: number) =>
      [0, 1].every((at) => {
        const cell = rows[at]?.cells.get(index);
        if (cell === undefined) return at > 0;
        return Math.abs(roughly(cell) - (last as number) - (at + 1) * step) < Math.abs(step) / 1000;
      });
    const next = [...(rows[0]?.cells.keys() ?? [])].find((index) => {
      const beside = index + volume.index - level.index;
      const isFree = index > level.index && !taken.has(index) && !taken.has(beside);
      return isFree && rows[0]?.cells.has(beside) && goesOn(index) && isDistance(columnAt(index, level));
    });
    if (next === undefined) continue;
    const block = { level: columnAt(next, level), volume: columnAt(next + volume.index - level.index, volume) };
    if (!isVolume(block.volume)) continue;
    taken.add(block.level.index).add(block.volume.index);
    blocks.push(block);
  }
  return blocks.sort((a, b) => a.level.index - b.level.index);
}
