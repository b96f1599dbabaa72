import { z } from 'zod';
import { field } from '../input/fields.ts';
import { gateSchema } from '../input/gate.ts';
import { hoursSchema } from '../input/hours.ts';
import type { MayBeUnusable } from '../input/unusable.ts';
import { PRODUCT_GROUPS } from '../records/accounts.ts';
import { PRIORITIES } from '../records/alarm-changes.ts';
import { TANK_STATES } from '../records/duty.ts';

const { section, positive } = field;

/** Where one of a tank's inputs comes from. Without a quantity, it is the one that the input is named for. */
export type Source = { device: string; channel: number; quantity?: string };
export const ENTERED = 'entered';

export const sourceSchema = field.scalar(
  (text): Source | typeof ENTERED | undefined => {
    const [, device, channel = '1', quantity] = /^([^/]+)(?:\/(\d+)(?:\/(\w+))?)?$/.exec(text) ?? [];
    return text === ENTERED ? ENTERED : device ? { device, channel: Number(channel), quantity } : undefined;
  },
  (text) => `expected device/channel, device/channel/quantity or "${ENTERED}", found "${text}"`,
);

/** The lower bound catches a size that was given in metres. */
const size = () =>
  field.number().refine((mm) => mm >= 100 && mm <= 200_000, 'expected millimetres, from 100 to 200000');

export const tableOptions = {
  levelUnit: field.choice(['mm', 'cm', 'dm', 'm']).optional(),
  volumeUnit: field.choice(['m3', 'l']).optional(),
  height: size().optional(),
  sheet: field.text().optional(),
};

const SIZES = {
  vertical: ['diameter', 'height'],
  horizontal: ['diameter', 'length'],
  sphere: ['diameter'],
  box: ['length', 'width', 'height'],
};

const geometrySchema = section({
  shape: field.keyOf(SIZES),
  diameter: size().optional(),
  height: size().optional(),
  length: size().optional(),
  width: size().optional(),
}).check(({ value: { shape, ...sizes }, issues }) => {
  if (Object.keys(sizes).sort().join() === SIZES[shape].toSorted().join()) return;
  issues.push({ code: 'custom', input: sizes, message: `a ${shape} tank takes exactly ${SIZES[shape].join(', ')}` });
});

const priority = () => field.choice(PRIORITIES).optional();

/** The usual alarms of a tank, in short. Nothing has a default here, so that a tank can override its group key by key. */
export const limitsSchema = section({
  HH: field.positive().optional(),
  H: field.positive().optional(),
  L: field.positive().optional(),
  LL: field.positive().optional(),
  water: field.positive().optional(),
  rise: field.positive().optional(),
  fall: field.positive().optional(),
  timeToHH: field.duration(1000).optional(),
  deadband: field.margin().optional(),
  delay: field.duration(0).optional(),
  offDelay: field.duration(0).optional(),
  priorities: section({
    HH: priority(),
    H: priority(),
    L: priority(),
    LL: priority(),
    water: priority(),
    rise: priority(),
    fall: priority(),
    timeToHH: priority(),
  }).optional(),
});

export const tankSchema = section({
  id: field.id(),
  name: field.name().optional(),
  source: sourceSchema,
  inputs: section({
    water: sourceSchema.optional(),
    temperature: sourceSchema.optional(),
    density: sourceSchema.optional(),
    air: sourceSchema.optional(),
  }).prefault({}),
  thermometers: z
    .union([z.literal('reported'), field.distinct(field.number())], {
      error: 'expected "reported", or a list of heights in mm',
    })
    .optional(),
  enteredValidFor: field.duration(60_000, 3650 * 86_400_000).prefault('7d'),
  product: field.id().optional(),
  productGroup: field.choice(PRODUCT_GROUPS).optional(),
  correction: field.choice(['R50.2.076', 'API-11.1']).default('R50.2.076'),
  table: z
    .preprocess(
      (given) => (typeof given === 'string' ? { file: given } : given),
      section({ file: field.text(), ...tableOptions }).meta({ bare: true }),
    )
    .optional(),
  geometry: geometrySchema.optional(),
  shell: section({ tableTemperature: field.number(), expansion: positive().optional() }).optional(),
  capacity: positive().optional(),
  highLevel: size().optional(),
  limits: limitsSchema.optional(),
  state: field.choice(TANK_STATES).optional(),
  idleHours: field.oneOrMore(hoursSchema).optional(),
  idleWhile: gateSchema.optional(),
  leakDetection: field.flag().default(true),
  leakRate: positive().optional(),
  leastMovement: positive().optional(),
  maxFlow: positive().optional(),
})
  .refine(({ table, geometry }) => !(table && geometry), 'takes either table or geometry, not both')
  .refine(({ shell, table, geometry }) => !shell || table || geometry, {
    path: ['shell'],
    error: 'needs a table or a geometry to correct',
  })
  .refine(({ inputs, thermometers }) => !(thermometers && inputs.temperature === ENTERED), {
    path: ['thermometers'],
    error: 'cannot go with an entered temperature',
  });

export type Limits = z.output<typeof limitsSchema>;
export type TankConfig = z.output<typeof tankSchema> & MayBeUnusable;
