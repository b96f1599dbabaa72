import type { Modbus } from '../../line/modbus-device.ts';
import { baseOf, type Quantity, unitOf } from '../../records/readings.ts';
import { UsageError } from '../../words/errors.ts';
import type { Job, TableStore } from '../capabilities.ts';
import type { Modules } from './modules.ts';
import type { Pages } from './pages.ts';
import { asLive } from './parameters.ts';
import { targetOf } from './pointers.ts';
import { levelsOf, sensorName } from './sensor-types.ts';
import type { Sensor, Sensors } from './sensors.ts';
import { MOUNTING_BASE, sensorSettingsAt } from './setting-fields.ts';
import type { TypedInValues } from './typed-in.ts';

export interface Parts {
  pages: Pages;
  sensors: Sensors;
  modules: Modules;
  tables: TableStore[];
  typedIn: TypedInValues;
}

/** The values that a parameter can take, in the controller's unit, and what limits them. */
export interface Span {
  lowest: number;
  highest: number;
  because?: string;
}

const ANY = Number.POSITIVE_INFINITY;
/** Metres: the longest range that the manual names (table 19). */
const LONGEST_SENSOR = 25;
/** No liquid that these sensors gauge lies outside these, in kg/m³ and °C. */
const DENSITIES = { lowest: 300, highest: 2000 };
const TEMPERATURES = { lowest: -200, highest: 400 };
const VACUUM = -101.325;

/** Table 18: the controller counts in metres and tonnes. */
export function controllerUnit(quantity: Quantity): string | undefined {
  const unit = unitOf(quantity);
  return { mm: 'm', kg: 't' }[unit] ?? (unit || undefined);
}

/** What this controller has fitted. It takes a pointer to anything, and leaves the check to the host (section 6.5.2.5). */
export class Equipment {
  constructor(
    private readonly modbus: Modbus,
    private readonly parts: Parts,
  ) {}

  /** Throws a `UsageError` unless what the pointer names exists. Returns its sensor, if it has one. */
  async require(name: string, job: Job): Promise<Sensor | undefined> {
    const target = targetOf(name);
    if (!target) return undefined;
    const { channel, quantity } = target;
    const { pages, sensors, modules } = this.parts;
    const module = await job.hold(() => pages.onLivePage(() => modules.readOne(target.module)));
    if (!module) throw new UsageError(`${name} belongs to module ${target.module}, which is absent`);
    if (!target.isOfSensor) {
      if (baseOf(quantity) === 'relay_source' && (pointOf(quantity) - 1) % 4 >= module.relays)
        throw new UsageError(`module ${target.module} (${module.name}) has only ${module.relays} relays`);
      return undefined;
    }
    const sensor = await job.hold(() => pages.onLivePage(() => sensors.read(channel)));
    if ('absence' in sensor) throw new UsageError(`${name} belongs to sensor ${channel}, which is absent`);
    const title = `sensor ${channel} (${sensorName(sensor.type, sensor.variant)})`;
    if (asLive(quantity, sensor.type) !== quantity)
      throw new UsageError(`the gas pressure of ${title} cannot be bound; only ${channel}/hydrostatic_pressure can`);
    const lacksFloat = ['level', 'volume'].includes(baseOf(quantity)) && pointOf(quantity) > levelsOf(sensor.type);
    if (lacksFloat || !sensor.measurements.some((one) => one.quantity === quantity))
      throw new UsageError(`${title} has no ${quantity}`);
    return sensor;
  }

  async spanOf(name: string, job: Job): Promise<Span> {
    const target = targetOf(name);
    const unit = target && controllerUnit(target.quantity);
    if (target && unit === 'm') return this.levelSpan(target.channel, job);
    if (target && (unit === 'm3' || unit === 't')) {
      const rows = (await this.parts.tables[target.channel - 1]?.read(job)) ?? [];
      if (rows.length === 0) return { lowest: 0, highest: ANY };
      const full = Math.max(...rows.map(([, volume]) => volume));
      // Cold product takes more room at 15 °C than the tank has.
      const factor = unit === 't' ? DENSITIES.highest / 1000 : target.quantity === 'standard_volume' ? 1.1 : 1;
      const because = `the table of sensor ${target.channel} ends at ${full} m3`;
      return { lowest: 0, highest: factor * full, because };
    }
    const others: Record<string, Span> = {
      'kg/m3': DENSITIES,
      '°C': TEMPERATURES,
      kPa: { lowest: VACUUM, highest: ANY },
    };
    return others[unit ?? ''] ?? { lowest: -ANY, highest: ANY };
  }

  /** A level is measured down from the sensor's mounting, so it cannot pass that. */
  private async levelSpan(channel: number, job: Job): Promise<Span> {
    const registers = await job.hold(() => this.modbus.readHolding(sensorSettingsAt(channel) + MOUNTING_BASE, 2));
    const base = registers.float(0, 'high-first');
    return base > 0
      ? { lowest: 0, highest: base, because: `sensor_${channel}.mounting_base is ${base} m` }
      : { lowest: 0, highest: LONGEST_SENSOR, because: `no sensor reaches past ${LONGEST_SENSOR} m` };
  }
}

const pointOf = (quantity: Quantity) => Number(/_(\d+)$/.exec(quantity)?.[1] ?? 1);
