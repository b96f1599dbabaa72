/**
 * With no thermometer or densitometer bound to a level sensor, or one that has failed, the controller puts a constant
 * from its settings in that one's place, and diagnoses it as sound (sections 3 and 6.5.2.3).
 */
import { LineFault } from '../../line/faults.ts';
import type { Registers } from '../../line/registers.ts';
import { baseOf, type Measurement, type Quantity, uncertain, type Verdict } from '../../records/readings.ts';
import { phrase } from '../../words/phrase.ts';
import type { InstrumentContext } from '../driver.ts';
import { parameterIn } from './parameters.ts';
import { isDensitometer, isDuu6, takesSources } from './sensor-types.ts';
import type { Sensor, Sensors } from './sensors.ts';
import { OF_SOURCES, sensorSettingsAt } from './setting-fields.ts';

const FROM_DENSITY: Quantity[] = ['density', 'standard_density', 'standard_volume', 'mass', 'net_mass'];
const FROM_TEMPERATURE: Quantity[] = ['temperature', ...FROM_DENSITY];
const TYPED_TEMPERATURE = uncertain(phrase('gamma_typed_temperature'));
const TYPED_DENSITY = uncertain(phrase('gamma_typed_density'));
const SOURCES_UNREAD = uncertain(phrase('gamma_sources_unread'));

/** How long settings, and another sensor's values, are relied on. A value that equals its constant is looked at closely. */
const RELIED_ON_FOR = { settings: 30_000, sensor: 10_000 };
/** In °C or kg/m³: how near a sensor's own value must be to vouch for one that was taken from it. */
const AGREES_WITHIN = 0.5;

const valueIn = (sensor: Sensor | undefined, quantity: string) =>
  sensor?.measurements.find((one) => one.quantity === quantity)?.value ?? undefined;

const thermometersOf = (sensor?: Sensor) =>
  sensor?.measurements.flatMap(({ quantity, value }) =>
    quantity !== 'temperature' && baseOf(quantity) === 'temperature' && value !== null ? [value] : [],
  ) ?? [];

/** A mean of some of the values would lie among them. */
const liesAmong = (value: number, values: number[]) =>
  value >= Math.min(...values) - AGREES_WITHIN && value <= Math.max(...values) + AGREES_WITHIN;

const isDeepEnough = (sensor: Sensor, leastLevel: number) =>
  leastLevel <= 0 || (valueIn(sensor, 'level') ?? 0) >= leastLevel;

/** Makes uncertain what rests on a typed-in temperature or density. */
export class TypedInValues {
  private readonly settings = new Map<number, { at: number; value: Registers }>();
  private readonly recent = new Map<number, { at: number; value: Sensor | undefined }>();

  constructor(
    private readonly context: InstrumentContext,
    private readonly sensors: Sensors,
  ) {}

  async judge(channel: number, sensor: Sensor): Promise<Measurement[]> {
    const isAtStake = ({ quantity, quality }: Measurement) => quality === 'good' && FROM_TEMPERATURE.includes(quantity);
    const doubt = (quantities: Quantity[], verdict: Verdict) =>
      sensor.measurements.map((one) =>
        isAtStake(one) && quantities.includes(one.quantity) ? { ...one, ...verdict } : one,
      );
    this.recent.set(channel, { at: this.context.clock.now(), value: sensor });
    if (isDuu6(sensor.type) && !isDeepEnough(sensor, sensor.leastLevel)) return doubt(FROM_DENSITY, TYPED_DENSITY);
    if (!takesSources(sensor.type) || !sensor.measurements.some(isAtStake)) return sensor.measurements;
    try {
      const settings = await this.remembered(this.settings, channel, RELIED_ON_FOR.settings, () =>
        this.context.modbus.readHolding(sensorSettingsAt(channel) + OF_SOURCES.start, OF_SOURCES.count),
      );
      if (!(await this.isTemperatureMeasured(sensor, settings))) return doubt(FROM_TEMPERATURE, TYPED_TEMPERATURE);
      if (!(await this.isDensityMeasured(sensor, settings))) return doubt(FROM_DENSITY, TYPED_DENSITY);
      return sensor.measurements;
    } catch (error) {
      // The level is in hand, and must not be lost to this.
      if (error instanceof LineFault) return doubt(FROM_TEMPERATURE, SOURCES_UNREAD);
      throw error;
    }
  }

  /** Has the sensor's settings read again at the next poll. */
  forget(channel: number): void {
    this.settings.delete(channel);
  }

  private async isTemperatureMeasured(sensor: Sensor, settings: Registers): Promise<boolean> {
    const temperature = valueIn(sensor, 'temperature');
    const bound = await this.sourceAt(settings, OF_SOURCES.temperatureSource);
    const thermometers = thermometersOf(bound ? bound.sensor : sensor);
    const isVouchedFor = temperature === undefined ? thermometers.length > 0 : liesAmong(temperature, thermometers);
    // The manual does not say whether the sensor's own thermometer stands in, so its value must show that.
    if (!bound) return isVouchedFor;
    return bound.isWorking && (isVouchedFor || temperature !== floatIn(settings, OF_SOURCES.temperature));
  }

  private async isDensityMeasured(sensor: Sensor, settings: Registers): Promise<boolean> {
    const bound = await this.sourceAt(settings, OF_SOURCES.densitySource);
    const source = bound?.isWorking ? bound.sensor : undefined;
    if (!source || !isDensitometer(source.type)) return false;
    if (isDuu6(source.type) && !isDeepEnough(source, source.leastLevel)) return false;
    if (!isDeepEnough(sensor, 1000 * floatIn(settings, OF_SOURCES.leastLevel))) return false;
    const constant = floatIn(settings, OF_SOURCES.standardDensity);
    return (
      valueIn(sensor, 'standard_density') !== constant ||
      liesAmong(constant, [valueIn(source, 'standard_density') ?? Number.NaN])
    );
  }

  private async sourceAt(settings: Registers, register: number) {
    const parameter = parameterIn(settings.bytes.subarray(2 * (register - OF_SOURCES.start)));
    if (!parameter) return undefined;
    const sensor = await this.remembered(this.recent, parameter.channel, RELIED_ON_FOR.sensor, async () => {
      const read = await this.sensors.read(parameter.channel);
      return 'absence' in read ? undefined : read;
    });
    return { sensor, isWorking: valueIn(sensor, parameter.quantity) !== undefined };
  }

  private async remembered<T>(
    memory: Map<number, { at: number; value: T }>,
    channel: number,
    lasts: number,
    read: () => Promise<T>,
  ) {
    const at = this.context.clock.now();
    const known = memory.get(channel);
    if (known && at - known.at < lasts) return known.value;
    const value = await read();
    memory.set(channel, { at, value });
    return value;
  }
}

const floatIn = (settings: Registers, register: number) => settings.float(register - OF_SOURCES.start, 'high-first');
