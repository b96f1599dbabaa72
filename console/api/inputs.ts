/** Reads a request's query and body, within limits. */
import type { IncomingMessage } from 'node:http';
import { z } from 'zod';
import { UsageError } from '../../collector/words/errors.ts';
import { Refusal } from '../refusal.ts';
import { notKnown } from './route.ts';

export const LONGEST_ADDRESS = 8192;
export const LARGEST_BODY = 256 * 1024;

export function readQuery(parameters: URLSearchParams, schema: z.ZodObject): Record<string, unknown> {
  const known = Object.keys(schema.shape);
  const given = [...new Set(parameters.keys())].map((name) => {
    if (!known.includes(name)) throw new UsageError(`parameter: ${notKnown(name, known)}`);
    const values = parameters.getAll(name);
    const member = schema.shape[name];
    return [
      name,
      (member instanceof z.ZodOptional ? member.unwrap() : member) instanceof z.ZodArray ? values : values[0],
    ];
  });
  return parsed(schema, Object.fromEntries(given));
}

export async function readBody(request: IncomingMessage, schema: z.ZodType): Promise<unknown> {
  // No form can send this type, and no script on another site can without asking first.
  if (!/^application\/json\s*(;|$)/i.test(request.headers['content-type'] ?? ''))
    throw new Refusal(415, 'The body must be application/json.');
  const tooLarge = new Refusal(413, `The body may hold at most ${LARGEST_BODY / 1024} KB.`, { connection: 'close' });
  if (Number(request.headers['content-length']) > LARGEST_BODY) throw tooLarge;
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of request.iterator({ destroyOnReturn: false })) {
    size += chunk.length;
    if (size > LARGEST_BODY) throw tooLarge;
    chunks.push(chunk);
  }
  return parsed(schema, parseJson(new TextDecoder().decode(Buffer.concat(chunks))));
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    // The parser's own message would quote the body, which may hold a password.
    throw new UsageError('the body is not valid JSON');
  }
}

function parsed<Schema extends z.ZodType>(schema: Schema, data: unknown): z.output<Schema> {
  const result = schema.safeParse(data, { error: ({ input }) => (input === undefined ? 'is missing' : undefined) });
  if (result.success) return result.data;
  const [{ path, message }] = result.error.issues as [z.core.$ZodIssue];
  throw new UsageError(`${path.join('.') || 'the body'}: ${message}`);
}
