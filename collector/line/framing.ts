import type { Phrase } from '../words/phrase.ts';

export type Heard =
  /** Whatever came, before any sense is made of it. */
  | { kind: 'bytes'; chunk: Buffer }
  /** The adapter has returned the request. */
  | { kind: 'echo' }
  /** An intact reply, in RTU form. It may answer any request, present or past. */
  | { kind: 'reply'; frame: Buffer }
  /** Something with the shape of the awaited reply failed its CRC. */
  | { kind: 'damaged' }
  /** A reply whose transaction number shows that it is not the awaited one. */
  | { kind: 'stale' }
  | { kind: 'noise'; bytes: number }
  /** The stream cannot be followed any further; only a new connection helps. */
  | { kind: 'lost'; cause: Phrase };

/** Carries RTU frames over one connection. */
export interface Framing {
  /** Starts an exchange, and returns the bytes to send. */
  wrap(request: Buffer): Buffer;
  /** Takes bytes as they arrive, in pieces of any size. Never throws, and holds no more than one frame. */
  feed(chunk: Buffer): Heard[];
}
