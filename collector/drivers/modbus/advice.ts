/** Declarations that are valid, but probably not what was meant. */
import type { Block } from '../../line/modbus-device.ts';
import type { Advice } from '../driver.ts';
import { type Declaration, type DeclaredValue, isBitTable } from './declaration.ts';
import { isSameShape, pollsOf, readsOf } from './polls.ts';

/** Manuals number each table's entries from these, or with one digit more. */
const FIRST_NUMBERS = { discrete: 10_001, input: 30_001, holding: 40_001 };

export function adviseOn({ groups, fences }: Declaration): Advice[] {
  const onValues = groups.flatMap(({ table, values }, group) =>
    values.flatMap((value, index) =>
      adviseOnValue(table, value).map(({ path, message }) => ({
        path: ['groups', group, 'values', index, ...path],
        message,
      })),
    ),
  );
  const reads = readsOf(pollsOf(groups));
  const onFences = (fences ?? []).flatMap((fence, index) =>
    reads.some((read) => isSameShape(read, fence))
      ? [{ path: ['fences', index], message: "its reply is as long as a poll's, so it cannot tell the two apart" }]
      : [],
  );
  const waiting = 'without a fence a late reply is only waited out, so keep the timeout well above the slowest reply';
  return [...onValues, ...onFences, ...(fences?.length === 0 ? [{ path: ['fences'], message: waiting }] : [])];
}

function adviseOnValue(table: Block['table'], { address, status, type, written }: DeclaredValue): Advice[] {
  const advice = [
    ...adviseOnAddress(['address'], table, address),
    ...(status ? adviseOnAddress(['status', 'address'], status.table ?? table, status.address) : []),
  ];
  const onBit = (message: string) => [...advice, { path: ['bit'], message }];
  if (written.bit === undefined) return advice;
  if (isBitTable(table))
    return written.bit === 0
      ? advice
      : onBit('is ignored: functions 1 and 2 read single bits, so the address says which');
  if (type.startsWith('float') || type === 'bcd') return onBit(`is ignored for the type ${type}`);
  return type === 'bit'
    ? advice
    : onBit(`only bit ${written.bit} is read, not the whole number; if that is meant, add "type: bit"`);
}

function adviseOnAddress(path: string[], table: Block['table'], address: number): Advice[] {
  const [named, first] =
    Object.entries(FIRST_NUMBERS).find(([, first]) => address >= first && address < first + 9999) ?? [];
  // Many a register truly lies at 10001, and none is mistaken for a discrete input.
  if (!first || (named === 'discrete') !== isBitTable(table)) return [];
  const code = { discrete: 2, holding: 3, input: 4 }[named as keyof typeof FIRST_NUMBERS];
  const message = `is sent as it stands; if the manual numbers its entries from ${first}, write ${address - first}, with function ${code}`;
  return [{ path, message }];
}
