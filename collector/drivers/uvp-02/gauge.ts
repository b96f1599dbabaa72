/** What a UVP-02 reports of its radar gauge, under either protocol. */

import { bad, GOOD, type Measurement, measure, tidy, uncertain, type Verdict } from '../../records/readings.ts';
import { type Phrase, phrase } from '../../words/phrase.ts';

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
export const OWN_ERRORS: Record<number, Phrase> = {
  102: phrase('uvp_gauge_unpowered'),
  103: phrase('uvp_gauge_silent'),
  104: phrase('uvp_gauge_reply_unknown'),
  105: phrase('uvp_gauge_critical'),
  106: phrase('uvp_gauge_mismatch'),
  107: phrase('uvp_gauge_out_of_range'),
};

export function judgeErrors({ own, gauge }: Errors): Verdict {
  if (own !== 0) return bad(phrase('uvp_error', own, OWN_ERRORS[own] ?? phrase('uvp_error_undocumented')));
  return gauge === 0 ? GOOD : uncertain(phrase('uvp_gauge_warning', gauge));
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
