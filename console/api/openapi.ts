import { z } from 'zod';
import { MANIFEST } from '../../collector/platform/manifest.ts';
import { CODE_HEADER } from '../refusal.ts';
import { LARGEST_BODY, LONGEST_ADDRESS } from './inputs.ts';
import type { Route } from './route.ts';

const DESCRIPTION = `A refusal is plain text that names its cause, in English or, if Accept-Language prefers it, in \
Russian. An address may hold ${LONGEST_ADDRESS} characters, and \
a body ${LARGEST_BODY / 1024} KB. A console on loopback that has no users needs no credentials.`;

const REFUSED = {
  description: 'Refused',
  headers: {
    [CODE_HEADER]: { description: 'The code of the cause, the same in any language', schema: { type: 'string' } },
  },
  content: { 'text/plain': {} },
};

function jsonSchema(schema: z.ZodType) {
  const { $schema, ...rest } = z.toJSONSchema(schema, { io: 'input' });
  return rest;
}

const asJson = (schema: z.ZodType) => ({ 'application/json': { schema: jsonSchema(schema) } });

export function describeApi(routes: Route[]) {
  const paths: Record<string, object> = {};
  for (const route of routes)
    paths[route.path] = { ...paths[route.path], [route.method.toLowerCase()]: operation(route) };
  return {
    openapi: '3.1.0',
    info: { title: 'Tankwatch', version: MANIFEST.version, description: DESCRIPTION },
    components: { securitySchemes: { token: { type: 'http', scheme: 'bearer' } } },
    paths,
  };
}

function operation({ summary, needs, query, body, reply, writes = [] }: Route) {
  const { properties = {}, required = [] } = query ? jsonSchema(query) : {};
  const content = { ...(reply && asJson(reply)), ...Object.fromEntries(writes.map((type) => [type, {}])) };
  return {
    summary,
    security: needs === 'anyone' ? [] : [{ token: [needs] }],
    parameters: Object.entries(properties).map(([name, schema]) => ({
      name,
      in: 'query',
      required: required.includes(name),
      schema,
    })),
    requestBody: body && { required: true, content: asJson(body) },
    responses: {
      200: { description: 'Done', content },
      default: REFUSED,
    },
  };
}
