/** The configuration as a JSON Schema, for editors. It knows the keys and their kinds; `tankwatch check` knows the rest. */
import { z } from 'zod';
import { deviceSchema, deviceSchemaFor } from '../drivers/device-settings.ts';
import { DRIVERS } from '../drivers/registry.ts';
import { configSchema } from './schema.ts';

type Json = z.core.JSONSchema.BaseSchema;

const VARIABLE = { $ref: '#/definitions/variable' };

export function siteJsonSchema(): Json {
  const drivers = Object.entries(DRIVERS).flatMap(([driver, { addresses }]) =>
    Object.keys(addresses).map((protocol) => ({
      if: {
        properties: { driver: { const: driver }, protocol: { const: protocol } },
        required: protocol === 'modbus' ? ['driver'] : ['driver', 'protocol'],
      },
      // biome-ignore lint/suspicious/noThenProperty: it is JSON Schema's keyword
      then: convert(deviceSchemaFor({ driver, protocol })),
    })),
  );
  return {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: 'A Tankwatch site',
    ...convert(configSchema),
    definitions: {
      variable: { type: 'string', pattern: String.raw`\$\{\w+\}` },
      device: { ...convert(deviceSchemaFor({})), allOf: drivers },
    },
  };
}

function convert(schema: z.ZodType): Json {
  const { $schema, ...json } = z.toJSONSchema(schema, {
    target: 'draft-07',
    io: 'input',
    unrepresentable: 'any',
    override: ({ zodSchema, jsonSchema }) => {
      if (zodSchema === deviceSchema) jsonSchema.$ref = '#/definitions/device';
    },
  });
  return JSON.parse(JSON.stringify(json), (key, node) => (key === 'propertyNames' ? node : asEditorsSee(node)));
}

/** The loader reads every scalar as text, but an editor sees numbers and booleans. */
function asEditorsSee(node: unknown): unknown {
  const { looks, bare, ...rest } = (node ?? {}) as Json & { looks?: Json; bare?: boolean };
  if (bare) return { anyOf: [rest, rest.items ?? { type: 'string' }] };
  if (looks) return { anyOf: [looks, VARIABLE], default: rest.default };
  if (rest.type !== 'string') return node;
  return (rest.pattern ?? rest.minLength) ? { anyOf: [rest, VARIABLE] } : { ...rest, type: ['string', 'number'] };
}
