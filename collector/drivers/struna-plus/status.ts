import { hexCode } from '../../line/frame.ts';
import { bad, GOOD, uncertain, type Verdict } from '../../records/readings.ts';
import { type Phrase, phrase } from '../../words/phrase.ts';
import { flagNames, isSet } from '../driver.ts';

/** Table 7.5: what the remaining bits of the status byte mean for each kind of sensor. */
const DETAILS = {
  none: {},
  water: { 0: phrase('struna_out_of_range') },
  pressure: {
    2: phrase('struna_element_broken'),
    3: phrase('struna_not_calibrated'),
    4: phrase('struna_sensor_not_ready'),
  },
  coolant: { 3: phrase('struna_no_float') },
  limit: { 5: phrase('struna_sensor_error') },
  thermometer: { 2: phrase('struna_no_sensor_number'), 3: phrase('struna_calculation_error') },
  densitometer: { 0: phrase('struna_out_of_range'), 2: phrase('struna_level_below_densitometer') },
  gas: { 2: phrase('struna_module_not_ready'), 3: phrase('struna_controller_not_ready') },
} satisfies Record<string, Record<number, Phrase>>;

export type SensorKind = keyof typeof DETAILS;

/** The precedence given after table 8.1. Undefined means that the sensor is switched off. */
export function judgeStatus(status: number, kind: SensorKind): Verdict | undefined {
  if (status === 0) return GOOD;
  if (isSet(status, 6)) return undefined;
  if (isSet(status, 1)) return bad(phrase('struna_no_sensor_link'));
  const flags = flagNames(status, DETAILS[kind]);
  const details = flags.length > 0 ? phrase('joined', ', ', flags) : undefined;
  if (isSet(status, 7))
    return bad(details ? phrase('about', phrase('struna_not_ready'), details) : phrase('struna_not_ready'));
  return uncertain(details ?? phrase('struna_status', hexCode(status)));
}
