/** The input registers. Programs in controllers rest on these places and codes, so a released one never moves. */
import type { LimitName } from '../../alarms/limits.ts';
import { type AlarmState, PRIORITIES } from '../../records/alarm-changes.ts';
import type { FigureName } from '../../records/figures.ts';
import { SECOND } from '../../time/duration.ts';
import type { Snapshot, Summary, TankSnapshot } from '../snapshot.ts';

/** A tank has this many registers, from this many times its number. The site has the first block. */
export const BLOCK = 100;
export const LARGEST_WORD = 0xffff;

/** Each is a float32, high word first. Up to `QUALITIES_FROM`, the places that are left over hold NaN. */
export const FIGURE_OFFSETS: Record<FigureName, number> = {
  level: 0,
  water_level: 2,
  temperature: 4,
  density: 6,
  volume: 8,
  mass: 10,
  percent_full: 12,
  room: 14,
  flow: 16,
  moving: 18,
  time_to_high: 20,
  time_to_hh: 22,
  time_to_empty: 24,
  density_15: 26,
  density_20: 28,
  volume_15: 30,
  volume_20: 32,
  total_volume: 34,
  water_volume: 36,
  roof_volume: 38,
  sediment: 40,
  net_mass: 42,
  mass_in_air: 44,
  vapour_mass: 46,
  total_mass: 48,
};

export const QUALITIES_FROM = 60;
export const qualityOffset = (figure: FigureName) => QUALITIES_FROM + FIGURE_OFFSETS[figure] / 2;

// No code that means well is 0, which is what a controller's memory holds before its first read.
export const QUALITIES = { none: 0, good: 1, uncertain: 2, bad: 3, stale: 4 };
const CONDITIONS = { calm: 1, alarm: 2, unwatched: 3 };
const STATES = { open: 1, idle: 2, repair: 3 };
const LEAKS = { untested: 0, tight: 1, leaking: 2, gaining: 3 };

const LIMIT_BITS: Record<LimitName, number> = { HH: 0, H: 1, L: 2, LL: 3, water: 4, rise: 5, fall: 6, timeToHH: 7 };
export const ALARM_BITS = {
  ...LIMIT_BITS,
  movement: 8,
  stuck: 9,
  leak: 10,
  plan: 11,
  configured: 12,
  other: 14,
  unwatched: 15,
};

/** By the part of an id that comes before the tank. */
const KIND_BITS: Record<string, number | undefined> = {
  movement: ALARM_BITS.movement,
  stuck: ALARM_BITS.stuck,
  leak: ALARM_BITS.leak,
  target: ALARM_BITS.plan,
  overshoot: ALARM_BITS.plan,
  direction: ALARM_BITS.plan,
  imbalance: ALARM_BITS.plan,
};

function bitOf({ event }: AlarmState): number {
  const [kind = '', owner, limit] = event.alarm.split('/');
  if (owner === undefined) return ALARM_BITS.configured;
  return (kind === 'limit' ? LIMIT_BITS[limit as LimitName] : KIND_BITS[kind]) ?? ALARM_BITS.other;
}

const wordOf = (bits: number[]) => bits.reduce((word, bit) => word | (1 << bit), 0);

export const legend = (codes: Record<string, number>) =>
  Object.entries(codes)
    .map(([name, code]) => `${code} ${name}`)
    .join(', ');

/** One register that holds a whole number. */
export interface Word<Subject> {
  offset: number;
  name: string;
  meaning: string;
  read(subject: Subject, snapshot: Snapshot): number;
}

const heartbeat = {
  name: 'heartbeat',
  meaning: `rises twice a second while the watch runs; 0 follows ${LARGEST_WORD}`,
  read: (_: unknown, snapshot: Snapshot) => snapshot.heartbeat % (LARGEST_WORD + 1),
};
const condition = {
  name: 'condition',
  meaning: legend(CONDITIONS),
  read: (summary: Summary) => CONDITIONS[summary.condition],
};
const priority = {
  name: 'priority',
  meaning: `of the gravest active alarm: 0 none, ${PRIORITIES.map((name, rank) => `${rank + 1} ${name}`).join(', ')}`,
  read: (summary: Summary) => (summary.priority ? PRIORITIES.indexOf(summary.priority) + 1 : 0),
};
const activeCount = {
  name: 'active_count',
  meaning: 'the number of active alarms',
  read: ({ active }: Summary) => active.length,
};

export const SITE_WORDS: Word<Summary>[] = [
  { offset: 0, ...heartbeat },
  { offset: 1, ...condition },
  { offset: 2, ...priority },
  { offset: 3, ...activeCount },
  {
    offset: 4,
    name: 'unacknowledged_count',
    meaning: 'the number of alarms that wait to be acknowledged',
    read: ({ unacknowledged }) => unacknowledged.length,
  },
  {
    offset: 5,
    name: 'unwatched_count',
    meaning: 'the number of tanks that are not fully watched',
    read: (_, { unwatchedTanks }) => unwatchedTanks,
  },
];

export const TANK_WORDS: Word<TankSnapshot>[] = [
  { offset: 90, ...heartbeat },
  { offset: 91, ...condition },
  { offset: 92, name: 'state', meaning: legend(STATES), read: ({ state }) => STATES[state] },
  {
    offset: 93,
    name: 'active',
    meaning: 'alarm bits: the condition holds, even if the alarm is shelved',
    read: ({ active, blindness }) => wordOf([...active.map(bitOf), ...(blindness ? [ALARM_BITS.unwatched] : [])]),
  },
  {
    offset: 94,
    name: 'unacknowledged',
    meaning: 'alarm bits: it waits to be acknowledged',
    read: ({ unacknowledged }) => wordOf(unacknowledged.map(bitOf)),
  },
  {
    offset: 95,
    name: 'clear',
    meaning: 'alarm bits 0 to 7: the limit is set, is being judged, and is not passed',
    read: ({ tank: { id, limits } }, snapshot) =>
      wordOf(
        (Object.keys(LIMIT_BITS) as LimitName[])
          .filter((limit) => limits?.[limit] !== undefined && snapshot.stateOf(`limit/${id}/${limit}`) === 'cleared')
          .map((limit) => LIMIT_BITS[limit]),
      ),
  },
  { offset: 96, ...priority },
  { offset: 97, ...activeCount },
  { offset: 98, name: 'leak', meaning: legend(LEAKS), read: ({ leak }) => LEAKS[leak?.state ?? 'untested'] },
  {
    offset: 99,
    name: 'age',
    meaning: `seconds since the figures were read; ${LARGEST_WORD} if longer ago, or never`,
    read: ({ figures: [first] }, { time }) => (first ? Math.floor(Math.abs(time - first.time) / SECOND) : LARGEST_WORD),
  },
];
