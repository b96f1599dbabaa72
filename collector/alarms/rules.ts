/** The kinds of condition. Each turns a reading into a number for a `Threshold`, so all share its deadband and delays. */

import type { Measurement } from '../records/readings.ts';
import { formatDuration, MINUTE } from '../time/duration.ts';
import { roundedToShow } from '../words/numbers.ts';
import { type Phrase, phrase } from '../words/phrase.ts';
import type { AlarmConfig } from './settings.ts';

type Value = Pick<Measurement, 'value' | 'quality'>;

export interface Rule {
  /** What the number is held against. */
  limits: Pick<AlarmConfig, 'above' | 'below' | 'deadband'>;
  /** A null value proves nothing either way. `now` is monotonic. */
  measure(reading: Value, now: number): Value;
  /** Called while the alarm does not apply, so that nothing from then counts later. */
  forget?(): void;
  /** `subject` is such as "Tank T1: level 9012 mm". */
  explain(found: { subject: Phrase; unit: string; side: 'above' | 'below'; number: number }): Phrase;
}

const NO_PROOF: Value = { value: null, quality: 'bad' };
const YES_OR_NO = { above: 0, deadband: 0 };
const SAMPLES_A_WINDOW = 60;

export const withUnit = (value: number, unit: string) => phrase('amount', value, phrase('unit', unit));

export function ruleFor(alarm: AlarmConfig): Rule {
  if (alarm.risesFaster ?? alarm.fallsFaster) return rateRule(alarm);
  if (alarm.stuckFor) return stuckRule(alarm.stuckFor, alarm.within);
  if (alarm.uncertain) return uncertainRule;
  return (alarm.is ?? alarm.isNot) === undefined ? limitRule(alarm) : stateRule(alarm);
}

const limitRule = (limits: AlarmConfig): Rule => ({
  limits,
  measure: (reading) => reading,
  explain: ({ subject, unit, side }) => phrase(side, subject, withUnit(limits[side] ?? 0, unit)),
});

const stateRule = ({ is, isNot }: AlarmConfig): Rule => ({
  limits: YES_OR_NO,
  measure: ({ value, quality }) =>
    value === null ? NO_PROOF : { value: Number(is === undefined ? value !== isNot : value === is), quality },
  explain: ({ subject }) => phrase('abnormal', subject),
});

/** A bad reading has a built-in alarm, and may mean only that the line is down. */
const uncertainRule: Rule = {
  limits: YES_OR_NO,
  measure: ({ quality }) => (quality === 'bad' ? NO_PROOF : { value: Number(quality !== 'good'), quality }),
  explain: ({ subject }) => subject,
};

/** The change since the latest sample that is a whole window old, by the minute. */
function rateRule({ risesFaster, fallsFaster, over = MINUTE, deadband }: AlarmConfig): Rule {
  const limits = { above: risesFaster, below: fallsFaster && -fallsFaster, deadband };
  const samples: (Value & { value: number; at: number })[] = [];
  return {
    limits,
    measure({ value, quality }, now) {
      if (value === null) return NO_PROOF;
      while (now - (samples[1]?.at ?? now) >= over) samples.shift();
      const [oldest, latest] = [samples[0], samples.at(-1)];
      if (!latest || now - latest.at >= over / SAMPLES_A_WINDOW) samples.push({ value, quality, at: now });
      if (!oldest || now - oldest.at < over) return NO_PROOF;
      const rate = (MINUTE * (value - oldest.value)) / (now - oldest.at);
      return Number.isFinite(rate) ? { value: rate, quality: quality === 'good' ? oldest.quality : quality } : NO_PROOF;
    },
    forget: () => samples.splice(0),
    explain({ subject, unit, side, number }) {
      const perMinute = (rate: number) => phrase('per_minute', withUnit(Math.abs(rate), unit));
      const rate = roundedToShow(number, unit, [limits[side]]);
      return phrase('too_fast', subject, side, perMinute(rate), perMinute(limits[side] ?? 0));
    },
  };
}

/** Only a movement proves that a value is not stuck, so a restart cannot clear the alarm. */
function stuckRule(stuckFor: number, within = 0): Rule {
  let rest: { value: number; since: number; afterMoving: boolean } | undefined;
  return {
    limits: YES_OR_NO,
    measure({ value, quality }, now) {
      if (value === null) return NO_PROOF;
      if (!rest || Math.abs(value - rest.value) > within) rest = { value, since: now, afterMoving: rest !== undefined };
      if (now - rest.since >= stuckFor) return { value: 1, quality };
      return rest.afterMoving ? { value: 0, quality } : NO_PROOF;
    },
    forget() {
      rest = undefined;
    },
    explain: ({ subject }) => phrase('not_moving', subject, phrase('duration', formatDuration(stuckFor))),
  };
}
