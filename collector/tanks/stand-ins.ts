import { type DipEntry, whenOf } from '../ledger/entries.ts';
import type { Ledger } from '../ledger/ledger.ts';
import { type Amount, doubted, known } from '../records/figures.ts';
import { phrase } from '../words/phrase.ts';
import type { Inputs } from './contents.ts';
import type { Tank } from './tank.ts';

const STANDS_IN = phrase('dip_stands_in');

export const isStandIn = (level?: Amount) => level?.cause?.code === STANDS_IN.code;

/** Puts a dip by hand in the place of a gauge that gives no level. */
export class StandIns {
  /** By tank, the dip that its gauge has worked since, and that must not come back at the next failure. */
  private readonly lapsed: Map<string, string>;

  constructor(
    private readonly ledger: Ledger,
    saved: [tank: string, dip: string][] = [],
  ) {
    this.lapsed = new Map(saved);
  }

  get state(): [tank: string, dip: string][] {
    return [...this.lapsed];
  }

  dipFor({ id, enteredValidFor }: Tank, time: number): DipEntry | undefined {
    const dip = this.ledger.of('dip', id).at(-1);
    const isInForce = dip?.standsIn && this.lapsed.get(id) !== dip.id && time - whenOf(dip) <= enteredValidFor;
    return isInForce ? dip : undefined;
  }

  applied(tank: Tank, inputs: Inputs, time: number): Inputs {
    const dip = this.dipFor(tank, time);
    if (!dip) return inputs;
    if (inputs.level.quality === 'good') {
      if (time > dip.time) this.lapsed.set(tank.id, dip.id);
      return inputs;
    }
    const dipped = (value: number) => doubted(known(value, 'entered'), STANDS_IN);
    const orDipped = (own?: Amount, value?: number) =>
      value === undefined || own?.quality === 'good' ? own : dipped(value);
    const [water, temperature] = [orDipped(inputs.water, dip.water), orDipped(inputs.temperature, dip.temperature)];
    return { ...inputs, level: dipped(dip.level), water, temperature, own: undefined };
  }
}
