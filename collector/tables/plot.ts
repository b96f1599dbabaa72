/** Lays out a tank's curve, with the level upwards as it is in the tank. The command and the console both draw by it. */

export interface Axis {
  /** In the drawing's units. */
  place(value: number): number;
  ticks: number[];
  /** How many decimals tell the ticks apart. */
  decimals: number;
}

const MOST_TICKS = 5;

/** An axis from one round value to another, which takes in zero and all the values. */
export function axisOf(values: number[], from: number, to: number): Axis {
  const least = values.reduce((a, b) => Math.min(a, b), 0);
  const most = values.reduce((a, b) => Math.max(a, b), 0);
  const rough = (most - least || 1) / MOST_TICKS;
  const power = Math.floor(Math.log10(rough));
  const step = ([1, 2, 5].find((digit) => digit * 10 ** power >= rough) ?? 10) * 10 ** power;
  const first = Math.floor(least / step);
  const count = Math.max(1, Math.ceil(most / step - 1e-9) - first);
  const decimals = Math.max(0, -Math.floor(Math.log10(step) + 1e-9));
  return {
    place: (value) => Math.round(10 * (from + ((to - from) * (value / step - first)) / count)) / 10,
    ticks: Array.from({ length: count + 1 }, (_, tick) => Number(((first + tick) * step).toPrecision(12))),
    decimals,
  };
}

/** The `points` of a polyline. Those that fall on one spot are given once. */
export function lineThrough(points: [across: number, up: number][], across: Axis, up: Axis): string {
  const spots = points.map(([x, y]) => `${across.place(x)},${up.place(y)}`);
  return spots.filter((spot, at) => spot !== spots[at - 1]).join(' ');
}
