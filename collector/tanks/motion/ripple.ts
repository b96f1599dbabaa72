/** mm. What a filling may have, until the first polls say otherwise. */
const FIRST_ROUGHNESS = 1.2;
/** In samples: the weight of that guess, the most that one wave may have, and the memory. */
const [FIRST_WEIGHT, HEAVIEST_WAVE, MEMORY] = [3, 4, 30];
/** mm within which the level is on its course. */
const ON_COURSE = 0.25;

/** Measures how far a moving level strays from its course. Only what comes back counts, as a change of flow does not. */
export class Ripple {
  /** The root mean square, mm. */
  roughness = FIRST_ROUGHNESS;

  private weight = FIRST_WEIGHT;
  private side = 0;
  private count = 0;
  private squares = 0;

  /** `departure` is from the course, mm. */
  add(departure: number): void {
    const side = Math.abs(departure) > ON_COURSE ? Math.sign(departure) : 0;
    if (this.count > 0 && (side === 0 || side !== this.side)) {
      const weight = Math.min(this.count, HEAVIEST_WAVE);
      this.weight = Math.min(this.weight + weight, MEMORY);
      const variance = this.roughness ** 2;
      this.roughness = Math.sqrt(variance + ((this.squares / this.count - variance) * weight) / this.weight);
      this.interrupt();
    }
    this.side = side;
    this.count += 1;
    this.squares += departure ** 2;
  }

  /** Forgets the wave in progress, which has turned out to be a change of course. */
  interrupt(): void {
    this.count = 0;
    this.squares = 0;
  }
}
