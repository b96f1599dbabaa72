import { DAY, HOUR } from '../../../time/duration.ts';
import { iso } from '../../../time/iso-time.ts';
import { type Phrase, phrase } from '../../../words/phrase.ts';
import type { Database } from '../../sqlite.ts';
import type { Rollups } from '../rollups.ts';
import type { Tracks } from '../samples.ts';
import type { StoredSeries } from '../series.ts';
import {
  type BlockKey,
  isIntact,
  packRollups,
  packSamples,
  RAW,
  unpackRollups,
  unpackSamples,
  type Wanted,
} from './block-format.ts';

/** The step of a block that is damaged. Its bytes are kept, as the fault may have been the reader's. */
export const SET_ASIDE = -1;

export const spanOf = (step: number) => (step === HOUR ? DAY : HOUR);

const KEY = 'step = ? AND time = ? AND family = ?';
const valuesOf = ({ step, time, family }: BlockKey) => [step, time, family];

export interface DamageHandling {
  found(key: BlockKey, damage: Phrase): void;
  /** Whether to go on without a block that SQLite fails to read with this error. */
  tolerates?(error: unknown): boolean;
}

/** The sealed part of the history. A block that is missing or damaged reads as empty. */
export class BlockTable {
  constructor(
    private readonly database: Database,
    private readonly damage: DamageHandling,
  ) {}

  /** When the first block begins that does so at `from` or later. */
  firstFrom(step: number, from: number): number | undefined {
    return this.database.value('SELECT min(time) FROM block WHERE step = ? AND time >= ?', step, from);
  }

  /** One that ends before `from` is not read. */
  samples(time: number, family: number, wanted?: Wanted, from = time): Tracks {
    const key = { step: RAW, time, family };
    const block = this.read(key, from);
    return block ? unpackSamples(key, block, wanted) : new Map();
  }

  rollups(key: BlockKey, wanted?: Wanted): Rollups {
    const block = this.read(key, key.time);
    return block ? unpackRollups(key, block, wanted) : new Map();
  }

  putSamples(time: number, family: number, all: Tracks): void {
    const key = { step: RAW, time, family };
    const tracks = new Map([...all].filter(([, { times }]) => times.length > 0));
    const ends = [...tracks.values()].map(({ times }) => times.at(-1) ?? time);
    this.put(key, ends, () => packSamples(key, tracks));
  }

  putRollups(key: BlockKey, all: Rollups): void {
    const rollups = new Map([...all].filter(([, list]) => list.length > 0));
    const ends = [...rollups.values()].map((list) => list.at(-1)?.lastTime ?? key.time);
    this.put(key, ends, () => packRollups(key, rollups));
  }

  remove(key: BlockKey): void {
    this.database.run(`DELETE FROM block WHERE ${KEY}`, ...valuesOf(key));
  }

  setAside(key: BlockKey): void {
    this.database.run(`UPDATE block SET step = ${SET_ASIDE} WHERE ${KEY}`, ...valuesOf(key));
  }

  /** Reads it only to find damage. */
  check(key: BlockKey): void {
    this.read(key, Number.MIN_SAFE_INTEGER);
  }

  private put(key: BlockKey, ends: number[], pack: () => Buffer): void {
    this.remove(key);
    if (ends.length > 0)
      this.database.run('INSERT INTO block VALUES (?, ?, ?, ?, ?)', ...valuesOf(key), Math.max(...ends), pack());
  }

  private read(key: BlockKey, from: number): Uint8Array | undefined {
    try {
      const stored = this.database.value<Buffer>(
        `SELECT data FROM block WHERE ${KEY} AND last >= ?`,
        ...valuesOf(key),
        from,
      );
      const block = bytesOf(stored);
      if (stored === undefined || isIntact(key, block)) return block;
    } catch (error) {
      if (!this.damage.tolerates?.(error)) throw error;
    }
    const [first] = this.database.all<StoredSeries>('SELECT * FROM series WHERE id = ?', key.family);
    const owner = first?.kind === 'reading' ? `${first.owner}/${first.channel}` : first?.owner || first?.bus;
    const tier = key.step === RAW ? 'raw' : key.step === HOUR ? 'hour' : 'minute';
    this.damage.found(key, phrase('history_block_damaged', tier, owner ?? '?', iso(key.time)));
    return undefined;
  }
}

/** libsql gives a blob as an `ArrayBuffer`. Damage can make it anything. */
export function bytesOf(value: unknown): Uint8Array | undefined {
  if (value instanceof ArrayBuffer) return new Uint8Array(value);
  return value instanceof Uint8Array ? value : undefined;
}
