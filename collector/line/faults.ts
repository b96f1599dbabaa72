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

/** Why a read failed. The message becomes the reason on the readings that it leaves bad. */
export class LineFault extends Error {
  constructor(
    readonly kind: FaultKind,
    message: string,
    /** The code of the device's error reply, if it sent one. */
    readonly exception?: number,
  ) {
    super(message);
  }
}

export function exceptionFault(code: number, names: Record<number, string>): LineFault {
  return new LineFault('refused', `${names[code] ?? 'undocumented exception'} (exception ${hexCode(code)})`, code);
}

export function isException(error: unknown, code?: number): error is LineFault {
  return error instanceof LineFault && error.exception !== undefined && (code ?? error.exception) === error.exception;
}

/** Undefined if the device answers with an exception: any, or the one named. */
export function unlessRefused<T>(asking: Promise<T>, code?: number): Promise<T | undefined> {
  return asking.catch((error) => (isException(error, code) ? undefined : Promise.reject(error)));
}
