/** What a UVP-02 reports of its radar gauge, under either protocol. */
import { bad, GOOD, type Measurement, measure, tidy, uncertain, type Verdict } from '../../records/readings.ts';

export const VOLUME_SCALES = { m3: 1, l: 0.001 };
/** A setting on the device that neither protocol shows. Without it no volume is published. */
export type VolumeUnit = keyof typeof VOLUME_SCALES;

export interface Errors {
  own: number;
  gauge: number;
}

export interface GaugeState {
  level: number;
  ullage: number;
  /** In the device's own unit. */
  volume: number;
  relays: number[];
  errors: Errors;
}

/** Table Г.1. */
export const OWN_ERRORS: Record<number, string> = {
  102: 'the gauge has no power: overcurrent protection tripped',
  103: 'the gauge does not answer',
  104: "the gauge's reply was not recognised",
  105: 'critical fault in the gauge',
  106: 'the gauge does not match the firmware',
  107: "the gauge's data are out of range",
};

export function judgeErrors({ own, gauge }: Errors): Verdict {
  if (own !== 0) return bad(`error ${own}: ${OWN_ERRORS[own] ?? 'not in the manual'}`);
  return gauge === 0 ? GOOD : uncertain(`the gauge reports code ${gauge}, which is not critical`);
}

export function gaugeMeasurements(
  { level, ullage, volume, relays, errors }: GaugeState,
  unit?: VolumeUnit,
): Measurement[] {
  const verdict = judgeErrors(errors);
  return [
    measure(1, 'level', level, verdict),
    measure(1, 'ullage', ullage, verdict),
    ...(unit ? [measure(1, 'volume', tidy(volume * VOLUME_SCALES[unit]), verdict)] : []),
    ...relays.map((relay, index) => measure(1, `relay_${index + 1}`, Number(relay !== 0))),
    measure(1, 'error_code', errors.own),
    measure(1, 'gauge_error_code', errors.gauge),
  ];
}
