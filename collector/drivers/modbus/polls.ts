/** Works out the requests that a declaration needs. */
import type { Block } from '../../line/modbus-device.ts';
import { numbered } from '../driver.ts';
import { type DeclaredValue, type Group, isBitTable, MOST_REGISTERS } from './declaration.ts';

/** Values that stand or fall together. */
export interface Poll {
  /** One, unless a value is wider than the device lets a read be. */
  blocks: [Block, ...Block[]];
  /** The status registers that lie outside those. */
  statuses: Block[];
  values: DeclaredValue[];
}

const endOf = ({ start, count }: Block) => start + count;

export const holds = (outer: Block, inner: Block) =>
  outer.table === inner.table && outer.start <= inner.start && endOf(inner) <= endOf(outer);

export const blockOf = (table: Block['table'], { address, size }: DeclaredValue): Block => ({
  table,
  start: address,
  count: size,
});

export function statusBlockOf(table: Block['table'], { status }: DeclaredValue): Block | undefined {
  return status && { table: status.table ?? table, start: status.address, count: 1 };
}

/** Merges the values of each group into as few reads as it allows, and never those of two groups. */
export function pollsOf(groups: Group[]): Poll[] {
  return groups.flatMap(({ table, maxCount, values }) => {
    const ownStatuses = values.flatMap((value) => (value.status?.table ? [] : (statusBlockOf(table, value) ?? [])));
    const spans = merged([...values.map((value) => blockOf(table, value)), ...ownStatuses], maxCount);
    const spanOf = (value: DeclaredValue) => spans.find((span) => holds(span, blockOf(table, value)));
    return spans.flatMap((span): Poll[] => {
      const inSpan = values.filter((value) => spanOf(value) === span).sort((one, other) => one.address - other.address);
      const blocks = cutUp(span, maxCount);
      const outside = inSpan
        .flatMap((value) => statusBlockOf(table, value) ?? [])
        .filter((status) => !holds(span, status));
      return inSpan.length > 0 ? [{ blocks, statuses: distinct(outside), values: inSpan }] : [];
    });
  });
}

function merged(blocks: Block[], maxCount: number): Block[] {
  const spans: Block[] = [];
  for (const block of blocks.toSorted((one, other) => one.start - other.start)) {
    const open = spans.at(-1);
    if (open && endOf(block) - open.start <= Math.max(maxCount, open.count))
      open.count = Math.max(open.count, endOf(block) - open.start);
    else spans.push({ ...block });
  }
  return spans;
}

function cutUp({ table, start, count }: Block, maxCount: number): Poll['blocks'] {
  const first = { table, start, count: Math.min(count, maxCount) };
  return count <= maxCount
    ? [first]
    : [first, ...cutUp({ table, start: start + maxCount, count: count - maxCount }, maxCount)];
}

const distinct = (blocks: Block[]) =>
  blocks.filter((block, index) => blocks.findIndex((other) => holds(other, block) && holds(block, other)) === index);

export const readsOf = (polls: Poll[]) => distinct(polls.flatMap(({ blocks, statuses }) => [...blocks, ...statuses]));

/** How long the reply is, in registers or in bytes of bits. */
const lengthOf = ({ table, count }: Block) => (isBitTable(table) ? Math.ceil(count / 8) : count);

export const isSameShape = (one: Block, other: Block) => one.table === other.table && lengthOf(one) === lengthOf(other);

/**
 * Up to three reads of shapes that no poll has, the likeliest to be answered first. None cuts a value in two, which
 * some devices meet with silence. Those that go beyond the declaration may get an exception, which serves as well.
 */
export function fencesFor(polls: Poll[]): Block[] {
  const reads = readsOf(polls);
  const [longest] = reads.toSorted((one, other) => other.count - one.count);
  if (!longest) return [];
  const isFree = (fence: Block, taken: Block[] = reads) => !taken.some((read) => isSameShape(read, fence));
  const parts = polls.flatMap(({ blocks: [block], values }) => {
    const wholes = values.map((value) => blockOf(block.table, value));
    const leading = wholes.map((whole) => ({ ...block, count: endOf(whole) - block.start }));
    return [...leading, ...wholes].filter((part) => holds(block, part));
  });
  const step = Math.max(
    isBitTable(longest.table) ? 8 : 1,
    ...polls.flatMap(({ values }) => values.map(({ size }) => size)),
  );
  const multiples = (table: Block['table'], each: number) =>
    numbered(reads.length + 3).map((times) => ({ table, start: longest.start, count: times * each }));
  const [otherTable] = multiples(
    longest.table === 'holding' ? 'input' : 'holding',
    isBitTable(longest.table) ? 1 : step,
  ).filter((fence) => isFree(fence));
  const longer = multiples(longest.table, step)
    .map((more) => ({ ...more, count: longest.count + more.count }))
    .filter(({ count }) => count <= MOST_REGISTERS);
  const fences: Block[] = [];
  for (const fence of [...parts, ...longer])
    if (fences.length < 2 && isFree(fence, [...reads, ...fences])) fences.push(fence);
  return otherTable && isFree(otherTable, fences) ? [...fences, otherTable] : fences;
}
