/**
 * Finds the places where a rising curve is unlike any tank's. A real tank widens and narrows, has strakes, a dead bottom
 * and a neck, and its table is rounded, so each test is for a shape that none of those can make.
 */

/** In mm and m³. */
export interface TableRow {
  level: number;
  volume: number;
}

/** `at` counts the rows of the curve from 0. A gap or a step lies just below that row. */
export type Doubt = { at: number } & (
  | { kind: 'gap'; usualStep: number }
  | { kind: 'offLine'; volume: number }
  | { kind: 'step' | 'kink'; times: number }
);

/** The stretch between two rows. Its `area` is the volume for each mm. */
interface Layer {
  height: number;
  volume: number;
  area: number;
}

/** Areas within this ratio are those of one wall. */
const STEADY = 1.25;
/** No strake or fitting changes the area by this ratio. */
const SHARP = 1.5;
/** Even in three layers, a sphere's middle is not this much wider than its ends. */
const ABRUPT = 3;
/** One missing row costs nothing; a layer this many times the usual lacks two or more. */
const GAP = 2.5;
/** Measurement scatters a row by about a millimetre, and strakes by a small share of the layer. */
const SCATTER = { millimetres: 1, share: 0.02 };

/** `unit` is the m³ in a unit of the file's volumes, which is the unit that they were rounded in. */
export function doubtsAbout(rows: TableRow[], unit: number): Doubt[] {
  const curve = new Layers(rows, unit);
  const doubts: Doubt[] = [];
  for (let at = 1; at < rows.length; at++) {
    // A row that is off the line spoils the layers on both sides of it, and is one doubt.
    if (doubts.at(-1)?.kind === 'offLine' && doubts.at(-1)?.at === at - 1) continue;
    const doubt = gapBelow(curve, at) ?? offLine(curve, at) ?? stepBelow(curve, at) ?? kink(curve, at);
    if (doubt) doubts.push(doubt);
  }
  return doubts;
}

class Layers {
  private readonly layers: Layer[];
  private readonly roundedToFives: number;

  constructor(
    readonly rows: TableRow[],
    private readonly unit: number,
  ) {
    this.layers = rows.slice(1).map((upper, at) => {
      const lower = rows[at] as TableRow;
      const [height, volume] = [upper.level - lower.level, upper.volume - lower.volume];
      return { height, volume, area: volume / height };
    });
    const amounts = rows.map(({ volume }) => volume / unit);
    const five = 5 * lastDigitOf(amounts);
    const fives = amounts.filter((amount) => !isMultiple(amount, 2 * five));
    const isInFives = fives.length > rows.length / 4 && fives.every((amount) => isMultiple(amount, five));
    this.roundedToFives = isInFives ? five : 0;
  }

  /** Up to `count` layers under a row, the nearest first. */
  below(at: number, count: number): Layer[] {
    return this.layers.slice(Math.max(0, at - count), at).reverse();
  }

  above(at: number, count: number): Layer[] {
    return this.layers.slice(at, at + count);
  }

  /** Whether a volume near a row is more than rounding and scatter can explain, in a layer of this size. */
  isTelling(volume: number, at: number, { height, area }: Omit<Layer, 'volume'>): boolean {
    const scatter = area * (SCATTER.millimetres + SCATTER.share * height);
    if (volume <= scatter) return false;
    // Rounding to so many significant figures grows with the volume, so it is judged nearby.
    const near = this.rows.slice(Math.max(0, at - 2), at + 3);
    const rounding = Math.max(this.roundedToFives, lastDigitOf(near.map((row) => row.volume / this.unit)));
    const layers = [...this.below(at, 2), ...this.above(at, 2)];
    const isByVolume = spread(layers.map((layer) => layer.volume)) < 1.001;
    const levelRounding = isByVolume ? lastDigitOf(near.map(({ level }) => level)) : 0;
    return volume > 1.001 * (scatter + rounding * this.unit + area * levelRounding);
  }
}

/** Rows are missing where an even step of level is broken once and then taken up again. */
function gapBelow(curve: Layers, at: number): Doubt | undefined {
  const [layer, ...under] = curve.below(at, 4) as [Layer, ...Layer[]];
  const over = curve.above(at, 3);
  const around =
    over.length > 0 && under.length > 0 ? [...under.slice(0, 2), ...over.slice(0, 2)] : [...under, ...over];
  const usual = around[0];
  if (!usual || around.length < 3 || layer.height < GAP * usual.height) return undefined;
  if (spread(around.map(({ height }) => height)) > 1.001) return undefined;
  // A table may begin or end with one long layer, but not with one that holds only what a short one does.
  const isAtEnd = over.length === 0 || under.length === 0;
  if (isAtEnd && spread([layer, ...around].map(({ volume }) => volume)) > STEADY) return undefined;
  return { at, kind: 'gap', usualStep: usual.height };
}

