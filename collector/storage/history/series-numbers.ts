import type { TankFigure } from '../../records/figures.ts';
import type { Reading } from '../../records/readings.ts';
import type { Kind } from './series.ts';

export type SeriesKey = [
  kind: Kind,
  bus: string,
  owner: string,
  channel: number,
  quantity: string,
  unit: string,
  basis: string,
  product: string,
];

export const keyOf = (record: Reading | TankFigure): SeriesKey =>
  'tank' in record
    ? ['tank', '', record.tank, 0, record.quantity, record.unit, record.basis ?? '', record.product ?? '']
    : ['reading', record.bus, record.device, record.channel, record.quantity, record.unit, '', ''];

interface Known {
  key: SeriesKey;
  number: number;
}

/** Remembers the number of each series. It is asked for every sample, so it builds no text to look one up by. */
export class SeriesNumbers {
  private readonly byOwner = new Map<string, Map<number, Map<string, Known[]>>>();

  constructor(private readonly find: (key: SeriesKey) => number) {}

  numberOf(key: SeriesKey): number {
    const [, , owner, channel, quantity] = key;
    const channels = entryOf(this.byOwner, owner, () => new Map());
    const alike: Known[] = entryOf(
      entryOf(channels, channel, () => new Map()),
      quantity,
      () => [],
    );
    for (const known of alike) if (known.key.every((part, at) => part === key[at])) return known.number;
    const number = this.find(key);
    alike.push({ key, number });
    return number;
  }

  forget(): void {
    this.byOwner.clear();
  }
}

export function entryOf<Key, Value>(map: Map<Key, Value>, key: Key, make: () => Value): Value {
  let value = map.get(key);
  if (value === undefined) {
    value = make();
    map.set(key, value);
  }
  return value;
}
