import { createHash } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { describeValue } from '../ledger/describe.ts';
import { type Adjustment, BOOK_MEASURES, type Group, type Measured } from '../records/accounts.ts';
import { type Amount, type Figures, known } from '../records/figures.ts';
import { type Phrase, phrase } from '../words/phrase.ts';
import { contentsOf, type Inputs, volumesOf } from './contents.ts';
import { followDensity, type GaugeDensity, type Measurement, startDensity } from './gauge-density.ts';
import { groupOf, standardOf } from './product-groups.ts';
import { volumeByLevel } from './roof.ts';
import type { Roof } from './settings.ts';
import type { Tank } from './tank.ts';
import { vapourSpace } from './vapour.ts';
import { volumeAt } from './volume-curve.ts';

/** The terms on which a tank was last reckoned, and the last that was known of what it held. */
export interface ReckoningState {
  product?: string;
  group: Group;
  correction: Tank['correction'];
  /** A digest of the table or geometry, which a restart does not otherwise remember. */
  curve: string;
  roof?: Roof;
  sediment?: number;
  /** One of these two, or neither. */
  entered?: { id: string; value: number; at?: number };
  gauge?: GaugeDensity;
  level: number;
  water?: number;
  temperature?: number;
  air?: number;
  /** With what a roof displaces, as that changes with the density. */
  volume?: number;
  vapourSpace?: number;
  vapourDensity?: number;
  /** The instrument's, at the gauge's steady density. */
  ownMass?: number;
}

const BASE_TEMPERATURE = 15;
const NONE: readonly Adjustment[] = [];

const ifAny = (value?: number) => (value === undefined ? undefined : known(value));
const held = (amount?: Amount, last?: number) => amount && (amount.value ?? last);

/**
 * Notices when a tank's product, table, roof, density or sediment changes, and works out its last known stock the old way and the new.
 * Whatever has moved since that stock is thus reckoned the new way.
 */
export class Reckoning {
  state?: ReckoningState;

  /** The tank whose table and roof were last looked at, and its curve's digest. */
  private seen?: { tank: Tank; curve: string };
  private adjustments = NONE;

  constructor(saved?: ReckoningState) {
    this.state = structuredClone(saved);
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
    const isUnseen = !this.seen || this.seen.tank.curve !== tank.curve || this.seen.tank.roof !== tank.roof;
    if (!this.seen || isUnseen) this.seen = { tank, curve: digestOf(tank) };
    const { curve } = this.seen;
    this.state ??= { product, group, correction, curve, roof: tank.roof, level: 0 };
    const { state } = this;
    this.adjustments = NONE;
    const liquid = figures.volume?.value == null ? undefined : figures.volume.value + (figures.roof_volume?.value ?? 0);
    if (state.curve !== curve) {
      this.restate(tank, state, 'table', describeCurve(tank), {
        curve,
        roof: tank.roof,
        volume: this.volumeByNewCurve(tank, state) ?? liquid ?? byCurve,
        vapourSpace: tank.vapour ? vapourSpace(tank, state.level) : undefined,
        ownMass: inputs.own?.mass?.value ?? undefined,
      });
    } else if (isUnseen && !isDeepStrictEqual(state.roof, tank.roof))
      this.restate(tank, state, 'table', phrase('adjusted_roof'), { roof: tank.roof });
    const sediment = inputs.sediment?.value ?? undefined;
    const measured = measurementIn(inputs, figures, time);
    if (state.product !== product) {
      const what = phrase('adjusted_product', state.product, product);
      this.restate(tank, state, 'product', what, {
        product,
        group,
        correction,
        sediment,
        ...densityTerms(inputs, measured),
      });
    } else if (state.group !== group || state.correction !== correction) {
      this.restate(tank, state, 'correction', phrase('adjusted_correction', standardOf(tank) ?? correction, group), {
        group,
        correction,
      });
    }
    this.followDensity(tank, state, inputs, measured, sign);
    if (sediment !== undefined && state.sediment !== undefined && sediment !== state.sediment)
      this.restate(tank, state, 'sediment', phrase('adjusted_sediment', state.sediment, sediment), { sediment });
    state.sediment = sediment;
    state.vapourSpace = tank.vapour ? vapourSpace(tank, level) : undefined;
    this.remember(state, inputs, byCurve === undefined ? liquid : byCurve + this.beyondCurve(tank));
    return isFirst ? NONE : this.adjustments;
  }

  /** The last known volume less what its level alone tells. */
  beyondLevel(tank: Tank): number {
    const volume = this.state && stockOn(tank, this.state).volume;
    const byLevel = this.state && volumeByLevel(tank, this.state.level);
    return volume === undefined || byLevel === undefined ? 0 : volume - byLevel;
  }

  /** The last known volume less the curve's, which is what water and the shell make of it. */
  private beyondCurve({ curve }: Tank): number {
    const { level = 0, volume } = this.state ?? {};
    const byCurve = curve && volumeAt(curve, level);
    return volume === undefined || byCurve === undefined ? 0 : volume - byCurve;
  }

  /** An input that has failed keeps its last value. */
  private remember(
    state: ReckoningState,
    { level, water, temperature, air, vapourDensity, own }: Inputs,
    volume?: number,
  ): void {
    state.level = level.value ?? state.level;
    state.water = held(water, state.water);
    state.temperature = held(temperature, state.temperature);
    state.air = held(air, state.air);
    state.vapourDensity = vapourDensity?.value ?? undefined;
    state.volume = volume;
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
    return tank.curve && (volumesOf(tank, inputs).volume?.value ?? volumeAt(tank.curve, level));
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
  const { entered, gauge, level, temperature, correction, group, roof } = state;
  const density = entered
    ? { ...known(entered.value, 'entered'), at: entered.at }
    : gauge && { ...known(gauge.steady), at: gauge.isAtBase ? BASE_TEMPERATURE : undefined };
  const figures = contentsOf(
    { ...tank, curve: state.ownMass === undefined ? tank.curve : undefined, correction, productGroup: group, roof },
    {
      level: known(level),
      temperature: ifAny(temperature),
      density,
      sediment: ifAny(state.sediment),
      vapourDensity: ifAny(state.vapourDensity),
      own: { mass: ifAny(state.ownMass) },
    },
    { volume: ifAny(state.volume), vapourSpace: ifAny(state.vapourSpace) },
  );
  return Object.fromEntries(BOOK_MEASURES.map((measure) => [measure, figures[measure]?.value ?? undefined]));
}

function describeCurve({ curve, tableInForce: table }: Tank): Phrase {
  return table
    ? phrase('adjusted_dated_table', table.name, table.firstDay)
    : phrase('adjusted_table', curve?.kind ?? 'instrument');
}

function digestOf({ curve, shell }: Tank): string {
  if (!curve) return '';
  const hash = createHash('sha256').update(JSON.stringify([shell?.tableTemperature, shell?.expansion]));
  if (curve.kind === 'table') hash.update(Float64Array.from(curve.levels)).update(Float64Array.from(curve.volumes));
  else hash.update(JSON.stringify(Object.entries(curve).sort()));
  return hash.digest('base64url').slice(0, 11);
}
