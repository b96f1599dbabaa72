/** A seeded tank whose true contents are known, seen through imperfect instruments. */
import type { Stock } from '../collector/tanks/motion/stock.ts';
import { type Faults, LevelSensor } from './level-sensor.ts';
import { Random } from './random.ts';
import { type SalesPattern, Till } from './till.ts';

const [MINUTE, HOUR, DAY] = [60_000, 3_600_000, 86_400_000];
const START = Date.UTC(2026, 0, 1);
const COOLING_TIME = 8 * HOUR;
const MIXING_TIME = 12 * HOUR;
const WANDER_TIME = 6 * HOUR;
const [SLOSH_PERIOD, SLOSH_TIME] = [7300, 2 * MINUTE];
const RIPPLE_PERIODS = [4700, 47_000] as const;

/** Levels are in mm and volumes in m³. */
export interface Shape {
  height: number;
  volumeAt(level: number): number;
}

export const HORIZONTAL_50: Shape = {
  height: 2500,
  volumeAt(level) {
    const angle = 2 * Math.acos(1 - Math.min(Math.max(level, 0), 2500) / 1250);
    return (50 * (angle - Math.sin(angle))) / (2 * Math.PI);
  },
};

export const UPRIGHT_10000: Shape = { height: 12_000, volumeAt: (level) => level / 1.2 };

/** Levels are in mm and temperatures in °C. Random errors are standard deviations. */
export interface Noise {
  level: number;
  resolution: number;
  /** The height of the waves that a receipt leaves. */
  slosh: number;
  /** The amplitude of the product's daily swing. */
  swing: number;
  thermometer: number;
  /** The thermometer's time constant, ms. */
  lag: number;
  /** The share of the swing, and of a delivery's warmth, that the thermometer does not see. */
  missed: number;
  /** A slow random error of the thermometer, as from layers in the product. */
  wander: number;
}

export const ASSUMED_NOISE: Noise = {
  level: 0.3,
  resolution: 0.1,
  slosh: 5,
  swing: 2,
  thermometer: 0.02,
  lag: 10 * MINUTE,
  missed: 0.05,
  wander: 0.02,
};

export const HARSH_NOISE: Noise = {
  level: 1,
  resolution: 1,
  slosh: 15,
  swing: 5,
  thermometer: 0.1,
  lag: 30 * MINUTE,
  missed: 0.15,
  wander: 0.1,
};

/** Times are ms from the model's start. */
export interface PlannedMovement {
  start: number;
  duration: number;
  /** m³ at 15 °C; negative for a dispatch. */
  standardVolume: number;
  /** °C by which a delivery is warmer than the tank. */
  warmer?: number;
}

export interface TankModelOptions extends Faults {
  seed: number;
  shape?: Shape;
  noise?: Noise;
  /** The opening stock, m³ at 15 °C. The default is half the tank. */
  standardVolume?: number;
  /** kg/m³ at 15 °C, and expansion per °C. The default is diesel. */
  product?: { density: number; expansion: number };
  movements?: PlannedMovement[];
  /** L/h, negative for a gain, from and until ms after the start. */
  leak?: { rate: number; from?: number; until?: number };
  sales?: SalesPattern;
  /** Deliveries do not mix at once, and the only thermometer is near the bottom. */
  layers?: boolean;
  /** The amplitude of the waves while the tank fills, mm. */
  ripple?: number;
  /** Between these times the gauge repeats its last answer, temperature and all. */
  frozen?: { from: number; until?: number };
}

/** The level is the gauge's, in mm. */
export type ModelStock = Stock & { level: number };

type Defaulted = 'shape' | 'noise' | 'standardVolume' | 'product' | 'movements' | 'leak';

export class TankModel {
  private readonly options: TankModelOptions & Required<Pick<TankModelOptions, Defaulted>>;
  private readonly phase: number;
  private readonly random: Random;
  private readonly sensor: LevelSensor;
  private readonly till: Till | undefined;
  private now = 0;
  /** What deliveries have added to the temperature, and has not yet been lost. */
  private warmth = 0;
  /** °C by which layers leave the bottom colder than the mean. */
  private layering = 0;
  private level: number;
  private answer?: ModelStock;
  private sensed: number;
  private wander: number;

  constructor({
    seed,
    shape = HORIZONTAL_50,
    noise = ASSUMED_NOISE,
    standardVolume = shape.volumeAt(shape.height / 2),
    product = { density: 840, expansion: 0.00084 },
    movements = [],
    leak = { rate: 0 },
    ...effects
  }: TankModelOptions) {
    this.options = { seed, shape, noise, standardVolume, product, movements, leak, ...effects };
    // Each effect draws its own numbers, so that switching it on leaves the rest of a run as it was.
    this.random = new Random(seed);
    this.sensor = new LevelSensor(effects, new Random(seed, 1));
    this.till = effects.sales && new Till(effects.sales, new Random(seed, 2));
    this.level = shape.height / 2;
    this.phase = 2 * Math.PI * this.random.uniform();
    this.sensed = (1 - noise.missed) * this.swingAt(-noise.lag);
    this.wander = noise.wander * this.random.normal();
  }

