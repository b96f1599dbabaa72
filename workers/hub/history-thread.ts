/** The thread that writes the history. Its commits wait for the disk, for seconds on a busy one, and no alarm may. */
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import type { Config } from '../../collector/config/schema.ts';
import type { AlarmEvent } from '../../collector/records/alarm-changes.ts';
import type { Sample } from '../../collector/records/readings.ts';
import type { TankRecord } from '../../collector/records/tank-records.ts';
import { type LabelledRollup, prune, publishRollups } from '../../collector/storage/history/upkeep.ts';
import { HistoryWriter } from '../../collector/storage/history/writer.ts';
import type { Entry } from '../../collector/storage/journal/entry.ts';
import { messageOf } from '../../collector/words/errors.ts';

export type Job =
  | { kind: 'samples'; entries: Entry<Sample>[] }
  | { kind: 'tanks'; records: TankRecord[] }
  | { kind: 'alarms'; records: AlarmEvent[] }
  | { kind: 'upkeep'; limits: Config['history']; now: number };

export interface Upkeep {
  hasMore: boolean;
  isOverCap: boolean;
}

export type ToThread = { id: number; job: Job } | 'close';
export type FromThread = { id: number; upkeep?: Upkeep; error?: string } | { rollups: LabelledRollup[] };

/** Every commit rewrites the pages of the open roll-ups, so a few samples wait this long for those of other buses. */
const GATHER_FOR = 200;
const MANY_SAMPLES = 1000;

/** The hub is stopping or reloading, and leaves the roll-ups for later. */
class Declined extends Error {}

const port = parentPort as MessagePort;
const { file, rollupsTaken } = workerData as { file: string; rollupsTaken: Int32Array };
const tell = (message: FromThread) => port.postMessage(message);
const gathered: { id: number; entries: Entry<Sample>[] }[] = [];
let timer: NodeJS.Timeout | undefined;
let writer: HistoryWriter | undefined;

port.on('message', (message: ToThread) => {
  if (message === 'close') {
    storeGathered();
    writer?.close();
    port.close();
  } else if (message.job.kind === 'samples') gather(message.id, message.job.entries);
  else answer([message.id], message.job);
});

function gather(id: number, entries: Entry<Sample>[]): void {
  gathered.push({ id, entries });
  if (entries.flatMap(({ records }) => records).length >= MANY_SAMPLES) storeGathered();
  else timer ??= setTimeout(storeGathered, GATHER_FOR);
}

function storeGathered(): void {
  clearTimeout(timer);
  timer = undefined;
  const jobs = gathered.splice(0);
  if (jobs.length > 0)
    answer(
      jobs.map(({ id }) => id),
      { kind: 'samples', entries: jobs.flatMap(({ entries }) => entries) },
    );
}

function answer(ids: number[], job: Job): void {
  try {
    writer ??= new HistoryWriter(file);
    const upkeep = run(writer, job);
    for (const id of ids) tell({ id, upkeep });
  } catch (error) {
    for (const id of ids) tell({ id, error: error instanceof Declined ? undefined : messageOf(error) });
  }
}

function run(history: HistoryWriter, job: Job): Upkeep | undefined {
  if (job.kind === 'samples') history.storeSamples(job.entries);
  if (job.kind === 'tanks') history.storeTankRecords(job.records);
  if (job.kind === 'alarms') history.storeEvents(job.records);
  if (job.kind !== 'upkeep') return undefined;
  const hasMoreRollups = publishRollups(history.database, job.now, handOver);
  const pruned = prune(history.database, job.limits, job.now);
  return { hasMore: hasMoreRollups || pruned !== undefined, isOverCap: pruned === 'over the cap' };
}

/** Stands still until the hub has journalled them, so that no sample can change one before it is marked as published. */
function handOver(rollups: LabelledRollup[]): void {
  Atomics.store(rollupsTaken, 0, 0);
  tell({ rollups });
  Atomics.wait(rollupsTaken, 0, 0);
  if (Atomics.load(rollupsTaken, 0) < 0) throw new Declined();
}
