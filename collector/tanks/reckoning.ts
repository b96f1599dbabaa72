import { createHash } from 'node:crypto';
import { describeValue } from '../ledger/describe.ts';
import type { Adjustment, Group, Measured } from '../records/accounts.ts';
import { type Amount, type Figures, known } from '../records/figures.ts';
import { type Phrase, phrase } from '../words/phrase.ts';
import { contentsOf, type Inputs } from './contents.ts';
import { followDensity, type GaugeDensity, type Measurement, startDensity } from './gauge-density.ts';
import type { Tank } from './tank.ts';
import { groupOf } from './tank-inputs.ts';
import { volumeAt } from './volume-curve.ts';

/** The terms on which a tank was last reckoned, and the last that was known of what it held. */
export interface ReckoningState {
  product?: string;
  group: Group;
  correction: Tank['correction'];
  /** A digest of the table or geometry, which a restart does not otherwise remember. */
  curve: string;
  /** One of these two, or neither. */
  entered?: { id: string; value: number; at?: number };
  gauge?: GaugeDensity;
  level: number;
  water?: number;
  temperature?: number;
  air?: number;
  volume?: number;
  /** The instrument's, at the gauge's steady density. */
  ownMass?: number;
}

const BASE_TEMPERATURE = 15;
const NONE: readonly Adjustment[] = [];

const ifAny = (value?: number) => (value === undefined ? undefined : known(value));
const held = (amount?: Amount, last?: number) => amount && (amount.value ?? last);

/**
 * Notices when a tank's product, table or density changes, and works out its last known stock the old way and the new.
 * Whatever has moved since that stock is thus reckoned the new way.
 */
export class Reckoning {
  state?: ReckoningState;

  private readonly curve: string;
  private adjustments = NONE;

  constructor(tank: Tank, saved?: ReckoningState) {
    this.state = structuredClone(saved);
    this.curve = digestOf(tank);
  }

  /** What a mass is multiplied by to take the noise and drift of a gauge's density out of it. */
  get steadying(): number {
    const gauge = this.state?.gauge;
    return gauge ? gauge.steady / gauge.value : 1;
  }

  /** Takes a poll, whose figures are on the terms of now. `sign` is that of the movement under way. */
  adjust(tank: Tank, inputs: Inputs, figures: Figures, time: number, sign: number): readonly Adjustment[] {
    const level = inputs.level.value;
    if (level === null) return NONE;
    // Without its water or its shell's temperature, a tank is still followed by its level.
    const byCurve = figures.volume?.value === null && tank.curve ? volumeAt(tank.curve, level) : undefined;
    if (figures.volume?.value === null && byCurve === undefined) return NONE;
    const group = groupOf(tank);
    const { product, correction } = tank;
    const isFirst = !this.state;
    this.state ??= { product, group, correction, curve: this.curve, level: 0 };
    const { state } = this;
    this.adjustments = NONE;
    if (state.curve !== this.curve) {
      const volume = this.volumeByNewCurve(tank, state) ?? figures.volume?.value ?? byCurve;
      const what = phrase('adjusted_table', tank.curve?.kind ?? 'instrument');
      this.restate(tank, state, 'table', what, {
        curve: this.curve,
        volume,
        ownMass: inputs.own?.mass?.value ?? undefined,
      });
    }
    const measured = measurementIn(inputs, figures, time);
    if (state.product !== product) {
      const what = phrase('adjusted_product', state.product, product);
      this.restate(tank, state, 'product', what, { product, group, correction, ...densityTerms(inputs, measured) });
    } else if (state.group !== group || state.correction !== correction) {
      this.restate(tank, state, 'correction', phrase('adjusted_correction', correction, group), { group, correction });
    }
    this.followDensity(tank, state, inputs, measured, sign);
    this.remember(state, inputs, byCurve === undefined ? figures.volume?.value : byCurve + this.beyondCurve(tank));
    return isFirst ? NONE : this.adjustments;
  }

  /** The last known volume less the curve's, which is what water and the shell make of it. */
  beyondCurve({ curve }: Tank): number {
    const { level = 0, volume } = this.state ?? {};
    const byCurve = curve && volumeAt(curve, level);
    return volume === undefined || byCurve === undefined ? 0 : volume - byCurve;
  }

