import { unlessRefused } from '../../line/faults.ts';
import type { Modbus } from '../../line/modbus-device.ts';
import type { Registers } from '../../line/registers.ts';
import {
  bad,
  GOOD,
  type Measurement,
  measure,
  type Quantity,
  seriesOf,
  uncertain,
  type Verdict,
} from '../../records/readings.ts';
import { phrase } from '../../words/phrase.ts';
import { choice, float, signedWord, unsigned } from '../codecs.ts';
import { type Instrument, numbered } from '../driver.ts';
import { type Field, registerBlock, settingsIn } from '../settings.ts';
import { type Errors, gaugeMeasurements, judgeErrors, OWN_ERRORS, type VolumeUnit } from './gauge.ts';

interface RegisterMap {
  count: number;
  errors(registers: Registers): Errors;
}

/** Tables Ж.1 and К.1: both error codes share register 0. */
const SHARED_ERRORS: RegisterMap = {
  count: 13,
  errors: (registers) => ({ own: registers.low(0), gauge: registers.high(0) }),
};
/** Table Л.1: the gauge's code takes all of register 0. */
const SEPARATE_ERRORS: RegisterMap = {
  count: 14,
  errors: (registers) => ({ own: registers.word(13), gauge: registers.word(0) }),
};

export const WITH_THERMOMETERS = 'bars-351m-temp';
export const FIRMWARES = {
  'bars-341': SHARED_ERRORS,
  'bars-322': SHARED_ERRORS,
  'bars-351': SHARED_ERRORS,
  'bars-351m': SEPARATE_ERRORS,
  // Table Н.1 lists 33 registers for its 32 thermometers; the last is left unread.
  [WITH_THERMOMETERS]: { ...SEPARATE_ERRORS, count: 66 },
};
export type Firmware = keyof typeof FIRMWARES;

export const MOST_THERMOMETERS = 32;
const THERMOMETERS_FITTED = 33;
/** The manual names no marker for a failed thermometer, so anything that a digital one cannot measure counts as one. */
const CREDIBLE_TEMPERATURES = { lowest: -60, highest: 150 };

/** Table Н.1. Modbus can write nothing, and shows no other settings. */
const THERMOMETER_SETTINGS: Field[] = [
  [14, 'temperature_at_lowest_current', signedWord(10), '°C'],
  [15, 'temperature_at_20mA', signedWord(10), '°C'],
  [16, 'relay_4.on_temperature', signedWord(10), '°C'],
  [17, 'relay_4.off_temperature', signedWord(10), '°C'],
  [18, 'density_mode', { size: 2, decode: (bytes) => (bytes.readUInt16BE() === 1 ? 'constant' : 'table') }],
  [23, 'thermometer_spacing', float('high-first'), 'mm'],
  [25, 'thermometer_clearance', float('high-first'), 'mm'],
  [30, 'temperature_shown', choice(2, { 1: 'highest', 2: 'lowest', 3: 'mean', 4: 'one-thermometer' })],
  [31, 'thermometer_shown', unsigned(2)],
  [THERMOMETERS_FITTED, 'thermometers', unsigned(2)],
];

export function overModbus(modbus: Modbus, firmware: Firmware, volumeUnit?: VolumeUnit): Instrument {
  const read = () => modbus.readInput(0, FIRMWARES[firmware].count);
  const run = async () => decode(await read(), firmware, volumeUnit);
  const settings = { prefix: '', read: async () => settingsIn(registerBlock(await read(), 0), THERMOMETER_SETTINGS) };
  return {
    reads: () => [{ name: 'gauge', expects: [seriesOf(1, 'level')], run }],
    settings: firmware === WITH_THERMOMETERS ? [settings] : undefined,
  };
}

/** Table Е.7: input registers 0 to 999, and nothing else. Only the map with thermometers can be told from the others. */
export async function recogniseOverModbus(modbus: Modbus): Promise<{ firmware: string } | undefined> {
  const registers = await modbus.readInput(0, THERMOMETERS_FITTED + 1);
  await modbus.readInput(999, 1);
  if ((await unlessRefused(modbus.readInput(1000, 1))) || (await unlessRefused(modbus.readHolding(0, 1))))
    return undefined;
  const hasError = [registers.low(0), registers.word(13)].some((code) => code in OWN_ERRORS);
  const span = registers.float(1, 'high-first') + registers.float(5, 'high-first');
  if (!hasError && !(span >= 100 && span <= 100_000)) return undefined;
  const fitted = registers.word(THERMOMETERS_FITTED);
  return { firmware: fitted > 0 && fitted <= MOST_THERMOMETERS ? WITH_THERMOMETERS : 'unknown' };
}

function decode(registers: Registers, firmware: Firmware, volumeUnit?: VolumeUnit): Measurement[] {
  const errors = FIRMWARES[firmware].errors(registers);
  const floatAt = (offset: number) => registers.float(offset, 'high-first');
  const relays = numbered(4).map((relay) => registers.word(8 + relay));
  const measurements = gaugeMeasurements(
    { level: floatAt(5), ullage: floatAt(1), volume: floatAt(7), relays, errors },
    volumeUnit,
  );
  if (firmware !== WITH_THERMOMETERS) return measurements;
  const ofMass = errors.own === 0 ? uncertain(phrase('uvp_mass_from_entered_density')) : judgeErrors(errors);
  return [
    ...measurements,
    measure(1, 'density', floatAt(19), uncertain(phrase('uvp_density_entered'))),
    ...(volumeUnit === 'm3' ? [measure(1, 'mass', floatAt(21), ofMass)] : []),
    ...decodeThermometers(registers, errors.own),
  ];
}

function decodeThermometers(registers: Registers, ownError: number): Measurement[] {
  const fitted = Math.min(registers.word(THERMOMETERS_FITTED), MOST_THERMOMETERS);
  if (fitted === 0) return [];
  // The code does not say which of the two transducers failed.
  const ofPoints = ownError === 0 ? GOOD : uncertain(phrase('uvp_reports_error', ownError));
  const ofProduct = registers.word(32) === 0 ? uncertain(phrase('uvp_no_thermometer_submerged')) : ofPoints;
  const temperature = (quantity: Quantity, offset: number, verdict: Verdict) => {
    const value = registers.signed(offset) / 10;
    const credible = value >= CREDIBLE_TEMPERATURES.lowest && value <= CREDIBLE_TEMPERATURES.highest;
    return measure(1, quantity, value, credible ? verdict : bad(phrase('uvp_temperature_out_of_range', value)));
  };
  return [
    temperature('temperature', 29, ofProduct),
    temperature('min_temperature', 28, ofProduct),
    temperature('max_temperature', 27, ofProduct),
    ...numbered(fitted).map((point) => temperature(`temperature_${point}`, THERMOMETERS_FITTED + point, ofPoints)),
  ];
}
