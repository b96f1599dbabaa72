import type { Ledger } from '../ledger/ledger.ts';
import { type Amount, causeIn, doubted, unknown } from '../records/figures.ts';
import { InputMap } from '../records/input-map.ts';
import type { Input, Quantity } from '../records/readings.ts';
import { inputKey, points, type Reading, tidy, unitOf } from '../records/readings.ts';
import { inEnglish, type Phrase, phrase } from '../words/phrase.ts';
import { type Inputs, meanTemperature } from './contents.ts';
import { enteredAmount } from './entered.ts';
import { patienceFor } from './patience.ts';
import { ENTERED, type Source } from './settings.ts';
import type { Tank } from './tank.ts';
import type { Equipment } from './tank-inputs.ts';
import { INPUT_QUANTITIES, type InputName, readingFor, sourceOf } from './tank-inputs.ts';

/** A panel meter names its own unit. These are the ones that can stand for ours, and by what factor. */
const METER_UNITS: Record<string, Record<string, number>> = {
  mm: { мм: 1, cm: 10, см: 10, m: 1000, м: 1000 },
  '°C': { C: 1, С: 1, '°С': 1 },
  'kg/m3': { 'кг/м3': 1 },
};
/** Point sensors are read on a slower period than the level. */
const POINTS_STALE_AFTER = 5 * 60_000;
const POINT_HEIGHTS = points('temperature_height', 32);

/** The latest of every reading and entered value, from which each tank's inputs are gathered. */
export class LatestValues {
  private readonly readings = new InputMap<Reading>();
  private readonly periods: Map<string, number>;

  constructor(
    { buses }: Equipment,
    private readonly ledger: Ledger,
  ) {
    this.periods = new Map(buses.flatMap(({ devices }) => devices.map(({ id, every }) => [id, every])));
  }

  observe(reading: Reading): void {
    this.readings.set(reading, reading);
  }

  all(): Reading[] {
    return this.readings.values();
  }

  inherit(earlier: LatestValues): void {
    for (const reading of earlier.readings.values()) this.observe(reading);
  }

  /** Undefined unless the latest reading was usable, and near enough to `time` to stand for it. */
  valueAt(input: Input, time: number): number | undefined {
    const reading = this.readings.get(input);
    return reading && !this.isStale(reading, time) ? (reading.value ?? undefined) : undefined;
  }

  /** The latest point temperatures of a tank, from the bottom, for which its gauge or its configuration gives a height. */
  profile(tank: Tank, time: number) {
    const source = tank.inputs.temperature ?? tank.source;
    return typeof source === 'object'
      ? this.points(tank, source, time).sort((one, other) => one.height - other.height)
      : [];
  }

  /** The inputs as they stand at `time`, which is that of the level. An entered density is not yet among them. */
  inputsOf(tank: Tank, time: number): Inputs {
    const level = this.input(tank, 'level', time) ?? unknown(phrase('about', nameOf('level'), phrase('not_read_yet')));
    const water = this.input(tank, 'water', time);
    const thermometers = tank.thermometers && (tank.inputs.temperature ?? tank.source);
    const own = (quantity: Quantity) => this.fromGauge(tank, quantity, time);
    return {
      level,
      water,
      temperature:
        typeof thermometers === 'object'
          ? meanTemperature(this.points(tank, thermometers, time), level, water)
          : this.input(tank, 'temperature', time),
      density: this.input(tank, 'density', time),
      air: this.input(tank, 'air', time),
      vapourDensity: tank.vapour ? own('vapour_density') : undefined,
      own: tank.curve ? undefined : { volume: own('volume'), mass: own('mass'), capacity: own('capacity') },
    };
  }

  private input(tank: Tank, name: InputName, time: number): Amount | undefined {
    if (sourceOf(tank, name) === ENTERED) return this.entered(tank, name, time);
    const configured = readingFor(tank, name);
    if (!configured) return name === 'air' ? undefined : this.fromGauge(tank, INPUT_QUANTITIES[name], time);
    const amount = this.borrowed(configured, nameOf(name), time, unitOf(INPUT_QUANTITIES[name]));
    if (amount) return amount;
    const key = inputKey(configured);
    return unknown(phrase('about', nameOf(name), phrase('input_unread', key)), key);
  }

  /** What came in the same reply as the level. A sensor that is switched off is thus simply absent. */
  fromGauge({ source }: Tank, quantity: Quantity, time: number): Amount | undefined {
    if (typeof source !== 'object') return undefined;
    const reading = this.readings.get({ device: source.device, channel: source.channel, quantity });
    return reading?.time === time ? amountOf(reading, phrase('quantity', quantity)) : undefined;
  }

  private borrowed(input: Input, name: Phrase, time: number, unit: string, leastPatience = 0): Amount | undefined {
    const reading = this.readings.get(input);
    if (!reading) return undefined;
    const amount = amountOf(reading, name);
    const factor = reading.unit === unit || reading.unit === '' ? 1 : METER_UNITS[unit]?.[reading.unit];
    if (factor === undefined)
      return unknown(
        phrase('about', name, phrase('wrong_unit', input.device, reading.unit, phrase('unit', unit))),
        inputKey(input),
      );
    if (amount.value !== null && factor !== 1) amount.value = tidy(amount.value * factor);
    if (!this.isStale(reading, time, leastPatience)) return amount;
    const key = inputKey(input);
    return doubted(amount, phrase('about', name, phrase('input_stale', key)), key);
  }

  private isStale({ device, time: readAt, every }: Reading, time: number, leastPatience = 0): boolean {
    return Math.abs(time - readAt) > Math.max(leastPatience, patienceFor(every ?? this.periods.get(device) ?? 0));
  }

  private entered(tank: Tank, name: InputName, time: number): Amount | undefined {
    // Whether a density still holds depends on the product.
    if (name === 'density') return undefined;
    const entry = this.ledger.of('value', tank.id).findLast(({ input }) => input === name);
    return entry ? enteredAmount(entry, tank, time) : unknown(phrase('about', nameOf(name), phrase('none_entered')));
  }

  private points({ thermometers }: Tank, { device, channel }: Source, time: number) {
    const heights = Array.isArray(thermometers)
      ? thermometers
      : POINT_HEIGHTS.map((quantity) => this.readings.get({ device, channel, quantity })?.value);
    return heights.flatMap((height, index) => {
      if (typeof height !== 'number') return [];
      const input = { device, channel, quantity: `temperature_${index + 1}` };
      const name = phrase('quantity', `thermometer_${index + 1}`);
      const temperature = this.borrowed(input, name, time, '°C', POINTS_STALE_AFTER);
      return [
        { height, temperature: temperature ?? unknown(phrase('about', name, phrase('not_read_yet')), inputKey(input)) },
      ];
    });
  }
}

const nameOf = (input: InputName) => phrase('quantity', input);

/** A reading as the input that is called `name`. */
export function amountOf(reading: Reading, name: Phrase): Amount {
  const { value, quality } = reading;
  const own = causeIn(reading);
  if (!own) return { value, quality };
  const cause = phrase('about', name, own);
  return { value, quality, reason: inEnglish(cause), cause, origin: inputKey(reading) };
}
