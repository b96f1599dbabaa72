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
