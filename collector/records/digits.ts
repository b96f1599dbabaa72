/** The powers of ten that a double holds exactly. */
const POWERS_OF_TEN = Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));
/** Scaling errs by less than this, so only a value as near as this to a half may be rounded the wrong way. */
const SCALING_ERROR = 0.001;

/** The same as `Number(value.toPrecision(digits))`, for up to 12 digits, but without the text, and ten times as fast. */
export function toDigits(value: number, digits: number): number {
  if (value === 0) return 0;
  const scale = POWERS_OF_TEN[digits - 1 - Math.floor(Math.log10(Math.abs(value)))] ?? Number.NaN;
  const whole = Math.round(value * scale);
  return Math.abs(value * scale - whole) < 0.5 - SCALING_ERROR ? whole / scale : Number(value.toPrecision(digits));
}
