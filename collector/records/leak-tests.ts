import type { Phrase } from '../words/phrase.ts';

export const LEAK_VERDICTS = ['tight', 'leaking', 'gaining', 'untested'] as const;

/** What the quiet periods of a tank have shown. Rates are in L/h, and a loss is positive. */
export interface LeakFinding {
  state: 'tight' | 'leaking' | 'gaining';
  rate: number;
  /** A loss faster than this is ruled out. Only a tight tank has it. */
  ruledOut?: number;
  /** The hours of quiet that it rests on. */
  hours: number;
  /** The wall time at which the last of them ended. */
  time: number;
}

/** Only 'leaking' raises the leak alarm, and only 'tight' clears it. */
export type Leak = LeakFinding | { state: 'untested'; why: Phrase };

export const untested = (why: Phrase): Leak => ({ state: 'untested', why });
