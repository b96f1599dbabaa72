/** Jobs cross to the history's thread as JSON, which costs the main thread far less than a clone of every record. */
import type { Job } from '../../collector/storage/history/store.ts';

export type PackedJob = string;

export const packJob = (job: Job): PackedJob => JSON.stringify(job);
export const unpackJob = (packed: PackedJob): Job => JSON.parse(packed);
