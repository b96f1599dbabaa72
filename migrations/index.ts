/** A store's format is the number of its steps that it has had. A released step is never edited: add the next. */
import history001 from './history/001-samples-and-events.ts';
import history002 from './history/002-alarm-states.ts';
import history003 from './history/003-blocks.ts';
import influx001 from './influx/001-database.ts';
import journal001 from './journal/001-entries.ts';
import journal002 from './journal/002-numbers-and-clocks.ts';

export const HISTORY_STEPS = [history001, history002, history003];
export const JOURNAL_STEPS = [journal001, journal002];
export const INFLUX_STEPS = [influx001];
