import type { Random } from './random.ts';

const DAY = 86_400_000;
/** mm above the surface of whatever a radar mistakes for it. */
const ECHO_HEIGHT = 800;
const LONGEST_ECHO = 4;

/** Ways in which a level sensor fails to follow the surface. Times are ms from the model's start. */
export interface Faults {
  /** The float clings to its guide until the surface is this many mm away, and then slips to it. */
  stiction?: number;
  /** False echoes a day. Each reads 0, or 800 mm too much, for one to four polls. */
  echoes?: number;
  /** Between these times the float does not move. The gauge's noise and its thermometer carry on. */
  stuck?: { from: number; until?: number };
}

export class LevelSensor {
  private float?: number;
  private lastRead = 0;
  private echo = { pollsLeft: 0, isLost: false };

  constructor(
    private readonly faults: Faults,
    private readonly random: Random,
  ) {}

  /** The level that the sensor takes the surface to be at, in a tank of this height. */
  read(surface: number, now: number, height: number): number {
    const { stiction = 0, stuck } = this.faults;
    const isStuck = stuck && now >= stuck.from && now < (stuck.until ?? Infinity);
    if (this.float === undefined || (!isStuck && Math.abs(surface - this.float) >= stiction)) this.float = surface;
    if (!this.isEchoing(now)) return this.float;
    return this.echo.isLost ? 0 : Math.min(this.float + ECHO_HEIGHT, height);
  }

  private isEchoing(now: number): boolean {
    const { faults, random } = this;
    if (!faults.echoes) return false;
    const chance = (faults.echoes * (now - this.lastRead)) / DAY;
    this.lastRead = now;
    if (this.echo.pollsLeft > 0) this.echo.pollsLeft -= 1;
    else if (random.uniform() < chance)
      this.echo = { pollsLeft: 1 + Math.floor(random.uniform(0, LONGEST_ECHO)), isLost: random.uniform() < 0.5 };
    return this.echo.pollsLeft > 0;
  }
}
