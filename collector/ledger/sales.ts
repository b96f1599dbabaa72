/** How sales are packed into an entry, and counted once however many files they came in. */
import { MINUTE } from '../time/duration.ts';
import { type Phrase, phrase } from '../words/phrase.ts';
import type { SalesEntry, TankSales } from './entries.ts';

/** `time` is a whole minute, as a spreadsheet drops the seconds when it saves a file again. */
export interface Sale {
  time: number;
  /** In litres or kilograms. */
  amount: number;
  measure: TankSales['measure'];
}

/** Takes them oldest first. */
export function packSales(sales: Omit<Sale, 'measure'>[]): Pick<TankSales, 'first' | 'minutes' | 'amounts'> {
  return {
    first: sales[0]?.time ?? 0,
    minutes: sales.map(({ time }, index) => (time - (sales[index - 1]?.time ?? time)) / MINUTE),
    amounts: sales.map(({ amount }) => amount),
  };
}

function unpack({ first, minutes, amounts, measure }: TankSales): Sale[] {
  let time = first;
  return amounts.map((amount, index) => {
    time += (minutes[index] ?? 0) * MINUTE;
    return { time, amount, measure };
  });
}

/** What each file has of a tank in a period, or near enough to it. */
export function salesFiles(entries: readonly SalesEntry[], tank: string, from: number, to: number): TankSales[] {
  return entries.flatMap(({ tanks }) => tanks.filter((one) => one.tank === tank && one.from <= to && one.to >= from));
}

/** Equal sales of one minute count as often as the file with the most of them has them. */
export function distinctSales(files: TankSales[]): Sale[] {
  const counted = new Map<string, number>();
  return files.flatMap((file) => {
    const inFile = new Map<string, number>();
    return unpack(file).filter(({ time, amount, measure }) => {
      const key = `${time}/${amount}/${measure}`;
      const count = (inFile.get(key) ?? 0) + 1;
      inFile.set(key, count);
      if (count <= (counted.get(key) ?? 0)) return false;
      counted.set(key, count);
      return true;
    });
  });
}

export function describeSales({ tanks, repeated }: SalesEntry): Phrase {
  const amounts = tanks.flatMap((one) => one.amounts);
  const total = amounts.reduce((sum, amount) => sum + amount, 0);
  const names = phrase(
    'names',
    tanks.map(({ tank }) => tank),
  );
  return phrase('entered_sales', amounts.length, total, tanks[0]?.measure === 'mass', names, repeated);
}
