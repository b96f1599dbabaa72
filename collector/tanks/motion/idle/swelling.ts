import { HOUR, MINUTE } from '../../../time/duration.ts';
import type { Height } from './finding.ts';

/** °C/h: the fastest that a tank warms or cools, and °C/h²: the fastest that this changes. */
const [FASTEST_WARMING, SHARPEST_TURN] = [2, 0.6];
/** mm/h. Heat comes in through the shell, so a large tank's level breathes little faster than a small one's. */
const FASTEST_BREATH = 20;
/** mm/h. Until its course is known, a tank with no thermometer is taken to breathe no faster than sunshine can make it. */
const FIRST_BREATH = 3.5;
/**
 * °C/h of warming and of cooling on a hot day; the sun heats faster than the night cools. A rough gauge cannot show a
 * slow flow within the hour anyway, so its tank is allowed this from the start.
 */
const HOT_DAY = [1.3, 0.65];
/** The longest that a tank is taken to warm or cool at the fastest rate. */
const LONGEST_SWING = 8 * HOUR;
/** mm/h that any gauge may drift. */
const GAUGE_DRIFT = 0.5;
/** What a thermometer may miss: °C/h, and a share of the warming that it shows. */
const [MISSED_WARMING, MISSED_SHARE] = [0.2, 0.25];
/** °C/h at which a fresh delivery may cool or warm, in a layer that no thermometer stands in. */
const LAYER_WARMING = 0.8;
/** °C. A greater step is another thermometer, or a faulty one. */
const GREATEST_STEP = 0.5;
const [WARMING_MEMORY, CATCHING_UP] = [15 * MINUTE, 45 * MINUTE];

/** The means over a couple of minutes. */
export interface Spell extends Height {
  temperature?: number;
}

/** How the product answers to warmth. */
export interface Swelling {
  /** mm of level for one °C. */
  perDegree: number;
  /** The share by which that may be wrong. */
  doubt: number;
}

/** What temperature may have done to the level between two spells. */
export interface Breath {
  /** mm: `expected`, and by how much it may be more, and less. */
  expected: number;
  doubts: number[];
  /** mm/h²: how fast the unexplained rate may change. */
  turn: number;
  /** °C/h, lately. */
  warming: number;
}

/** What is known of the tank's past. */
interface Past {
  /** From the breath before. */
  warming: number;
  /** The share of the stock that was delivered lately. */
  unmixed: number;
  /** ms since it settled. */
  idleFor: number;
  /** Its gauge is noisy, or has slipped. */
  isRough: boolean;
}

export function breathBetween(
  before: Spell,
  after: Spell,
  { perDegree, doubt }: Swelling,
  { warming, unmixed, idleFor, isRough }: Past,
): Breath {
  const elapsed = after.at - before.at;
  const hours = Math.min(elapsed, LONGEST_SWING) / HOUR;
  const warmed = (after.temperature ?? Number.NaN) - (before.temperature ?? Number.NaN);
  const unseen = GAUGE_DRIFT + LAYER_WARMING * unmixed * perDegree;
  if (!(Math.abs(warmed) <= GREATEST_STEP + 2 * FASTEST_WARMING * hours)) {
    const turn = SHARPEST_TURN * perDegree;
    const doubts = HOT_DAY.map((degrees) => {
      const first = Math.max(FIRST_BREATH, isRough ? degrees * perDegree * (1 + doubt) : 0);
      const likely = first + (turn * idleFor) / HOUR / 2;
      return hours * (unseen + Math.min(FASTEST_WARMING * perDegree, FASTEST_BREATH, likely));
    });
    return { expected: 0, doubts, turn, warming };
  }
  const lately =
    warming + ((warmed * HOUR) / elapsed - warming) * Math.min(1, elapsed / Math.min(WARMING_MEMORY, idleFor));
  // Just after a delivery, what the thermometer shows may be only its catching up.
  const share = MISSED_SHARE + doubt + 3 * unmixed * Math.exp(-idleFor / CATCHING_UP);
  const missed =
    (unseen + MISSED_WARMING * perDegree) * hours + (share * Math.abs(lately) * perDegree * elapsed) / HOUR;
  return {
    expected: warmed * perDegree,
    doubts: [missed, missed],
    turn: share * SHARPEST_TURN * perDegree,
    warming: lately,
  };
}