/** One wrong number makes the layer on one side of it too wide, and that on the other too narrow. */
function offLine(curve: Layers, at: number): Doubt | undefined {
  const [[lower, ...under], [upper, ...over]] = [curve.below(at, 3), curve.above(at, 3)];
  if (!lower || !upper) return undefined;
  const outer = areasOf(under[0] && over[0] ? [under[0], over[0]] : [...under, ...over]);
  const isAtEnd = under.length === 0 || over.length === 0;
  if (outer.length < 2 || (isAtEnd && !isEvenlySpaced([lower, upper, ...under, ...over]))) return undefined;
  const [least, most] = [Math.min(...outer), Math.max(...outer)];
  const [narrow, wide] = lower.area < upper.area ? [lower, upper] : [upper, lower];
  const excess = Math.min((wide.area - most) * wide.height, (least - narrow.area) * narrow.height);
  const area = (lower.volume + upper.volume) / (lower.height + upper.height);
  const height = Math.min(lower.height, upper.height);
  // Without the row, the curve must be smooth. Next to an end there is only one side to judge that by.
  const roughness = isAtEnd ? Math.max(area, most) - Math.min(area, least) : Math.max(area - most, least - area);
  if (2 * roughness * (lower.height + upper.height) > excess) return undefined;
  if (!curve.isTelling(excess, at, { height, area })) return undefined;
  return { at, kind: 'offLine', volume: Math.abs(lower.volume - area * lower.height) };
}

/** One layer holds far more, or far less, than its like on either side. */
function stepBelow(curve: Layers, at: number): Doubt | undefined {
  const [layer, ...under] = curve.below(at, 4) as [Layer, ...Layer[]];
  const over = curve.above(at, 3);
  const isAtEnd = over.length === 0 || under.length === 0;
  const around = isAtEnd ? [...under, ...over] : [...under.slice(0, 2), ...over.slice(0, 2)];
  if (around.length < 3 || !isEvenlySpaced([layer, ...around])) return undefined;
  // A first row of nothing, under the whole of the dead bottom, is usual.
  if (under.length === 0 && curve.rows[0]?.volume === 0) return undefined;
  const areas = areasOf(around);
  const [least, most] = [Math.min(...areas), Math.max(...areas)];
  const isSteady = spread(areas) <= STEADY;
  const isWide = isSteady ? layer.area > SHARP * most : !isAtEnd && layer.area > ABRUPT * most;
  // A tank does narrow at its ends.
  const isNarrow = isSteady && !isAtEnd && layer.area < least / SHARP;
  if (!isWide && !isNarrow) return undefined;
  const area = isWide ? most : least;
  const isTelling = curve.isTelling(Math.abs(layer.area - area) * layer.height, at, { height: layer.height, area });
  return isTelling && area > 0 ? { at, kind: 'step', times: layer.area / area } : undefined;
}

/** One straight wall gives way to another of a different width, clear of the bottom, a roof's legs and the neck. */
function kink(curve: Layers, at: number): Doubt | undefined {
  const [bottom, row, top] = [curve.rows[0], curve.rows[at], curve.rows.at(-1)] as [TableRow, TableRow, TableRow];
  const share = (row.level - bottom.level) / (top.level - bottom.level);
  if (share < 0.3 || share > 0.9 || row.volume > 0.95 * top.volume) return undefined;
  const [under, over] = [curve.below(at, 3), curve.above(at, 3)];
  if ([under, over].some((wall) => wall.length < 3 || spread(areasOf(wall)) > 1.1)) return undefined;
  const [lower, upper] = [under[0], over[0]] as [Layer, Layer];
  const change = Math.abs(upper.area - lower.area) * Math.min(lower.height, upper.height);
  if (spread(areasOf([lower, upper])) < SHARP || !curve.isTelling(change, at, lower)) return undefined;
  return { at, kind: 'kink', times: upper.area / lower.area };
}

const areasOf = (layers: Layer[]) => layers.map(({ area }) => area);
const isEvenlySpaced = (layers: Layer[]) => spread(layers.map(({ height }) => height)) <= SHARP;

/** The ratio of the largest to the smallest. */
function spread(values: number[]): number {
  const least = Math.min(...values);
  return least > 0 ? Math.max(...values) / least : Number.POSITIVE_INFINITY;
}

const isMultiple = (value: number, of: number) => Math.abs(value / of - Math.round(value / of)) < 1e-4;

/** What the last digit that any of the numbers uses is worth. */
function lastDigitOf(values: number[]): number {
  for (let digit = 1000; digit > 1e-4; digit /= 10) {
    if (values.every((value) => isMultiple(value, digit))) return digit;
  }
  return 0;
}
