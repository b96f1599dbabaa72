const TIMES = ['time', 'start', 'end', 'until', 'recorded'];

/** A record of any kind, with each of its times corrected. */
export function retimed<Item extends object>(record: Item, correct: (time: number) => number): Item {
  const times = Object.entries(record).filter(([key, value]) => TIMES.includes(key) && typeof value === 'number');
  return { ...record, ...Object.fromEntries(times.map(([key, time]) => [key, correct(time)])) };
}
