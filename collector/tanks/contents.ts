/** What is in a tank, from one set of inputs. docs/inventory.md has the formulas. */

import type { ValueEntry } from '../ledger/entries.ts';
import { type Amount, derive, doubted, type Figures, known, unknown } from '../records/figures.ts';
import { phrase } from '../words/phrase.ts';
import { correct, type Densities, shellFactor } from './correction/correction.ts';
import type { Tank } from './tank.ts';
import { groupOf, isCorrectable } from './tank-inputs.ts';
import { type Curve, levelRange, volumeAt } from './volume-curve.ts';

/** An input that the tank does not have is left out; one that it has but cannot read is bad. */
export interface Inputs {
  level: Amount;
  water?: Amount;
  temperature?: Amount;
  air?: Amount;
  /** Without `at`, it was measured at the product's own temperature. */
  density?: Amount & { at?: number; entry?: ValueEntry };
  /** The instrument's own figures, for a tank with no table or geometry. */
  own?: { volume?: Amount; mass?: Amount; capacity?: Amount };
}

const NO_TEMPERATURE = unknown(phrase('no_temperature'));

export function contentsOf(tank: Tank, inputs: Inputs): Figures {
  const { level, water, temperature, own } = inputs;
  const { total_volume, water_volume, volume, room, percent_full } = volumesOf(tank, inputs);
  const { density, density_15, density_20 } = densitiesOf(tank, inputs);
  const atBase = (base?: Amount) =>
    volume && density && base && derive([volume, density, base], (m3, now, then) => (m3 * now) / then, volume.basis);
  const hasOtherDensity = tank.inputs.density || inputs.density?.basis === 'entered';
  const ownMass = tank.curve || tank.tableFault || hasOtherDensity ? undefined : own?.mass;
  return {
    level,
    water_level: water,
    temperature,
    density,
    density_15,
    density_20,
    total_volume,
    water_volume,
    volume,
    room,
    percent_full,
    volume_15: atBase(density_15),
    volume_20: atBase(density_20),
    mass: ownMass
      ? derive([ownMass], Number, 'instrument')
      : volume && density && derive([volume, density], (m3, kgPerM3) => m3 * kgPerM3, volume.basis),
  };
}

/** Whether a volume is unknown only because the tank is emptier than its table's first row. */
export function isBelowCurve({ cause }: Amount): boolean {
  const [of, mm, , lowest] = cause?.code === 'outside_curve' ? cause.values : [];
  return of === 'level' && Number(mm) < Number(lowest);
}

function volumesOf(tank: Tank, inputs: Inputs): Figures {
  if (tank.curve) return volumesByCurve(tank, tank.curve, inputs);
  if (!tank.tableFault) return volumesByInstrument(tank, inputs);
  // The instrument's own volume is not the one that the limits were set for.
  const none: Amount = { ...unknown(tank.tableFault), basis: 'table' };
  return { total_volume: none, water_volume: inputs.water && none, volume: none, room: none, percent_full: none };
}

function volumesByCurve(
  tank: Tank,
  curve: Curve,
  { level, water, temperature = NO_TEMPERATURE, air }: Inputs,
): Figures {
  const basis = curve.kind === 'table' ? 'table' : 'geometry';
  const [lowest, highest] = levelRange(curve);
  const { shell } = tank;
  const expansion = shell
    ? derive([temperature, air ?? temperature], (liquid, outside) => shellFactor({ liquid, air: outside, ...shell }))
    : known(1);
  const scaled = (of: 'level' | 'water', height: Amount, lookUp: (mm: number) => number | undefined) =>
    derive(
      [derive([height], (mm) => lookUp(mm) ?? phrase('outside_curve', of, mm, basis, lowest, highest)), expansion],
      (m3, factor) => m3 * factor,
      basis,
    );

  const total = scaled('level', level, (mm) => volumeAt(curve, mm));
  // Tables often start at 1 cm, and a trace of water under that must not make the product's volume unknown.
  const isTrace = water?.value != null && water.value > 0 && water.value < lowest;
  const ofWater = (mm: number) =>
    mm <= 0 ? 0 : isTrace ? ((volumeAt(curve, lowest) ?? 0) * mm) / lowest : volumeAt(curve, mm);
  const waterVolume = water && scaled('water', isTrace ? doubted(water, phrase('water_trace')) : water, ofWater);
  const product = derive(
    [total, waterVolume ?? known(0)],
    (all, below) => (below <= all ? all - below : phrase('water_above_level')),
    basis,
  );
  const { room, percent_full } = fullness(total, known(tank.capacity ?? volumeAt(curve, highest) ?? 0));
  return { total_volume: total, water_volume: waterVolume, volume: product, room, percent_full };
}

function volumesByInstrument(tank: Tank, { level, own }: Inputs): Figures {
  if (!own?.volume) return {};
  // An instrument may go on showing its last volume after it has lost the level.
  const volume = derive([own.volume, level], (m3) => m3, 'instrument');
  const capacity = tank.capacity === undefined ? own.capacity : known(tank.capacity);
  return { volume, ...(capacity && fullness(volume, capacity)) };
}

function fullness(filled: Amount, capacity: Amount): Figures {
  const share = (compute: (m3: number, most: number) => number) =>
    derive([filled, capacity], (m3, most) => (most > 0 ? compute(m3, most) : phrase('no_capacity')), filled.basis);
  return { room: share((m3, most) => most - m3), percent_full: share((m3, most) => (100 * m3) / most) };
}

function densitiesOf(tank: Tank, { density, temperature }: Inputs): Figures {
  if (!density) return {};
  const { at } = density;
  const group = groupOf(tank);
  if (!isCorrectable(group)) return { density };
  if (!temperature)
    return {
      density: at === undefined ? density : doubted(density, phrase('uncorrected_density', at)),
    };
  let corrected: ReturnType<typeof correct> | undefined;
  const pick = (which: keyof Densities) =>
    derive(
      [density, temperature],
      (kgPerM3, celsius) => {
        corrected ??= correct({
          standard: tank.correction,
          group,
          density: kgPerM3,
          densityTemperature: at ?? celsius,
          temperature: celsius,
        });
        return 'outOfRange' in corrected ? corrected.outOfRange : corrected[which];
      },
      density.basis,
    );
  return {
    density: at === undefined ? density : pick('density'),
    density_15: pick('density15'),
    density_20: pick('density20'),
  };
}

/** The mean of the thermometers that stand in the product: above the water, and not above the level. */
export function meanTemperature(
  points: { height: number; temperature: Amount }[],
  level: Amount,
  water?: Amount,
): Amount {
  if (level.value === null) return { ...level, basis: 'points' };
  const { value: top } = level;
  const submerged = points
    .filter(({ height }) => height <= top && height >= (water?.value ?? 0))
    .map(({ temperature }) => temperature);
  const working = submerged.filter(({ value }) => value !== null);
  if (working.length === 0)
    return { ...(submerged[0] ?? unknown(phrase('no_thermometer_submerged'))), basis: 'points' };
  const mean = derive(working, (...values) => values.reduce((sum, value) => sum + value) / values.length, 'points');
  const failed = submerged.find(({ value }) => value === null);
  return failed ? doubted(mean, phrase('thermometer_failed'), failed.origin) : mean;
}
