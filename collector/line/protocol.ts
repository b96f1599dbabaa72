import type { Phrase } from '../words/phrase.ts';

/** What the line must know of a protocol's frames to find them and tell them apart. */
export interface Protocol {
  /** The lengths that a reply starting at `offset` may have, judged by its first three bytes. */
  possibleLengths(bytes: Buffer, offset: number): number[];
  /** The most that the normal reply to a request can take. */
  replyLength(request: Buffer): number;
  /** Whether a reply of this length may be the normal reply. */
  allowsLength(request: Buffer, length: number): boolean;
  /** Whether `reply` comes from the device that `request` went to. */
  isFrom(request: Buffer, reply: Buffer): boolean;
  /** Whether `reply` could be the answer to `request`. A reply names no register, so its shape is all there is. */
  fits(request: Buffer, reply: Buffer): boolean;
  /** Whether the normal replies to two requests could be taken for each other. */
  sameShape(one: Buffer, other: Buffer): boolean;
  /** Whether the normal reply repeats the request, so that it looks exactly like an adapter's echo. */
  isMirrored(request: Buffer): boolean;
  /** Whether the request changes nothing, and so may be sent again. */
  isRead(request: Buffer): boolean;
  /** Whether `reply` says only that the answer to this read will follow. */
  defers(request: Buffer, reply: Buffer): boolean;
  /** Names a read for people. */
  describe(read: Buffer): Phrase;
  /** The code of an error reply. */
  exceptionIn(reply: Buffer): number | undefined;
  /** The code that asks for the request to be sent again later. */
  busy: number;
  exceptions: Record<number, Phrase>;
  /** The codes with which a gateway speaks for itself, in place of the device. */
  gatewayExceptions: Record<number, Phrase>;
}
