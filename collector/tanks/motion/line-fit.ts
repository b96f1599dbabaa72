export const mean = (values: number[]) => values.reduce((sum, value) => sum + value, 0) / values.length;

/** The shorter list counts as padded with zeros. */
export const dot = (a: number[], b: number[]) => a.reduce((sum, value, index) => sum + value * (b[index] ?? 0), 0);

export function centred(values: number[]): number[] {
  const centre = mean(values);
  return values.map((value) => value - centre);
}

/** The slope of the least-squares line. */
export function slope(xs: number[], ys: number[]): number {
  const offsets = centred(xs);
  return dot(offsets, centred(ys)) / dot(offsets, offsets);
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
