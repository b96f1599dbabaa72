/**
 * What a remote worker and the hub say to each other through BullMQ. Every request gets one reply. A worker that misses
 * one gives up its session, and the hub takes nothing more from that session, so no late copy can arrive out of order.
 */
import type { BusStatus } from '../../collector/polling/health.ts';
import type { Standing } from '../../collector/records/standing.ts';
import { pack, unpack, zipped } from '../../collector/storage/journal/entry.ts';
import type { Assignment, Batch } from '../links/messages.ts';

/** Rises with any change that an older hub or worker would misread. */
export const PROTOCOL = 2;
/** The hub serves this one too. It has no `live` batches. */
export const FIRST_PROTOCOL = 1;

/** A bus's id cannot put a dot in its queue's name, so these never clash with one. */
export const HUB_MAILBOX = 'tankwatch.hub';
export const mailboxOf = (process: string) => `tankwatch.worker.${process}`;

export interface Claim {
  type: 'claim';
  protocol: number;
  /** Kept in the worker's data folder. The bus belongs to this until another takes it over. */
  owner: string;
  host: string;
  takeOver: boolean;
}

export interface Report {
  type: 'report';
  status?: BusStatus;
  standing: Standing;
  restarts: number;
  /** By the worker's system clock, which stamps its readings. */
  time: number;
}

/** `cargo` is a packed `Batch`, under the name that protocol 1 gave it. */
export type Question = Claim | Report | { type: 'leave' } | { type: 'store' | 'leftovers'; cargo: string };

export type Answer =
  | { type: 'granted'; session: string; assignment: Assignment }
  | { type: 'done' }
  /** Worth trying again as it is. */
  | { type: 'failed'; cause: string }
  /** Claim the bus again. */
  | { type: 'expired' }
  /** Another process with the same owner is polling. Do not poll, and ask again. */
  | { type: 'busy'; cause: string }
  /** The bus is not this worker's. */
  | { type: 'refused'; cause: string };

export type Request = Question & { id: number; bus: string; process: string; session?: string };
export type Reply = Answer & { id: number };

export const packBatch = (batch: Batch) =>
  (batch.kind === 'packed' ? zipped(batch.json) : pack(batch)).toString('base64');

export function unpackBatch(text: string): Batch {
  const batch = unpack<Batch>(Buffer.from(text, 'base64'));
  if (!batch) throw new Error('the batch was damaged on its way');
  return batch;
}
