import { Fault } from '../words/errors.ts';
import { type Phrase, phrase } from '../words/phrase.ts';
import { hexCode } from './frame.ts';

export type FaultKind =
  /** The port or socket cannot be used. */
  | 'link'
  /** The device answers nothing at all. */
  | 'silent'
  /** This request got no reply that can be trusted; the device may answer the next. */
  | 'unanswered'
  /** The device answered, but with an exception or with something that cannot be used. */
  | 'refused';

/** Why a read failed. It becomes the cause of the readings that it leaves bad. */
export class LineFault extends Fault {
  constructor(
    readonly kind: FaultKind,
    cause: Phrase,
    /** The code of the device's error reply, if it sent one. */
    readonly exception?: number,
  ) {
    super(cause);
  }
}

export function exceptionFault(code: number, names: Record<number, Phrase>): LineFault {
  return new LineFault(
    'refused',
    phrase('exception_reply', names[code] ?? phrase('exception_undocumented'), hexCode(code)),
    code,
  );
}

export function isException(error: unknown, code?: number): error is LineFault {
  return error instanceof LineFault && error.exception !== undefined && (code ?? error.exception) === error.exception;
}

/** Undefined if the device answers with an exception: any, or the one named. */
export function unlessRefused<T>(asking: Promise<T>, code?: number): Promise<T | undefined> {
  return asking.catch((error) => (isException(error, code) ? undefined : Promise.reject(error)));
}
