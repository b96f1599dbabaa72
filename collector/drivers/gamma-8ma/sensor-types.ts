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

export const isDuu6 = (type: number) => type === 0x50 || type === 0x51;
/** DTM1 and DTM2. */
export const isThermometer = (type: number) => (type >= 0x80 && type <= 0x85) || type === 0x9f;
export const isDensitometer = (type: number) => isDuu6(type) || type === 0x30;

/** Table 1: how many levels a sensor gives. */
export function levelsOf(type: number): number {
  if (type >= 0x10 && type <= 0x1f) return 1 + ((type >> 1) & 1);
  if ((type & ~0b1011) === 0x40) return 3 + ((type >> 1) & 1);
  return { 0x20: 1, 0x21: 1, 0x50: 1, 0x51: 2 }[type] ?? 0;
}

/** Table 27: the level sensors that take their temperature and density from other sensors. */
export const takesSources = (type: number) => levelsOf(type) > 0 && !isDuu6(type);

/** Tables 19 and 20. The second register tells the variants of DTM2 apart. */
export function sensorName(type: number, variant: number): string {
  const duu2m = (model: number) => `DUU2M-${String(model).padStart(2, '0')}-${(type >> 3) & 1}`;
  if (type >= 0x10 && type <= 0x1f) return duu2m(1 + (type & 7));
  if ((type & ~0b1011) === 0x40) return duu2m(13 + (type & 3));
  if (type >= 0x80 && type <= 0x85) return `DTM1-${3 + (type & 7)}`;
  if (type === 0x9f) return `DTM2-${variant >= 0xb0 ? 0 : 1}-${1 + (variant & 0x0f)}`;
  return SINGLE_TYPES[type] ?? `sensor of type ${hexCode(type)}`;
}
