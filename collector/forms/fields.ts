/** What is typed for each kind of entry. The commands, the routes and the console's forms are made from this, so it loads nothing else. */
import type { FormKind } from '../ledger/entries.ts';

export interface Field {
  help: string;
  /** What an option's value is called. A field without one is a flag, unless it is an argument. */
  value?: string;
  /** It must be given, and on the command line it is an argument. */
  isArgument?: true;
  /** The command line names a file, and the form gets its text. */
  isFile?: true;
}

export interface Form {
  /** Its command and the last part of its route, if not its kind. */
  name?: string;
  summary: string;
  /** Its command takes an unlikely entry with a warning, as it did before anything was doubted. */
  onlyWarns?: true;
  fields: Record<string, Field>;
}

const argument = (help: string): Field => ({ help, isArgument: true });
const option = (value: string, help: string): Field => ({ help, value });
const tank = argument("the tank's id");
const when = option('time', 'when it happened, such as "2026-12-01 08:00" or 2h for that long ago (default: now)');

/** Every form has these too. */
export const COMMON_FIELDS = {
  comment: option('text', 'a remark to keep with it'),
  replaces: option('id', 'the entry that this one corrects'),
  confirm: { help: 'enter it although it is unlikely' },
} satisfies Record<string, Field>;

const DECLARED = {
  value: {
    name: 'enter',
    onlyWarns: true,
    summary: "enter a tank's level, water, temperature, density, air temperature, or sediment and water",
    fields: {
      tank,
      input: argument('level, water, temperature, density, air or sediment'),
      value: argument('in mm, °C, kg/m3 or per cent of the mass'),
      at: option('°C', 'the temperature at which a density holds'),
    },
  },
  dip: {
    summary: 'enter a dip by hand, and compare it with the gauge',
    fields: {
      tank,
      level: argument('in mm'),
      water: option('mm', 'the water level'),
      temperature: option('°C', "the product's temperature"),
      standIn: { help: 'use it in place of a gauge that gives no level' },
      when,
    },
  },
  limit: {
    summary: "move one of a tank's limits, within the site file's HH and LL",
    fields: { tank, limit: argument('HH, H, L or LL'), value: argument('in mm, or "reset" for the site file\'s') },
  },
  product: {
    summary: "change a tank's product, before the new one flows in",
    fields: {
      tank,
      product: argument('its name, by which reports add up'),
      group: option(
        'group',
        'refined, crude, lubricant, lpg, water or other (default: as in other tanks, or by the name)',
      ),
    },
  },
  ticket: {
    summary: "set a waybill's or a meter's amount against a movement",
    fields: {
      tank,
      direction: argument('receipt or dispatch'),
      volume: option('m3', 'as it was metered'),
      standardVolume: option('m3', 'at 15 °C'),
      mass: option('kg', 'the mass'),
      number: option('text', "the document's number"),
      when: option('time', 'a time in or near the movement, such as "2026-12-01 08:00" (default: now)'),
    },
  },
  sales: {
    summary: 'import sales from a CSV file',
    fields: {
      file: { ...argument('CSV, with a time, a tank and an amount in each row'), isFile: true },
      tank: option('id', 'the tank, if the file does not name it'),
      unit: option('unit', 'l, m3, kg or t, if the heading does not say'),
    },
  },
  state: {
    summary: 'say that a tank is idle, open or under repair',
    fields: { tank, state: argument('idle, open, repair, or auto for what the site file says') },
  },
  plan: {
    summary: 'start a planned receipt, dispatch or transfer between tanks, with one target',
    fields: {
      tank: argument("the tank's id; the target is measured there"),
      operation: argument('receipt, dispatch or transfer'),
      level: option('mm', 'the level to reach'),
      volume: option('m3', 'the volume to move'),
      mass: option('kg', 'the mass to move'),
      to: option('id', 'the tank that takes the product'),
      from: option('id', 'the tank that gives it'),
      lineFill: option('m3', 'what the line between the two holds (default: two minutes of the flow)'),
      warnAhead: option('time', 'how long before the target to warn (default: 5m)'),
      startWithin: option('time', 'how soon the level must move (default: 15m)'),
      override: option('reason', 'why it may pass H or LL'),
      when,
    },
  },
  finish: {
    summary: "end a tank's plan, or confirm that its filling has stopped",
    fields: { tank, when },
  },
  note: {
    summary: 'write a note in the shift log',
    fields: { text: argument('the note'), tank: option('id', 'the tank that it is about'), when },
  },
  handover: {
    summary: 'hand the shift over, and record what is standing, shelved, under repair and in progress',
    fields: {
      taker: argument('who takes the shift'),
      giver: option('name', 'who hands it over (default: who makes the entry)'),
    },
  },
  cancel: {
    summary: 'take an entry back',
    fields: { entry: argument("the entry's id, as `ledger` lists it") },
  },
} satisfies Record<FormKind, Form>;

export const FORMS: Record<FormKind, Form> = DECLARED;

/** A table that is typed with this must cover a new field before it compiles. */
export type FieldOf<Kind extends FormKind> = keyof (typeof DECLARED)[Kind]['fields'];
