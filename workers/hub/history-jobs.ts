/** Jobs cross to the history's thread as JSON, which journals have at hand, and which costs far less than a clone. */
import type { Job } from '../../collector/storage/history/store.ts';
import type { JsonEntry } from '../../collector/storage/journal/entry.ts';
import { recordsIn } from '../../collector/storage/journal/memory.ts';

export type PackedJob = string;

/** A job on its way. Unless it is urgent or has many records, it waits a moment for others to share its commit. */
export interface PendingJob {
  json: PackedJob;
  count: number;
  isUrgent: boolean;
}

export function packJob(job: Job): PendingJob {
  const count = job.kind === 'samples' ? job.entries.reduce((sum, { records }) => sum + records.length, 0) : 0;
  return { json: JSON.stringify(job), count, isUrgent: job.kind !== 'samples' };
}

export function packTankRecords(entries: JsonEntry[], isUrgent: boolean): PendingJob {
  const records = entries.map(({ json }) => json.slice(1, -1)).filter(Boolean);
  return { json: `{"kind":"tanks","records":[${records.join()}]}`, count: recordsIn(entries), isUrgent };
}

export const unpackJob = (packed: PackedJob): Job => JSON.parse(packed);
