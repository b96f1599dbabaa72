/**
 * The kinds of value in a configuration. Every scalar arrives as text, so that YAML cannot turn the password 0123
 * into 123, or specification 1.0 into 1.
 */

import { z } from 'zod';
import { DAY, formatDuration, parseDuration } from '../time/duration.ts';
import { suggest } from './suggest.ts';

const BYTES = { KB: 2 ** 10, MB: 2 ** 20, GB: 2 ** 30 };

/** A scalar that `parse` converts, or refuses by returning undefined. `looks` is its JSON Schema, if it is not just text. */
function scalar<T>(parse: (text: string) => T | undefined, complain: (text: string) => string, looks?: object) {
  return (looks ? z.string().meta({ looks }) : z.string()).transform((text, context) => {
    const value = parse(text);
    if (value !== undefined) return value;
    context.issues.push({ code: 'custom', input: text, message: complain(text), params: looks });
    return z.NEVER;
  });
}

const expected = (what: string) => (text: string) => `expected ${what}, found "${text}"`;

function choice<const Option extends string>(options: readonly Option[], even = (text: string) => text) {
  return scalar(
    (text) => options.find((option) => option === even(text)),
    (text) => `"${text}" is not allowed here${suggest(text, options)}`,
    {
      enum: options.flatMap((option) => (/^(true|false|[\d.]+)$/.test(option) ? [JSON.parse(option), option] : option)),
    },
  );
}

const number = () =>
  scalar(
    (text) => (/^([-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d{1,2})?|0x[\da-f]{1,16})$/i.test(text) ? Number(text) : undefined),
    (text) =>
      /^[-+]?\d+(,\d+)+(\.\d+)?$/.test(text)
        ? `found "${text}"; write numbers without a comma, such as 9000 or 0.5`
        : expected('a number without a unit or spaces, such as 9000 or 0.5')(text),
    { type: 'number' },
  );

const distinct = <Item>(item: z.ZodType<Item>) =>
  z
    .array(item)
    .min(1, 'expected at least one entry')
    .refine((items) => new Set(items).size === items.length, 'an entry is listed twice');

export const field = {
  scalar,
  choice,
  text: () => z.string(),

  keyOf: <Table extends object>(table: Table) => choice(Object.keys(table) as (keyof Table & string)[]),

  /** A slash would be ambiguous in `device/channel`, and InfluxDB loses a line whose tag ends in a backslash. */
  id: () =>
    scalar(
      (text) => (/^[^/\\\p{Cc}]{1,64}$/u.test(text) && text === text.trim() ? text : undefined),
      expected('a name of at most 64 characters, without slashes'),
    ),

  /** What people call a thing. A long one may be folded over lines in the file. */
  name: () =>
    scalar((text) => {
      const name = text.replace(/[ \t\r\n]+/g, ' ').trim();
      return /^\P{Cc}{1,120}$/u.test(name) ? name : undefined;
    }, expected('a name of 1 to 120 characters')),

  /** YAML also spells them `True` and `TRUE`. */
  flag: () => choice(['true', 'false'], (text) => text.toLowerCase()).transform((text) => text === 'true'),

  number,
  positive: () => number().refine((value) => value > 0, 'must be above zero'),
  margin: () => number().refine((value) => value >= 0, 'cannot be negative'),

  /** The `others` are taken too, but not advertised. */
  integer(lowest: number, highest: number, others: readonly number[] = []) {
    const range = { type: 'integer', minimum: lowest, maximum: highest };
    return scalar(
      (text) => {
        const value = /^(\d+|0x[\da-f]+)$/i.test(text) ? Number(text) : Number.NaN;
        return (value >= lowest && value <= highest) || others.includes(value) ? value : undefined;
      },
      expected(`a whole number from ${lowest} to ${highest}`),
      others.length > 0 ? { anyOf: [range, { enum: others }] } : range,
    );
  },

  /** In milliseconds. */
  duration: (shortest = 1, longest = DAY) =>
    scalar(
      (text) => {
        const value = text === '0' ? 0 : (parseDuration(text) ?? Number.NaN);
        return value >= shortest && value <= longest ? value : undefined;
      },
      expected(`a time with its unit (ms, s, m, h or d), from ${shortest}ms to ${formatDuration(longest)}`),
      { anyOf: [{ const: 0 }, { type: 'string', pattern: String.raw`^\d+(\.\d+)? ?(ms|s|m|h|d)$` }] },
    ),

  /** In bytes. */
  size: () =>
    scalar((text) => {
      const [, amount, unit] = /^([1-9]\d*) ?(KB|MB|GB)$/.exec(text) ?? [];
      return unit ? Number(amount) * BYTES[unit as keyof typeof BYTES] : undefined;
    }, expected('a size in KB, MB or GB, such as 500MB')),

  /** The text is left out of the message, because an address may hold a password. */
  url: (...schemes: string[]) =>
    scalar(
      (text) => (URL.canParse(text) && schemes.includes(new URL(text).protocol.slice(0, -1)) ? text : undefined),
      () => `expected an address that starts with ${schemes.map((scheme) => `${scheme}://`).join(' or ')}`,
    ),

  distinct,
  list: <Item>(item: z.ZodType<Item>) => z.array(item),

  /** A list, of which a single entry may be written bare. */
  oneOrMore: <Item>(item: z.ZodType<Item>) =>
    z.preprocess((given) => (typeof given === 'string' ? [given] : given), distinct(item).meta({ bare: true })),

  /** A mapping that refuses keys it does not know, so that a misspelt one is never silently ignored. */
  section: <Shape extends z.ZodRawShape>(shape: Shape) =>
    z.strictObject(shape, {
      error: (issue) => (issue.code === 'unrecognized_keys' ? Object.keys(shape).join() : undefined),
    }),
};

export type Fields = typeof field;
