import { type ProductEntry, type ValueEntry, whenOf } from '../ledger/entries.ts';
import type { Ledger } from '../ledger/ledger.ts';
import { type Amount, known, unknown } from '../records/figures.ts';
import { phrase } from '../words/phrase.ts';
import type { Inputs } from './contents.ts';
import { enteredAmount } from './entered.ts';
import { ENTERED } from './settings.ts';
import type { Tank } from './tank.ts';

/** What the ledger alone does not tell. All but the first are ids of entries. */
export interface ProductState {
  /** The site file's product. */
  filed?: string;
  /** The last product entry before the site file's product changed. */
  overruled?: string;
  /** The last density before the site file changed the product. */
  lapsed?: string;
  /** Likewise for sediment and water. */
  lapsedSediment?: string;
  /** A laboratory density that a receipt has followed. */
  diluted?: string;
}

const NONE_ENTERED = unknown(phrase('about', phrase('quantity', 'density'), phrase('none_entered')));
const NO_SEDIMENT = unknown(phrase('about', phrase('quantity', 'sediment'), phrase('none_entered')));
const LAPSED = unknown(phrase('about', phrase('quantity', 'density'), phrase('density_lapsed')));

/** What a tank holds, by the site file or by an entry, whichever changed last; and what the laboratory found in it. */
export class TankProduct {
  readonly state: ProductState;
  /** With the product in force. */
  tank: Tank;

  private change?: ProductEntry;
  private laboratory?: ValueEntry;
  private sample?: ValueEntry;
  private hasLapsed = false;

  constructor(
    private readonly filed: Tank,
    private readonly ledger: Ledger,
    saved: ProductState = { filed: filed.product },
  ) {
    this.state = { ...saved };
    this.tank = filed;
    if (saved.filed !== filed.product) {
      const former = this.changeInForce()?.product ?? saved.filed;
      if (former !== filed.product) {
        this.state.lapsed = this.last('density')?.id;
        this.state.lapsedSediment = this.last('sediment')?.id;
      }
      this.state.overruled = ledger.of('product', filed.id).at(-1)?.id;
      this.state.filed = filed.product;
    }
    this.followLedger();
  }

  /** To be called when the ledger has changed. */
  followLedger(): void {
    const { filed, ledger } = this;
    const change = this.changeInForce();
    if (change?.id !== this.change?.id)
      this.tank = change ? { ...filed, product: change.product, productGroup: change.group } : filed;
    this.change = change;
    const ofThisProduct = (entry?: ValueEntry, lapsed?: string) =>
      entry && [lapsed, ledger.of('product', filed.id).at(-1)?.id].every((end) => ledger.follows(entry, end))
        ? entry
        : undefined;
    const density = this.last('density');
    this.laboratory = ofThisProduct(density, this.state.lapsed);
    this.hasLapsed = density !== this.laboratory;
    this.sample = ofThisProduct(this.last('sediment'), this.state.lapsedSediment);
  }

  /** The laboratory's sediment and water, or else the site file's, which is of the site file's product. */
  sedimentAt(time: number): Amount | undefined {
    const { sample, filed } = this;
    const usual = filed.sedimentAndWater;
    if (usual === undefined) return undefined;
    if (sample) return enteredAmount(sample, filed, time);
    return usual === ENTERED || this.tank.product !== filed.product ? NO_SEDIMENT : known(usual);
  }

  /** Puts the laboratory's density among the inputs, in place of a gauge's own for as long as it is the better one. */
  withDensity(inputs: Inputs, time: number): Inputs {
    const { laboratory, filed } = this;
    if (!laboratory) {
      if (!inputs.density && this.hasLapsed) inputs.density = LAPSED;
      else if (filed.inputs.density === ENTERED) inputs.density = NONE_ENTERED;
      return inputs;
    }
    const entered = enteredAmount(laboratory, filed, time);
    const isOutdated = entered.quality !== 'good' || this.state.diluted === laboratory.id;
    if (!isOutdated || !(inputs.density ?? inputs.own?.mass))
      inputs.density = { ...entered, at: laboratory.at, entry: laboratory };
    return inputs;
  }

  noteReceipt(start: number): void {
    if (this.laboratory && start > whenOf(this.laboratory)) this.state.diluted = this.laboratory.id;
  }

  private changeInForce(): ProductEntry | undefined {
    const change = this.ledger.of('product', this.filed.id).at(-1);
    const { filed, overruled } = this.state;
    return change && change.filed === filed && this.ledger.follows(change, overruled) ? change : undefined;
  }

  private last(name: ValueEntry['input']): ValueEntry | undefined {
    return this.ledger.of('value', this.filed.id).findLast(({ input }) => input === name);
  }
}
