import type { Random } from './random.ts';

const [MINUTE, HOUR, DAY] = [60_000, 3_600_000, 86_400_000];
/** m³ a millisecond: a dispenser gives 40 L a minute. */
const NOZZLE_FLOW = 0.04 / MINUTE;

export interface SalesPattern {
  /** ms, two minutes or more. One sale falls at a random moment in each such period. */
  every: number;
  /** The least and the greatest sale: 20 and 60 L unless given. */
  litres?: [least: number, greatest: number];
  /** The hours of the day between which the station is open: 7 and 22 unless given. The model starts at midnight. */
  hours?: [from: number, until: number];
}

/** A filling station's small sales. */
export class Till {
  /** One for each period, with a volume of 0 while the station is shut. */
  private readonly sales: { start: number; volume: number; soldBefore: number }[] = [];
  private sold = 0;

  constructor(
    private readonly pattern: SalesPattern,
    private readonly random: Random,
  ) {}

  /** m³ sold in the first `now` ms. */
  soldBy(now: number): number {
    const period = Math.floor(now / this.pattern.every);
    while (this.sales.length <= period) this.planSale();
    const sale = this.sales[period];
    return sale ? sale.soldBefore + Math.min(Math.max(now - sale.start, 0) * NOZZLE_FLOW, sale.volume) : 0;
  }

  private planSale(): void {
    const { every, hours: [opens, shuts] = [7, 22], litres: [least, greatest] = [20, 60] } = this.pattern;
    const from = this.sales.length * every;
    const hour = (from % DAY) / HOUR;
    const volume = hour >= opens && hour < shuts ? this.random.uniform(least / 1000, greatest / 1000) : 0;
    const start = from + this.random.uniform(0, every - volume / NOZZLE_FLOW);
    this.sales.push({ start, volume, soldBefore: this.sold });
    this.sold += volume;
  }
}
