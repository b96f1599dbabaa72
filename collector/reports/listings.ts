import { groupBy } from '../platform/group-by.ts';
import type { Listing } from '../records/accounts.ts';
import type { TankFact } from '../records/tank-records.ts';
import type { HistoryReader } from '../storage/history/reader.ts';
import { ALWAYS, type Period } from '../storage/history/series.ts';
import { patienceOf } from '../tanks/patience.ts';
import type { Equipment } from '../tanks/tank-inputs.ts';
import { MINUTE } from '../time/duration.ts';

const LEAST_PATIENCE = 2 * MINUTE;

/** By tank, the time of its last usable level at or before an instant. */
type LastSeen = (time: number, tanks: string[]) => Map<string, number>;

/** Which tanks the site had when. Today's site file is asked only about what the history never recorded. */
export class Listings {
  private readonly facts: Map<string, TankFact<Listing>[]>;
  private readonly filed: Map<string, Equipment['tanks'][number]>;

  constructor(
    history: HistoryReader,
    private readonly config: Equipment,
    private readonly lastSeen: LastSeen,
  ) {
    this.facts = groupBy(history.facts<Listing>('listing', ALWAYS), ({ tank }) => tank);
    this.filed = new Map(config.tanks.map((tank) => [tank.id, tank]));
  }

  /** Those that the site had at some time in the period. Before the history begins, they are today's. */
  tanksIn({ from, to }: Period, stored: Iterable<string>): string[] {
    const all = [...new Set([...this.facts.keys(), ...this.filed.keys(), ...stored])];
    const seen = this.lastSeen(to, all);
    const siteSeen = Math.max(...seen.values());
    const wasThere = (tank: string) => {
      const [listing, last] = [this.factAt(tank, to), seen.get(tank) ?? 0];
      if (listing?.details.isRemoved) return listing.time > from;
      if (!listing && !seen.has(tank)) return false;
      if (this.filed.has(tank) || this.facts.get(tank)?.at(-1)?.details.isRemoved) return true;
      // Nothing says when it was taken out, so that was when the others went on without it for good.
      const isLeftBehind = last < from && siteSeen - last > this.patience(tank, to);
      return !isLeftBehind || (this.lastSeen(Date.now(), [tank]).get(tank) ?? 0) > last;
    };
    const tanks = all.filter(wasThere);
    return tanks.length > 0 ? tanks : [...this.filed.keys()];
  }

  /** When it was taken out of the site file, if it was out at `time`. */
  removedAt(tank: string, time: number): number | undefined {
    const listing = this.factAt(tank, time);
    return listing?.details.isRemoved ? listing.time : undefined;
  }

  /** The longest that a tank went without a figure while all was well. */
  patience(tank: string, time: number): number {
    return Math.max(LEAST_PATIENCE, this.listedAt(tank, time)?.patience ?? 0);
  }

  product(tank: string, time: number): string | undefined {
    return this.listedAt(tank, time)?.product;
  }

  private factAt(tank: string, time: number) {
    return this.facts.get(tank)?.findLast((fact) => fact.time <= time);
  }

  private listedAt(tank: string, time: number): { product?: string; patience: number } | undefined {
    const listed = (this.facts.get(tank) ?? []).flatMap(({ time, details }) =>
      details.isRemoved ? [] : { ...details, time },
    );
    const filed = this.filed.get(tank);
    return (
      listed.findLast((one) => one.time <= time) ??
      listed[0] ??
      (filed && { product: filed.product, patience: patienceOf(this.config, filed) })
    );
  }
}
