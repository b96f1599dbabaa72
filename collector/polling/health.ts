import type { ExchangeCounts } from '../line/master.ts';
import type { HealthSample } from '../records/readings.ts';
import type { Standing } from '../records/standing.ts';
import type { Clock } from '../time/clock.ts';
import { inEnglish, type Phrase, phrase } from '../words/phrase.ts';
import type { Bus } from './bus.ts';

export interface DeviceHealth extends ExchangeCounts {
  id: string;
  polls: number;
  skippedTurns: number;
  /** Milliseconds since a poll last gave values, or since the start. */
  sinceWorked: number;
  /** In English. */
  problem?: string;
  cause?: Phrase;
  /** What is amiss while it still gives values, in English. */
  note?: string;
}

/** Totals since the worker started. */
export interface LineHealth {
  /** On the worker's monotonic clock. */
  at: number;
  busyMs: number;
  droppedBytes: number;
  /** In English. */
  problem?: string;
  cause?: Phrase;
  devices: DeviceHealth[];
}

/** What a worker reports every second. */
export interface BusStatus {
  line: LineHealth;
  /** The share of the time since the previous report that the line was in use. */
  load: number;
  /** Records in the journal that each reader has yet to confirm. */
  backlog: Record<string, number>;
  droppedRecords: number;
  refusedLines: number;
  memoryBytes: number;
  influx: Standing;
  redis: Standing;
}

export function lineHealth({ line, pollers }: Bus, clock: Clock): LineHealth {
  const at = clock.now();
  const devices = pollers.map(({ config, polls, skippedTurns, workedAt, failure }) => ({
    ...line.counts(config.address),
    id: config.id,
    polls,
    skippedTurns,
    sinceWorked: at - workedAt,
    problem: failure?.fault.message,
    cause: failure?.fault.phrase,
    note: line.reliesOnWaiting(config.address) ? inEnglish(phrase('relies_on_waiting')) : undefined,
  }));
  const cause = line.outage?.cause;
  return {
    at,
    busyMs: line.busyMs,
    droppedBytes: line.droppedBytes,
    problem: cause && inEnglish(cause),
    cause,
    devices,
  };
}

/** The share of the time between two snapshots that the line was in use. */
export function loadBetween(before: LineHealth, after: LineHealth): number {
  return after.at > before.at ? Math.min(1, (after.busyMs - before.busyMs) / (after.at - before.at)) : 0;
}

/** The stored series: what happened between two snapshots. `levels` are added to the bus's own sample. */
export function healthSamples(
  place: { time: number; bus: string },
  before: LineHealth,
  after: LineHealth,
  levels: Record<string, number>,
): HealthSample[] {
  const devices = after.devices.map((device, index) => {
    const added = (count: keyof ExchangeCounts | 'polls' | 'skippedTurns') =>
      device[count] - (before.devices[index]?.[count] ?? 0);
    const metrics = {
      up: Number(device.polls > 0 && !device.problem),
      polls: added('polls'),
      skipped_turns: added('skippedTurns'),
      timeouts: added('timeouts'),
      crc_errors: added('crcErrors'),
      exceptions: added('exceptions'),
      stale_replies: added('staleReplies'),
      ...(added('replies') > 0 && { reply_ms: round(added('replyMs') / added('replies')) }),
    };
    return { ...place, device: device.id, metrics };
  });
  const line = { load: round(loadBetween(before, after)), dropped_bytes: after.droppedBytes - before.droppedBytes };
  return [{ ...place, metrics: { up: Number(!after.problem), ...line, ...levels } }, ...devices];
}

const round = (value: number) => Math.round(value * 1000) / 1000;
