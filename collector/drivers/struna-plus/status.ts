import { hexCode } from '../../line/frame.ts';
import { bad, GOOD, uncertain, type Verdict } from '../../records/readings.ts';
import { flagNames, isSet } from '../driver.ts';

/** Table 7.5: what the remaining bits of the status byte mean for each kind of sensor. */
const DETAILS = {
  none: {},
  water: { 0: 'out of range' },
  pressure: { 2: 'sensing element broken', 3: 'not calibrated', 4: 'sensor not ready' },
  coolant: { 3: 'no float' },
  limit: { 5: 'sensor error' },
  thermometer: { 2: 'no sensor number', 3: 'calculation error' },
  densitometer: { 0: 'out of range', 2: 'the level is below the densitometer' },
  gas: { 2: 'measuring module not ready', 3: 'controller not ready' },
} satisfies Record<string, Record<number, string>>;

export type SensorKind = keyof typeof DETAILS;

/** The precedence given after table 8.1. Undefined means that the sensor is switched off. */
export function judgeStatus(status: number, kind: SensorKind): Verdict | undefined {
  if (status === 0) return GOOD;
  if (isSet(status, 6)) return undefined;
  if (isSet(status, 1)) return bad('no link with the sensor');
  const details = flagNames(status, DETAILS[kind]).join(', ');
  if (isSet(status, 7)) return bad(details ? `not ready: ${details}` : 'not ready');
  return uncertain(details || `status ${hexCode(status)}`);
}
