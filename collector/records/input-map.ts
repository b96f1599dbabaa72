import type { Input } from './readings.ts';

/** A map by input. Every reading is looked up several times, and building its `inputKey` takes longer than that. */
export class InputMap<Value> {
  private readonly byDevice = new Map<string, Map<string, Value>[]>();

  get({ device, channel, quantity }: Input): Value | undefined {
    return this.byDevice.get(device)?.[channel]?.get(quantity);
  }

  set({ device, channel, quantity }: Input, value: Value): void {
    let channels = this.byDevice.get(device);
    if (!channels) {
      channels = [];
      this.byDevice.set(device, channels);
    }
    channels[channel] ??= new Map();
    channels[channel].set(quantity, value);
  }

  values(): Value[] {
    return [...this.byDevice.values()].flat().flatMap((quantities) => [...quantities.values()]);
  }
}

/** Leaves out the items that have no input. */
export function groupByInput<Item>(items: Item[], inputOf: (item: Item) => Input | undefined): InputMap<Item[]> {
  const groups = new InputMap<Item[]>();
  for (const item of items) {
    const input = inputOf(item);
    if (input) groups.set(input, [...(groups.get(input) ?? []), item]);
  }
  return groups;
}
