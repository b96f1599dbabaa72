/** The two ends of a horizontal tank, beyond its cylinder. Lengths in mm. */
export type Ends =
  | { shape: 'conical'; depth: number; tipDiameter?: number }
  | { shape: 'elliptical' | 'spherical'; depth: number }
  | { shape: 'torispherical'; crownRadius: number; knuckleRadius: number };

/** With these, the ends' volume is right to a ten-thousandth of their whole. */
const ROWS = 128;
const RINGS = 100;

/** A site has few sizes of tank. */
const bySize = new Map<string, number[]>();
const byEnds = new WeakMap<Ends, { radius: number; rows: number[] }>();

/** mm³ in both ends. */
export function volumeInEnds(ends: Ends, radius: number, level: number): number {
  const rows = rowsOf(ends, radius);
  const upTo = (depth: number) => {
    const place = (ROWS * depth) / radius;
    const row = Math.min(ROWS - 1, Math.floor(place));
    const [below = 0, above = 0] = [rows[row], rows[row + 1]];
    return below + (above - below) * (place - row);
  };
  return level <= radius ? upTo(level) : 2 * upTo(radius) - upTo(2 * radius - level);
}

/** The volumes at even steps from the bottom to the axis. */
function rowsOf(ends: Ends, radius: number): number[] {
  const known = byEnds.get(ends);
  if (known?.radius === radius) return known.rows;
  const size = JSON.stringify([ends, radius]);
  const rows =
    bySize.get(size) ??
    Array.from({ length: ROWS + 1 }, (_, row) => 2 * integrate(ends, radius, (radius * row) / ROWS));
  bySize.set(size, rows);
  byEnds.set(ends, { radius, rows });
  return rows;
}

/** Sums the wet arcs of rings around the axis. They lie closer at both edges, where the sum changes fastest. */
function integrate(ends: Ends, radius: number, depth: number): number {
  const dry = radius - depth;
  let volume = 0;
  for (let ring = 0; ring < RINGS; ring++) {
    const angle = (Math.PI * (ring + 0.5)) / RINGS;
    const r = dry + (depth * (1 - Math.cos(angle))) / 2;
    const width = (depth * Math.sin(angle) * Math.PI) / (2 * RINGS);
    volume += reachAt(ends, radius, r) * 2 * r * Math.acos(dry / r) * width;
  }
  return volume;
}

/** How far an end reaches beyond the cylinder, at `r` from the axis. */
function reachAt(ends: Ends, radius: number, r: number): number {
  switch (ends.shape) {
    case 'conical':
      return ends.depth * Math.min(1, (radius - r) / (radius - (ends.tipDiameter ?? 0) / 2));
    case 'elliptical':
      return (ends.depth * leg(radius, r)) / radius;
    case 'spherical': {
      const sphere = (radius ** 2 + ends.depth ** 2) / (2 * ends.depth);
      return leg(sphere, r) - leg(sphere, radius);
    }
    case 'torispherical': {
      const { crownRadius: crown, knuckleRadius: knuckle } = ends;
      const centre = radius - knuckle;
      const isInKnuckle = r * (crown - knuckle) >= crown * centre;
      return isInKnuckle ? leg(knuckle, r - centre) : leg(crown, r) - leg(crown - knuckle, centre);
    }
  }
}

const leg = (hypotenuse: number, other: number) => Math.sqrt(Math.max(0, hypotenuse ** 2 - other ** 2));
