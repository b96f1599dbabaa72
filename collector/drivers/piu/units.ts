/** Millimetres in each unit, in the order of the display setting's codes. */
export const LEVEL_UNITS = { m: 1000, dm: 100, cm: 10, mm: 1 };

export type LevelUnit = keyof typeof LEVEL_UNITS;

/** Undefined for a display setting that shows no length. */
export const lengthUnitIn = (display: unknown) =>
  Object.keys(LEVEL_UNITS).find((unit): unit is LevelUnit => unit === display);
