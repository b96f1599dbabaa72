import type { Registers } from '../../line/registers.ts';
import {
  bad,
  GOOD,
  type Measurement,
  measure,
  points,
  type Quantity,
  uncertain,
  type Verdict,
} from '../../readings.ts';
import { numbered } from '../driver.ts';

export interface RegisterMap {
  count: number;
  errors(registers: Registers): { own: number; gauge: number };
  hasThermometers?: boolean;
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

export const FIRMWARES = {
  'bars-341': SHARED_ERRORS,
  'bars-322': SHARED_ERRORS,
  'bars-351': SHARED_ERRORS,
  'bars-351m': SEPARATE_ERRORS,
  // Table Н.1 lists 33 registers for its 32 thermometers; the last is left unread.
  'bars-351m-temp': { ...SEPARATE_ERRORS, count: 66, hasThermometers: true },
} satisfies Record<string, RegisterMap>;

export const VOLUME_SCALES = { m3: 1, l: 0.001 };

export interface UvpSettings {
  firmware: keyof typeof FIRMWARES;
  /** A setting on the device that Modbus does not show. Without it no volume is published. */
  volumeUnit?: keyof typeof VOLUME_SCALES;
}

/** Table Г.1. */
const OWN_ERRORS: Record<number, string> = {
  102: 'the gauge has no power: overcurrent protection tripped',
  103: 'the gauge does not answer',
  104: "the gauge's reply was not recognised",
  105: 'critical fault in the gauge',
  106: 'the gauge does not match the firmware',
  107: "the gauge's data are out of range",
};

const MOST_THERMOMETERS = 32;
/** The manual names no marker for a failed thermometer, so anything that a digital one cannot measure counts as one. */
const CREDIBLE_TEMPERATURES = { lowest: -60, highest: 150 };

export function quantitiesOf({ firmware, volumeUnit }: UvpSettings): Quantity[] {
  const quantities: Quantity[] = ['level', 'ullage', 'error_code', 'gauge_error_code', ...points('relay', 4)];
  if (volumeUnit) quantities.push('volume');
  if (firmware !== 'bars-351m-temp') return quantities;
  if (volumeUnit === 'm3') quantities.push('mass');
  return [
    ...quantities,
    'density',
    'temperature',
    'min_temperature',
    'max_temperature',
    ...points('temperature', MOST_THERMOMETERS),
  ];
}

export function decode(registers: Registers, { firmware, volumeUnit }: UvpSettings): Measurement[] {
  const map: RegisterMap = FIRMWARES[firmware];
  const { own, gauge } = map.errors(registers);
  const verdict = judgeErrors(own, gauge);
  const float = (offset: number, scale?: number) => registers.float(offset, 'high-first', scale);
  const measurements = [
    measure(1, 'level', float(5), verdict),
    measure(1, 'ullage', float(1), verdict),
    ...(volumeUnit ? [measure(1, 'volume', float(7, VOLUME_SCALES[volumeUnit]), verdict)] : []),
    ...numbered(4).map((relay) => measure(1, `relay_${relay}`, Number(registers.word(8 + relay) !== 0))),
    measure(1, 'error_code', own),
    measure(1, 'gauge_error_code', gauge),
  ];
  if (!map.hasThermometers) return measurements;
  const approximate = uncertain('worked out from a density entered on the instrument');
  return [
    ...measurements,
    measure(1, 'density', float(19), uncertain('entered on the instrument, not measured')),
    ...(volumeUnit === 'm3' ? [measure(1, 'mass', float(21), own === 0 ? approximate : verdict)] : []),
    ...decodeThermometers(registers, own),
  ];
}

function judgeErrors(own: number, gauge: number): Verdict {
  if (own !== 0) return bad(`error ${own}: ${OWN_ERRORS[own] ?? 'not in the manual'}`);
  return gauge === 0 ? GOOD : uncertain(`the gauge reports code ${gauge}, which is not critical`);
}

function decodeThermometers(registers: Registers, ownError: number): Measurement[] {
  const fitted = Math.min(registers.word(33), MOST_THERMOMETERS);
  if (fitted === 0) return [];
  // The code does not say which of the two transducers failed.
  const ofPoints = ownError === 0 ? GOOD : uncertain(`the instrument reports error ${ownError}`);
  const ofProduct = registers.word(32) === 0 ? uncertain('no thermometer is in the product') : ofPoints;
  const temperature = (quantity: Quantity, offset: number, verdict: Verdict) => {
    const value = registers.signed(offset) / 10;
    const credible = value >= CREDIBLE_TEMPERATURES.lowest && value <= CREDIBLE_TEMPERATURES.highest;
    return measure(1, quantity, value, credible ? verdict : bad(`${value} °C is outside the thermometer's range`));
  };
  return [
    temperature('temperature', 29, ofProduct),
    temperature('min_temperature', 28, ofProduct),
    temperature('max_temperature', 27, ofProduct),
    ...numbered(fitted).map((point) => temperature(`temperature_${point}`, 33 + point, ofPoints)),
  ];
}
