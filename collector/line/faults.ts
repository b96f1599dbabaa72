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
    /** The Modbus exception code, if the device sent one. */
    readonly exception?: number,
  ) {
    super(message);
  }
}

/** Modbus Application Protocol 1.1b3, section 7. */
const STANDARD_EXCEPTIONS: Record<number, string> = {
  1: 'illegal function',
  2: 'illegal data address',
  3: 'illegal data value',
  4: 'device failure',
  5: 'acknowledged, still working',
  6: 'device busy',
  7: 'negative acknowledge',
  8: 'memory parity error',
};

export const GATEWAY_EXCEPTIONS: Record<number, string> = {
  10: 'the gateway is at fault: it has no path to this address (exception 0Ah)',
  11: 'the gauge is at fault: the gateway answers, but gets no reply from it (exception 0Bh)',
};

export function exceptionFault(code: number, vendorNames: Record<number, string> = {}): LineFault {
  const name = vendorNames[code] ?? STANDARD_EXCEPTIONS[code] ?? 'undocumented exception';
  return new LineFault('refused', `${name} (exception ${code.toString(16).toUpperCase().padStart(2, '0')}h)`, code);
}

export function isException(error: unknown, code?: number): error is LineFault {
  return (
    error instanceof LineFault && error.exception !== undefined && (code === undefined || error.exception === code)
  );
}