  /** An input that has failed keeps its last value. */
  private remember(
    state: ReckoningState,
    { level, water, temperature, air, own }: Inputs,
    volume?: number | null,
  ): void {
    state.level = level.value ?? state.level;
    state.water = held(water, state.water);
    state.temperature = held(temperature, state.temperature);
    state.air = held(air, state.air);
    state.volume = volume ?? undefined;
    state.ownMass = own?.mass?.value ? own.mass.value * this.steadying : undefined;
  }

  private followDensity(
    tank: Tank,
    state: ReckoningState,
    inputs: Inputs,
    measured: Measurement | undefined,
    sign: number,
  ) {
    const entry = inputs.density?.entry;
    const { entered, gauge, ownMass } = state;
    if (entry) {
      if (entry.id === entered?.id) return;
      const what = phrase('adjusted_by_entry', describeValue(entry), entry.who);
      this.restate(tank, state, 'density', what, densityTerms(inputs));
    } else if (entered) {
      // With no other density to go on, the next is compared with this one.
      if (measured || ownMass)
        this.restate(tank, state, 'density', phrase('adjusted_to_gauge'), densityTerms(inputs, measured));
    } else if (measured && gauge) {
      const { steady } = gauge;
      if (!followDensity(gauge, measured, sign)) return;
      state.gauge = { ...gauge, steady };
      const what = phrase('adjusted_by_gauge', steady, gauge.steady, gauge.isAtBase);
      this.restate(tank, state, 'density', what, { gauge, ownMass: ownMass && (ownMass * gauge.steady) / steady });
    } else if (measured) state.gauge = startDensity(measured);
  }

  private restate(
    tank: Tank,
    state: ReckoningState,
    kind: Adjustment['kind'],
    what: Phrase,
    terms: Partial<ReckoningState>,
  ) {
    const [before, formerProduct] = [stockOn(tank, state), kind === 'product' ? state.product : undefined];
    Object.assign(state, terms);
    const adjustment = { kind, what, product: state.product, formerProduct, before, after: stockOn(tank, state) };
    this.adjustments = [...this.adjustments, adjustment];
  }

  private volumeByNewCurve(tank: Tank, { level, water, temperature, air }: ReckoningState): number | undefined {
    const inputs = { level: known(level), water: ifAny(water), temperature: ifAny(temperature), air: ifAny(air) };
    return tank.curve && (contentsOf(tank, inputs).volume?.value ?? volumeAt(tank.curve, level));
  }
}

function densityTerms({ density }: Inputs, measured?: Measurement): Pick<ReckoningState, 'entered' | 'gauge'> {
  const entry = density?.entry;
  return {
    entered: entry && { id: entry.id, value: entry.value, at: entry.at },
    gauge: measured && startDensity(measured),
  };
}

function measurementIn({ density }: Inputs, figures: Figures, time: number): Measurement | undefined {
  if (!density?.value || density.entry) return undefined;
  const base = figures.density_15?.value;
  const [temperature, volume] = [figures.temperature?.value ?? 0, figures.volume?.value ?? 0];
  return { value: base ?? density.value, isAtBase: Boolean(base), temperature, volume, time };
}

function stockOn(tank: Tank, state: ReckoningState): Measured {
  const { entered, gauge, level, temperature, correction, group } = state;
  const density = entered
    ? { ...known(entered.value, 'entered'), at: entered.at }
    : gauge && { ...known(gauge.steady), at: gauge.isAtBase ? BASE_TEMPERATURE : undefined };
  const { volume, volume_15, mass } = contentsOf(
    { ...tank, curve: undefined, correction, productGroup: group },
    {
      level: known(level),
      temperature: ifAny(temperature),
      density,
      own: { volume: ifAny(state.volume), mass: ifAny(state.ownMass) },
    },
  );
  return {
    volume: volume?.value ?? undefined,
    volume_15: volume_15?.value ?? undefined,
    mass: mass?.value ?? undefined,
  };
}

function digestOf({ curve, shell }: Tank): string {
  if (!curve) return '';
  const hash = createHash('sha256').update(JSON.stringify([shell?.tableTemperature, shell?.expansion]));
  if (curve.kind === 'table') hash.update(Float64Array.from(curve.levels)).update(Float64Array.from(curve.volumes));
  else hash.update(JSON.stringify(Object.entries(curve).sort()));
  return hash.digest('base64url').slice(0, 11);
}
