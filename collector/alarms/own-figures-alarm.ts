import { toDigits } from '../records/digits.ts';
import type { Amount, Figures } from '../records/figures.ts';
import type { Quantity } from '../records/readings.ts';
import type { LatestValues } from '../tanks/latest-values.ts';
import { hasCurve, type TankConfig } from '../tanks/settings.ts';
import { withTableOf } from '../tanks/tables-in-force.ts';
import type { Tank } from '../tanks/tank.ts';
import { type Equipment, offeredByGauge, readingFor } from '../tanks/tank-inputs.ts';
import type { Update } from '../tanks/tank-tracker.ts';
import { levelRange, volumeAt } from '../tanks/volume-curve.ts';
import { phrase } from '../words/phrase.ts';
import { BUILT_IN } from './built-in.ts';
import type { Conditions } from './conditions.ts';

/** What came in the same reply as the level. */
type OwnFigure = (quantity: Quantity) => Amount | undefined;

interface Comparison {
  quantity: 'capacity' | 'volume';
  own: number;
  ours: number;
  /** The difference over the one that is allowed. */
  excess: number;
}

/** The share by which two honest figures may differ. A geometry knows nothing of the bottom, the fittings or the tilt. */
const TOLERANCE = { table: 0.01, geometry: 0.05 };
/** A GAMMA-8MA gives the volume between each float and the next. */
const LOWER_LAYERS: Quantity[] = ['volume_2', 'volume_3', 'volume_4'];
const BANDS = 50;
const HOLD = { polls: 3, ms: 10_000 };

/** An instrument's volume goes with its first level. */
export const canCompareFigures = (site: Equipment, tank: TankConfig) =>
  hasCurve(tank) &&
  readingFor(tank, 'level')?.quantity === 'level' &&
  offeredByGauge(site, tank).some((quantity) => quantity === 'volume' || quantity === 'capacity');

/**
 * Holds the capacity and the volume that an instrument works out from its own table against ours.
 *
 * Two different tables agree near the bottom, and wherever they cross. So the alarm clears only at a level at which they
 * were seen to differ, and a level that moves cannot make it come and go.
 */
export class OwnFiguresAlarm {
  private readonly differingBands = new Set<number>();
  private lastTotal?: number;
  private run?: { differs: boolean; since: number; polls: number };

  constructor(
    private tank: Tank,
    private readonly values: Pick<LatestValues, 'fromGauge'>,
    private readonly conditions: Conditions,
  ) {}

  observe({ tank: inForce, figures, now }: Update, time: number): void {
    this.tank = withTableOf(inForce, this.tank);
    const { id: tank, product, curve, source } = this.tank;
    if (!curve || typeof source !== 'object') return;
    const ownFigure: OwnFigure = (quantity) => this.values.fromGauge(this.tank, quantity, time);
    const level = goodValue(figures.level);
    const [, top] = levelRange(curve);
    const full = volumeAt(curve, top) ?? 0;
    const tolerance = curve.kind === 'table' ? TOLERANCE.table : TOLERANCE.geometry;
    const capacity = this.compareCapacity(ownFigure, full, tolerance);
    const volume = this.compareVolume(figures, ownFigure, full, tolerance);
    const band = Math.floor((BANDS * (level ?? Number.NaN)) / top);
    const different = [capacity, volume].find((one) => one && one.excess > 1);
    const isCleared = this.differingBands.size === 0 || (volume && this.differingBands.has(band));
    const agrees = isCleared && (capacity ?? volume) && Math.max(capacity?.excess ?? 0, volume?.excess ?? 0) < 0.5;
    if (!this.hasHeld(different ? true : agrees ? false : undefined, now)) return;
    if (!different) this.differingBands.clear();
    else if (different === volume) this.differingBands.add(band);
    this.conditions.set(BUILT_IN.calibration(tank), different !== undefined, () => {
      const name = phrase('tank', tank, product);
      if (!different) return { priority: 'medium', tank, time, what: phrase('own_figures_agree', name, source.device) };
      const [own, ours] = [toDigits(different.own, 5), toDigits(different.ours, 5)];
      const what = phrase('own_figure_differs', name, phrase('quantity', different.quantity), source.device, own, ours);
      return { priority: 'medium', tank, time, value: own, what };
    });
  }

  private hasHeld(differs: boolean | undefined, now: number): boolean {
    if (differs !== this.run?.differs) this.run = differs === undefined ? undefined : { differs, since: now, polls: 0 };
    return this.run !== undefined && ++this.run.polls >= HOLD.polls && now - this.run.since >= HOLD.ms;
  }

  /** An instrument that has no table gives zero. One may also have been given the capacity that the site file has. */
  private compareCapacity(ownFigure: OwnFigure, full: number, tolerance: number): Comparison | undefined {
    const own = goodValue(ownFigure('capacity'));
    if (!own) return undefined;
    const difference = Math.min(Math.abs(own - full), Math.abs(own - (this.tank.capacity ?? full)));
    return { quantity: 'capacity', own, ours: full, excess: difference / (tolerance * full) };
  }

  /** The manuals do not say whether the water is counted, so either will do. */
  private compareVolume(figures: Figures, ownFigure: OwnFigure, full: number, tolerance: number) {
    const [total, product] = [goodValue(figures.total_volume), figures.volume?.value];
    // The instrument's volume may be of the level before.
    const lag = Math.abs((total ?? 0) - (this.lastTotal ?? total ?? 0));
    this.lastTotal = total;
    let own = goodValue(ownFigure('volume'));
    if (!own || total === undefined || typeof product !== 'number') return undefined;
    for (const layer of LOWER_LAYERS) {
      const amount = ownFigure(layer);
      if (amount) own += goodValue(amount) ?? Number.NaN;
    }
    if (Number.isNaN(own)) return undefined;
    const difference = Math.max(own - total, product - own, 0);
    // A table of 32 rows is coarse where the tank is curved.
    const allowed = tolerance * (total + full / 4);
    // What the lag may explain proves nothing either way.
    if (difference > allowed && difference <= allowed + lag) return undefined;
    return { quantity: 'volume', own, ours: total, excess: difference / allowed } satisfies Comparison;
  }
}

const goodValue = (amount?: Amount) => (amount?.quality === 'good' ? (amount.value ?? undefined) : undefined);
