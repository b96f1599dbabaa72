/** A seeded tank whose true contents are known, seen through imperfect instruments. */
import type { Stock } from '../collector/tanks/motion/stock.ts';

const [MINUTE, HOUR, DAY] = [60_000, 3_600_000, 86_400_000];
const START = Date.UTC(2026, 0, 1);
const COOLING_TIME = 8 * HOUR;
const WANDER_TIME = 6 * HOUR;
const [SLOSH_PERIOD, SLOSH_TIME] = [7300, 2 * MINUTE];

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

export interface TankModelOptions {
  seed: number;
  shape?: Shape;
  noise?: Noise;
  /** The opening stock, m³ at 15 °C. The default is half the tank. */
  standardVolume?: number;
  /** kg/m³ at 15 °C, and expansion per °C. The default is diesel. */
  product?: { density: number; expansion: number };
  movements?: PlannedMovement[];
  /** L/h, from and until ms after the start. */
  leak?: { rate: number; from?: number; until?: number };
}

export class TankModel {
  private readonly options: Required<TankModelOptions>;
  private readonly phase: number;
  private randomState: number;
  private now = 0;
  /** What deliveries have added to the temperature, and has not yet been lost. */
  private warmth = 0;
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
  }: TankModelOptions) {
    this.options = { seed, shape, noise, standardVolume, product, movements, leak };
    this.randomState = Math.imul(seed, 0x85ebca6b);
    this.phase = 2 * Math.PI * this.random();
    this.sensed = (1 - noise.missed) * this.swingAt(-noise.lag);
    this.wander = noise.wander * this.normal();
  }

  /** The truth: m³ at 15 °C. */
  standardVolumeAt(now: number): number {
    const { standardVolume, movements, leak } = this.options;
    const leaked = (leak.rate * Math.max(0, Math.min(now, leak.until ?? now) - (leak.from ?? 0))) / HOUR / 1000;
    return movements.reduce((sum, movement) => sum + movedBy(movement, now), standardVolume - leaked);
  }

  /** Polls from where the model is until `until` ms after its start. */
  *samples(every: number, until: number): Generator<Stock> {
    while (this.now + every <= until) yield this.sampleAt(this.now + every);
  }

  /** What the instruments say `now` ms after the start. Time only goes forwards. */
  sampleAt(now: number): Stock {
    while (this.now < now) this.advance(Math.min(now, this.now + MINUTE));
    const { shape, noise, product } = this.options;
    const swollen = (celsius: number) => Math.exp(product.expansion * (celsius - 15));
    const trueLevel = this.levelOf(this.standardVolumeAt(now) * swollen(10 + this.swingAt(now) + this.warmth));
    const sensedLevel = trueLevel + this.sloshAt(now) + noise.level * this.normal();
    const level = Math.round(sensedLevel / noise.resolution) * noise.resolution;
    const temperature = 10 + this.sensed + this.wander + noise.thermometer * this.normal();
    const volume = shape.volumeAt(level);
    const standardVolume = volume / swollen(temperature);
    const perMm = shape.volumeAt(level + 0.5) - shape.volumeAt(level - 0.5);
    const mass = standardVolume * product.density;
    return { time: START + now, now, volume, standardVolume, mass, perMm, temperature };
  }

  private advance(now: number): void {
    const { noise, movements } = this.options;
    const remaining = (timeConstant: number) => Math.exp((this.now - now) / timeConstant);
    this.warmth *= remaining(COOLING_TIME);
    for (const movement of movements) {
      const delivered = movedBy(movement, now) - movedBy(movement, this.now);
      if (delivered > 0) this.warmth += ((movement.warmer ?? 0) * delivered) / this.standardVolumeAt(now);
    }
    const seen = (1 - noise.missed) * (this.swingAt(now) + this.warmth);
    this.sensed = seen + (this.sensed - seen) * remaining(noise.lag);
    const kept = remaining(WANDER_TIME);
    this.wander = kept * this.wander + Math.sqrt(1 - kept ** 2) * noise.wander * this.normal();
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

  /** Newton's method, from half full. */
  private levelOf(volume: number): number {
    const { height, volumeAt } = this.options.shape;
    let level = height / 2;
    for (let round = 0; round < 20; round++) {
      const here = volumeAt(level);
      const correction = (volume - here) / (volumeAt(level + 1) - here);
      level += correction;
      if (Math.abs(correction) < 0.1) break;
    }
    return level;
  }

  /** Mulberry32. */
  private random(): number {
    this.randomState = (this.randomState + 0x6d2b79f5) | 0;
    let bits = Math.imul(this.randomState ^ (this.randomState >>> 15), this.randomState | 1);
    bits ^= bits + Math.imul(bits ^ (bits >>> 7), bits | 61);
    return ((bits ^ (bits >>> 14)) >>> 0) / 2 ** 32;
  }

  private normal(): number {
    return Math.sqrt(-2 * Math.log(1 - this.random())) * Math.cos(2 * Math.PI * this.random());
  }
}

const movedBy = ({ start, duration, standardVolume }: PlannedMovement, now: number) =>
  standardVolume * Math.min(Math.max((now - start) / duration, 0), 1);
