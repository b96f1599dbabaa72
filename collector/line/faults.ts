import { Fault } from '../words/errors.ts';
import { type Phrase, phrase } from '../words/phrase.ts';
import { hexCode } from './frame.ts';
import type { Protocol } from './protocol.ts';

export type FaultKind =
  /** The port or socket cannot be used. */
  | 'link'
  /** The device answers nothing at all. */
  | 'silent'
  /** This request got no reply that can be trusted; the device may answer the next. */
  | 'unanswered'
  /** The device answered, but with an exception or with something that cannot be used. */
  | 'refused';

interface FaultDetails {
  /** The code of the device's error reply, if it sent one. */
  exception?: number;
  /** Takes that reply off the count of the device's faults. */
  excuse?(): void;
  /** Bytes came, though nothing that could be used. */
  isHeard?: boolean;
}

/** Why a read failed. It becomes the cause of the readings that it leaves bad. */
export class LineFault extends Fault {
  constructor(
    readonly kind: FaultKind,
    cause: Phrase,
    readonly details: FaultDetails = {},
  ) {
    super(cause);
  }

  get exception(): number | undefined {
    return this.details.exception;
  }
}

/** Undefined for a normal reply. `names` are those of the vendor's own codes. */
export function refusalIn(
  reply: Buffer,
  protocol: Protocol,
  names?: Record<number, Phrase>,
  excuse?: () => void,
): LineFault | undefined {
  const exception = protocol.exceptionIn(reply);
  if (exception === undefined) return undefined;
  const name = names?.[exception] ?? protocol.exceptions[exception] ?? phrase('exception_undocumented');
  return new LineFault('refused', phrase('exception_reply', name, hexCode(exception)), { exception, excuse });
}

export function isException(error: unknown, code?: number): error is LineFault {
  return error instanceof LineFault && error.exception !== undefined && (code ?? error.exception) === error.exception;
}

/** Undefined if the device answers with an exception: any, or the one named. Being expected, it counts as no fault. */
export function unlessRefused<T>(asking: Promise<T>, code?: number): Promise<T | undefined> {
  return asking.catch((error) => {
    if (!isException(error, code)) throw error;
    error.details.excuse?.();
    return undefined;
  });
}
