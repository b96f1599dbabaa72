import { field } from '../input/fields.ts';

const { section } = field;

/** The lower bound catches a size that was given in metres. */
export const size = (least = 100) =>
  field.number().refine((mm) => mm >= least && mm <= 200_000, `expected millimetres, from ${least} to 200000`);

const SIZES = {
  vertical: ['diameter', 'height'],
  horizontal: ['diameter', 'length'],
  sphere: ['diameter'],
  box: ['length', 'width', 'height'],
};

const END_SIZES = {
  conical: ['depth'],
  elliptical: ['depth'],
  spherical: ['depth'],
  torispherical: ['crownRadius', 'knuckleRadius'],
};

const hasExactly = (sizes: object, keys: string[]) => Object.keys(sizes).sort().join() === keys.toSorted().join();

const endsSchema = section({
  shape: field.keyOf(END_SIZES),
  depth: size(10).optional(),
  tipDiameter: size(10).optional(),
  crownRadius: size().optional(),
  knuckleRadius: size(10).optional(),
}).check(({ value: { shape, tipDiameter, ...sizes }, issues }) => {
  if (hasExactly(sizes, END_SIZES[shape]) && (shape === 'conical' || !tipDiameter)) return;
  const more = shape === 'conical' ? ', and tipDiameter if they are cut off' : '';
  issues.push({ code: 'custom', input: sizes, message: `${shape} ends take ${END_SIZES[shape].join(', ')}${more}` });
});

export const geometrySchema = section({
  shape: field.keyOf(SIZES),
  diameter: size().optional(),
  height: size().optional(),
  length: size().optional(),
  width: size().optional(),
  ends: endsSchema.optional(),
}).check(({ value: { shape, ends, ...sizes }, issues }) => {
  const refuse = (message: string, ...path: string[]) => issues.push({ code: 'custom', input: sizes, message, path });
  if (!hasExactly(sizes, SIZES[shape])) return void refuse(`a ${shape} tank takes exactly ${SIZES[shape].join(', ')}`);
  if (!ends) return;
  if (shape !== 'horizontal') return void refuse('only a horizontal tank has ends', 'ends');
  const radius = (sizes.diameter ?? 0) / 2;
  const { depth = 0, tipDiameter = 0, crownRadius = radius, knuckleRadius = 0 } = ends;
  const half = `half the diameter, ${radius} mm`;
  if (ends.shape === 'spherical' && depth > radius) refuse(`can be at most ${half}`, 'ends', 'depth');
  if (tipDiameter >= 2 * radius) refuse("must be less than the tank's diameter", 'ends', 'tipDiameter');
  if (crownRadius < radius) refuse(`must be at least ${half}`, 'ends', 'crownRadius');
  if (knuckleRadius > radius) refuse(`can be at most ${half}`, 'ends', 'knuckleRadius');
});
