import { EARLIEST_TIME } from '../../time/clock-monitor.ts';
import { DAY, HOUR, MINUTE } from '../../time/duration.ts';
import type { HistoryConfig } from '../settings.ts';
import { type BlockKey, RAW } from './blocks/block-format.ts';
import { SET_ASIDE, spanOf } from './blocks/block-table.ts';
import { reduceToMinutes } from './sealing.ts';
import type { HistoryWriter } from './writer.ts';

const BLOCKS_AT_ONCE = 20;
const TIERS = [
  { name: 'raw', step: SET_ASIDE, spared: 0 },
  { name: 'raw', step: RAW, spared: HOUR },
  { name: 'minute', step: MINUTE, spared: DAY },
  { name: 'hour', step: HOUR, spared: DAY },
] as const;

type Tier = (typeof TIERS)[number];

/**
 * Removes some of what is past its tier's retention or, over the size cap, some of the oldest of the finest tier that
 * has any to spare. Returns which it was, or undefined if there was nothing to do. Freed pages are used again.
 */
export function prune(
  writer: HistoryWriter,
  limits: HistoryConfig,
  now: number,
  retentionTime = now,
): 'expired' | 'over the cap' | undefined {
  const { database, blocks } = writer;
  const remove = (key: BlockKey) =>
    key.step === RAW ? reduceToMinutes(blocks, key.time, key.family) : blocks.remove(key);
  const removeWithin = ({ step }: Tier, from: number, to: number) => {
    const keys = database.all<BlockKey>(
      `SELECT step, time, family FROM block WHERE step = ? AND time >= ? AND time <= ? ORDER BY time LIMIT ${BLOCKS_AT_ONCE}`,
      ...[step, from, to - spanOf(step)],
    );
    if (keys.length > 0) writer.transaction(() => keys.forEach(remove));
    return keys.length > 0;
  };
  /** Counts back only through blocks that exist, so a span that the clock jumped over makes nothing old. */
  const sparedFrom = ({ step, spared }: Tier) => {
    let from = now + 1;
    for (let counted = 0; counted <= spared; counted += spanOf(step))
      from = database.value('SELECT max(time) FROM block WHERE step = ? AND time < ?', step, from) ?? 0;
    return from;
  };
  // What a clock without a date has stamped is of unknown age.
  if (TIERS.some((tier) => removeWithin(tier, EARLIEST_TIME, Math.max(0, retentionTime - limits[tier.name]))))
    return 'expired';
  const shed = (tier: Tier) => removeWithin(tier, 0, sparedFrom(tier));
  return database.usedBytes > limits.maxSize && TIERS.some(shed) ? 'over the cap' : undefined;
}
