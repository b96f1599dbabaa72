export const mean = (values: number[]) => values.reduce((sum, value) => sum + value, 0) / values.length;

/** The shorter list counts as padded with zeros. */
export function dot(a: number[], b: number[]): number {
  let sum = 0;
  for (let index = Math.min(a.length, b.length) - 1; index >= 0; index--) sum += (a[index] ?? 0) * (b[index] ?? 0);
  return sum;
}

export function centred(values: number[]): number[] {
  const centre = mean(values);
  return values.map((value) => value - centre);
}

/** The slope of the least-squares line. */
export function slope(xs: number[], ys: number[]): number {
  const offsets = centred(xs);
  return dot(offsets, centred(ys)) / dot(offsets, offsets);
}

/** Scales each of the columns `from` up to `to` to unit length, and takes its part out of all after it (Gram-Schmidt). */
export function takeOut(columns: readonly number[][], from: number, to: number): void {
  for (const [index, pattern] of columns.slice(from, to).entries()) {
    const length = Math.sqrt(dot(pattern, pattern));
    for (let row = 0; row < pattern.length; row++) pattern[row] = (pattern[row] ?? 0) / length;
    for (const later of columns.slice(from + index + 1)) {
      const part = dot(later, pattern);
      for (let row = 0; row < later.length; row++) later[row] = (later[row] ?? 0) - part * (pattern[row] ?? 0);
    }
  }
}

/** The least-squares line through points that are added one by one. Keep `x` and `y` small, for the sums' sake. */
export class RunningFit {
  count = 0;
  private x = 0;
  private y = 0;
  private xx = 0;
  private xy = 0;
  private yy = 0;

  add(x: number, y: number): void {
    this.count += 1;
    this.x += x;
    this.y += y;
    this.xx += x * x;
    this.xy += x * y;
    this.yy += y * y;
  }

  /** The slope's standard error is the points' over the root of this. */
  get spread(): number {
    return this.xx - this.x ** 2 / this.count;
  }

  get slope(): number {
    return (this.xy - (this.x * this.y) / this.count) / this.spread;
  }

  /** The points' standard deviation about the line. */
  get scatter(): number {
    const unexplained = this.yy - this.y ** 2 / this.count - this.slope ** 2 * this.spread;
    return this.count > 2 ? Math.sqrt(Math.max(0, unexplained) / (this.count - 2)) : 0;
  }

  valueAt(x: number): number {
    return (this.y + this.slope * (x * this.count - this.x)) / this.count;
  }
}
