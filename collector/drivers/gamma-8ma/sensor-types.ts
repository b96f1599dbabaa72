import { hexCode } from '../../line/frame.ts';

export const NO_SENSOR = 0;
export const UNSUPPORTED_SENSOR = 0xfe;

const SINGLE_TYPES: Record<number, string> = {
  0x04: 'DID1',
  0x20: 'RDU1, RDU3 (15 m) or UTR1',
  0x21: 'RDU1 or RDU3 (25 m)',
  0x30: 'DP1',
  0x50: 'DUU6',
  0x51: 'DUU6-1',
  0xff: 'current-loop sensor',
};

/** Tables 19 and 20. The second register tells the variants of DTM2 apart. */
export function sensorName(type: number, variant: number): string {
  const duu2m = (model: number) => `DUU2M-${String(model).padStart(2, '0')}-${(type >> 3) & 1}`;
  if (type >= 0x10 && type <= 0x1f) return duu2m(1 + (type & 7));
  if ((type & ~0b1011) === 0x40) return duu2m(13 + (type & 3));
  if (type >= 0x80 && type <= 0x85) return `DTM1-${3 + (type & 7)}`;
  if (type === 0x9f) return `DTM2-${variant >= 0xb0 ? 0 : 1}-${1 + (variant & 0x0f)}`;
  return SINGLE_TYPES[type] ?? `sensor of type ${hexCode(type)}`;
}
