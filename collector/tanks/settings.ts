import { z } from 'zod';
import { field } from '../input/fields.ts';
import { gateSchema } from '../input/gate.ts';
import { hoursSchema } from '../input/hours.ts';
import type { MayBeUnusable } from '../input/unusable.ts';
import { PRODUCT_GROUPS } from '../records/accounts.ts';
import { PRIORITIES } from '../records/alarm-changes.ts';
import { TANK_STATES } from '../records/duty.ts';
import { DAY } from '../time/duration.ts';
import { parseLocalTime } from '../time/local-time.ts';
import { geometrySchema, size } from './geometry-settings.ts';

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

export const tableOptions = {
  levelUnit: field.choice(['mm', 'cm', 'dm', 'm', 'in', 'ft']).optional(),
  volumeUnit: field.choice(['m3', 'l', 'kl', 'gal', 'bbl']).optional(),
  levelColumn: field.integer(1, 16_384).optional(),
  volumeColumn: field.integer(1, 16_384).optional(),
  height: size().optional(),
  sheet: field.text().optional(),
};

const roofSchema = section({
  mass: field.number().refine((kg) => kg >= 100 && kg <= 5_000_000, 'expected kilograms, from 100 to 5000000'),
  criticalZone: section({ from: size(), to: size() }).refine(({ from, to }) => from < to, {
    path: ['to'],
    error: 'must be above from',
  }),
  tableDensity: field
    .number()
    .refine((density) => density >= 400 && density <= 1600, 'expected kg/m3, from 400 to 1600')
    .optional(),
});

/** By the site's clock. A day without a time counts from its start, and `wholeDay` more. */
const localDate = (wholeDay = 0) =>
  field.scalar(
    (text) => {
      const iso = text.replace(/^(\d\d)\.(\d\d)\.(\d{4})/, '$3-$2-$1');
      const start = parseLocalTime(`${iso} 00:00:00`);
      return start === undefined ? parseLocalTime(`${iso}:00`) : start + wholeDay;
    },
    (text) => `expected a date such as 2026-03-01 or 01.03.2026, with a time such as 08:00 if need be, found "${text}"`,
  );

const tableSchema = z.preprocess(
  (given) => (typeof given === 'string' ? { file: given } : given),
  section({
    file: field.text(),
    ...tableOptions,
    validFrom: localDate().optional(),
    validUntil: localDate(DAY).optional(),
    roof: roofSchema.optional(),
  })
    .refine(({ validFrom = -Infinity, validUntil = Infinity }) => validFrom < validUntil, {
      path: ['validUntil'],
      error: 'must be later than validFrom',
    })
    .meta({ bare: true }),
);

const tablesSchema = z
  .array(tableSchema)
  .min(1, 'expected at least one table')
  .max(100, 'expected at most 100 tables')
  .refine(
    (tables) => new Set(tables.map(({ validFrom }) => validFrom)).size === tables.length,
    'each table needs a validFrom of its own; only the earliest may have none',
  );

export const MOST_SEDIMENT = 99;

const sedimentSchema = field.scalar(
  (text) =>
    text === ENTERED ? ENTERED : /^\d+(\.\d+)?$/.test(text) && Number(text) <= MOST_SEDIMENT ? Number(text) : undefined,
  (text) => `expected a per cent of the mass, such as 0.35, or "${ENTERED}", found "${text}"`,
  { anyOf: [{ type: 'number', minimum: 0, maximum: MOST_SEDIMENT }, { const: ENTERED }] },
);

/** Whether its volume comes from a table or a geometry, and not from its instrument. */
export const hasCurve = ({ table, tables, geometry }: Partial<Record<'table' | 'tables' | 'geometry', object>>) =>
  Boolean(table ?? tables ?? geometry);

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
  /** Its hundred registers in the Modbus server. A 655th hundred would not fit. */
  number: field.integer(1, 654).optional(),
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
  table: tableSchema.optional(),
  tables: tablesSchema.optional(),
  geometry: geometrySchema.optional(),
  shell: section({ tableTemperature: field.number(), expansion: positive().optional() }).optional(),
  roof: roofSchema.optional(),
  sedimentAndWater: sedimentSchema.optional(),
  weightInAir: field.flag().optional(),
  vapour: field.flag().optional(),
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
  .refine(({ table, tables, geometry }) => !(tables && (table || geometry)), {
    path: ['tables'],
    error: 'cannot go with table or geometry; list every table here',
  })
  .check(({ value: tank, issues }) => {
    for (const key of ['shell', 'roof', 'vapour'] as const)
      if (tank[key] && !hasCurve(tank))
        issues.push({ code: 'custom', input: tank, path: [key], message: 'needs a table or a geometry to correct' });
  })
  .refine(({ roof, geometry }) => !(roof?.tableDensity && geometry), {
    path: ['roof', 'tableDensity'],
    error: 'is for a table that has the roof taken off already, which a geometry has not',
  })
  .refine(({ inputs, thermometers }) => !(thermometers && inputs.temperature === ENTERED), {
    path: ['thermometers'],
    error: 'cannot go with an entered temperature',
  });

/** As the site file lists them. */
export const tablesOf = ({ table, tables }: TankConfig): TableConfig[] => tables ?? (table ? [table] : []);

export const hasDatedTables = (tank: TankConfig) =>
  tablesOf(tank).some(({ validFrom, validUntil }) => (validFrom ?? validUntil) !== undefined);

export type Roof = z.output<typeof roofSchema>;
export type TableConfig = z.output<typeof tableSchema> & MayBeUnusable;
export type Limits = z.output<typeof limitsSchema>;
export type TankConfig = z.output<typeof tankSchema> & MayBeUnusable;
