import type { Phrase } from '../words/phrase.ts';

export interface LinkEvents {
  data(chunk: Buffer): void;
  /** The connection is gone. May be called more than once. */
  lost(cause: Phrase): void;
}

export interface Connection {
  /** A failure is reported through `lost`. */
  write(bytes: Buffer): void;
  close(): Promise<void>;
}

/** Opens a serial port or a socket. Rejects with a `Fault` that names the place and the cause. */
export type Link = (events: LinkEvents) => Promise<Connection>;
