/** What is in a tank, from one set of inputs. docs/inventory.md has the formulas. */

import type { ValueEntry } from '../ledger/entries.ts';
import { type Amount, derive, doubted, type Figures, known, unknown } from '../records/figures.ts';
import { phrase } from '../words/phrase.ts';
import { correct, type Densities, shellFactor } from './correction/correction.ts';
import { groupOf } from './product-groups.ts';
import { roofVolumeOf } from './roof.ts';
import type { Tank } from './tank.ts';
import { estimatedVapourDensity, vapourSpace } from './vapour.ts';
import { type Curve, levelRange, volumeAt } from './volume-curve.ts';

/** An input that the tank does not have is left out; one that it has but cannot read is bad. */
export interface Inputs {
  level: Amount;
  water?: Amount;
  temperature?: Amount;
  air?: Amount;
  /** Without `at`, it was measured at the product's own temperature. */
  density?: Amount & { at?: number; entry?: ValueEntry };
  /** Sediment and water, in per cent of the mass. */
  sediment?: Amount;
  /** As a gauge measures it. */
  vapourDensity?: Amount;
  /** The instrument's own figures, for a tank with no table or geometry. */
  own?: { volume?: Amount; mass?: Amount; capacity?: Amount };
}

const NO_TEMPERATURE = unknown(phrase('no_temperature'));

/** kg/m³ that the air bears of whatever is weighed in it. */
const BUOYANCY = 1.1;
/** °C. Within this of the temperature at which it holds, a density that cannot be corrected is out by under 0.25 %. */
const SAME_TEMPERATURE = 2;

/** What the level tells, before any density counts. `volume` still includes what a roof displaces. */
type Volumes = Figures & { vapourSpace?: Amount };

export function contentsOf(tank: Tank, inputs: Inputs, volumes: Volumes = volumesOf(tank, inputs)): Figures {
  const { level, water, temperature, sediment, own } = inputs;
  const { total_volume, water_volume, volume: liquid, room, percent_full } = volumes;
  const { density, density_15, density_20 } = densitiesOf(tank, inputs);
  const roof_volume = roofVolumeOf(tank, level, density);
  const volume =
    liquid && roof_volume ? derive([roof_volume, liquid], (roof, m3) => Math.max(0, m3 - roof), liquid.basis) : liquid;
  const atBase = (base?: Amount) =>
    volume && density && base && derive([volume, density, base], (m3, now, then) => (m3 * now) / then, volume.basis);
  const hasOtherDensity = tank.inputs.density || inputs.density?.basis === 'entered';
  const ownMass = tank.curve || tank.tableFault || hasOtherDensity ? undefined : own?.mass;
  const mass = ownMass
    ? derive([ownMass], Number, 'instrument')
    : volume && density && derive([volume, density], (m3, kgPerM3) => m3 * kgPerM3, volume.basis);
  const volume_15 = atBase(density_15);
  const buoyed = tank.weightInAir ? (volume_15 ?? volume) : undefined;
  const vapour_mass = volumes.vapourSpace && vapourMassOf(tank, volumes.vapourSpace, inputs, density_15);
  return {
    level,
    water_level: water,
    temperature,
    density,
    density_15,
    density_20,
    total_volume,
    water_volume,
    roof_volume,
    volume,
    room,
    percent_full,
    volume_15,
    volume_20: atBase(density_20),
    mass,
    sediment,
    net_mass: mass && sediment && derive([mass, sediment], (kg, percent) => kg * (1 - percent / 100), mass.basis),
    mass_in_air: mass && buoyed && derive([mass, buoyed], (kg, m3) => kg - BUOYANCY * m3, mass.basis),
    vapour_mass,
    total_mass: mass && vapour_mass && derive([mass, vapour_mass], (kg, vapour) => kg + vapour, mass.basis),
  };
}

function vapourMassOf(tank: Tank, space: Amount, inputs: Inputs, density15?: Amount): Amount | undefined {
  if (groupOf(tank) !== 'lpg') return undefined;
  const { vapourDensity: measured, temperature } = inputs;
  // A gauge that shows none has not worked it out.
  const density = measured?.value ? measured : estimatedVapourDensity(density15, temperature);
  return derive([space, density], (m3, kgPerM3) => m3 * kgPerM3, space.basis);
}

/** Whether a volume is unknown only because the tank is emptier than its table's first row. */
export function isBelowCurve({ cause }: Amount): boolean {
  const [of, mm, , lowest] = cause?.code === 'outside_curve' ? cause.values : [];
  return of === 'level' && Number(mm) < Number(lowest);
}

export function volumesOf(tank: Tank, inputs: Inputs): Volumes {
  if (tank.curve) return volumesByCurve(tank, tank.curve, inputs);
  if (!tank.tableFault) return volumesByInstrument(tank, inputs);
  // The instrument's own volume is not the one that the limits were set for.
  const none: Amount = { ...unknown(tank.tableFault), basis: 'table' };
  const [water_volume, vapourSpace] = [inputs.water && none, tank.vapour ? none : undefined];
  return { total_volume: none, water_volume, volume: none, room: none, percent_full: none, vapourSpace };
}

function volumesByCurve(
  tank: Tank,
  curve: Curve,
  { level, water, temperature = NO_TEMPERATURE, air }: Inputs,
): Volumes {
  const basis = curve.kind === 'table' ? 'table' : 'geometry';
  const [lowest, highest] = levelRange(curve);
  const { shell, tableDoubt } = tank;
  const expansion = shell
    ? derive([temperature, air ?? temperature], (liquid, outside) => shellFactor({ liquid, air: outside, ...shell }))
    : known(1);
  const scale = tableDoubt ? doubted(expansion, tableDoubt) : expansion;
  const scaled = (of: 'level' | 'water', height: Amount, lookUp: (mm: number) => number | undefined) =>
    derive(
      [derive([height], (mm) => lookUp(mm) ?? phrase('outside_curve', of, mm, basis, lowest, highest)), scale],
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
  const space = tank.vapour ? scaled('level', level, (mm) => vapourSpace(tank, mm)) : undefined;
  return { total_volume: total, water_volume: waterVolume, volume: product, room, percent_full, vapourSpace: space };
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
  if (!temperature)
    return {
      density: at === undefined ? density : doubted(density, phrase('uncorrected_density', at)),
    };
  if (group === 'water' || group === 'other') {
    const holds = at === undefined || Math.abs((temperature.value ?? Number.NaN) - at) <= SAME_TEMPERATURE;
    return { density: holds ? density : doubted(density, phrase('density_not_correctable', at)) };
  }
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