  /** The truth: m³ at 15 °C. */
  standardVolumeAt(now: number): number {
    const { standardVolume, movements, leak } = this.options;
    const leaked = (leak.rate * Math.max(0, Math.min(now, leak.until ?? now) - (leak.from ?? 0))) / HOUR / 1000;
    return movements.reduce(
      (sum, movement) => sum + movedBy(movement, now),
      standardVolume - leaked - this.soldBy(now),
    );
  }

  /** The truth: m³ at 15 °C sold since the start. */
  soldBy(now: number): number {
    return this.till?.soldBy(now) ?? 0;
  }

  /** The truth at the last poll: mm, without waves. */
  get trueLevel(): number {
    return this.level;
  }

  /** Polls from where the model is until `until` ms after its start. */
  *samples(every: number, until: number): Generator<ModelStock> {
    while (this.now + every <= until) yield this.sampleAt(this.now + every);
  }

  /** What the instruments say `now` ms after the start. Time only goes forwards. */
  sampleAt(now: number): ModelStock {
    while (this.now < now) this.advance(Math.min(now, this.now + MINUTE));
    const { shape, noise, product, frozen } = this.options;
    const swollen = (celsius: number) => Math.exp(product.expansion * (celsius - 15));
    this.level = this.levelOf(this.standardVolumeAt(now) * swollen(10 + this.swingAt(now) + this.warmth));
    if (this.answer && frozen && now >= frozen.from && now < (frozen.until ?? Infinity))
      return { ...this.answer, time: START + now, now };
    const surface = this.level + this.sloshAt(now) + this.rippleAt(now);
    const sensedLevel = this.sensor.read(surface, now, shape.height) + noise.level * this.random.normal();
    const level = Math.round(sensedLevel / noise.resolution) * noise.resolution;
    const temperature = 10 + this.sensed + this.wander + noise.thermometer * this.random.normal();
    const volume = shape.volumeAt(level);
    const standardVolume = volume / swollen(temperature);
    const within = Math.min(Math.max(level, 0.5), shape.height - 0.5);
    const perMm = shape.volumeAt(within + 0.5) - shape.volumeAt(within - 0.5);
    const mass = standardVolume * product.density;
    this.answer = { time: START + now, now, level, volume, standardVolume, mass, perMm, temperature };
    return this.answer;
  }

  private advance(now: number): void {
    const { noise, movements, layers } = this.options;
    const remaining = (timeConstant: number) => Math.exp((this.now - now) / timeConstant);
    this.warmth *= remaining(COOLING_TIME);
    if (layers) this.layering *= remaining(COOLING_TIME) * remaining(MIXING_TIME);
    for (const movement of movements) {
      const delivered = movedBy(movement, now) - movedBy(movement, this.now);
      if (delivered <= 0) continue;
      const warmed = ((movement.warmer ?? 0) * delivered) / this.standardVolumeAt(now);
      this.warmth += warmed;
      // Warm product floats, and the thermometer sees none of it. Cold product sinks, and it sees twice too much.
      if (layers) this.layering += Math.abs(warmed);
    }
    const seen = (1 - noise.missed) * (this.swingAt(now) + this.warmth - this.layering);
    this.sensed = seen + (this.sensed - seen) * remaining(noise.lag);
    const kept = remaining(WANDER_TIME);
    this.wander = kept * this.wander + Math.sqrt(1 - kept ** 2) * noise.wander * this.random.normal();
    this.now = now;
  }

  /** A day is no pure sine: a second harmonic makes the warming faster than the cooling. */
  private swingAt(now: number): number {
    const angle = (2 * Math.PI * now) / DAY + this.phase;
    return this.options.noise.swing * (Math.sin(angle) + 0.2 * Math.sin(2 * angle));
  }

  private sloshAt(now: number): number {
    const receipt = this.options.movements.findLast(
      ({ start, duration, standardVolume }) => standardVolume > 0 && start + duration <= now,
    );
    if (!receipt) return 0;
    const since = now - receipt.start - receipt.duration;
    return this.options.noise.slosh * Math.exp(-since / SLOSH_TIME) * Math.sin((2 * Math.PI * since) / SLOSH_PERIOD);
  }

  /** Two waves whose periods share nothing with each other or with the polls. */
  private rippleAt(now: number): number {
    const { ripple, movements } = this.options;
    const isFilling = ({ start, duration, standardVolume }: PlannedMovement) =>
      standardVolume > 0 && now > start && now < start + duration;
    if (!ripple || !movements.some(isFilling)) return 0;
    const [short, long] = RIPPLE_PERIODS;
    return (ripple / 2) * (Math.sin((2 * Math.PI * now) / short) + Math.sin((2 * Math.PI * now) / long));
  }

  /** Newton's method, from the last level. */
  private levelOf(volume: number): number {
    const { height, volumeAt } = this.options.shape;
    if (volume <= 0) return 0;
    if (volume >= volumeAt(height)) return height;
    let level = this.level;
    for (let round = 0; round < 20; round++) {
      level = Math.min(Math.max(level, 0), height - 1);
      const here = volumeAt(level);
      const correction = (volume - here) / (volumeAt(level + 1) - here);
      level += correction;
      if (Math.abs(correction) < 0.1) break;
    }
    return level;
  }
}

const movedBy = ({ start, duration, standardVolume }: PlannedMovement, now: number) =>
  standardVolume * Math.min(Math.max((now - start) / duration, 0), 1);
