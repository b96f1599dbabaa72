/** Reads a request's query, body and language, within limits. */

import type { IncomingMessage } from 'node:http';
import { z } from 'zod';
import { hintFor } from '../../collector/input/suggest.ts';
import { UsageError } from '../../collector/words/errors.ts';
import { type Phrase, phrase } from '../../collector/words/phrase.ts';
import { LANGUAGES, type Language } from '../../collector/words/words.ts';
import { Refusal } from '../refusal.ts';

export const LONGEST_ADDRESS = 8192;
export const LARGEST_BODY = 256 * 1024;

export function readQuery(parameters: URLSearchParams, schema: z.ZodObject): Record<string, unknown> {
  const known = Object.keys(schema.shape);
  const given = [...new Set(parameters.keys())].map((name) => {
    if (!known.includes(name)) throw new UsageError(phrase('request_parameter_unknown', name, hintFor(name, known)));
    const values = parameters.getAll(name);
    const member = schema.shape[name];
    if (isList(member)) return [name, values];
    if (new Set(values).size > 1) throw new UsageError(phrase('request_parameter_repeated', name));
    return [name, values[0]];
  });
  return parsed(schema, Object.fromEntries(given));
}

const isList = (member: unknown): boolean =>
  member instanceof z.ZodOptional || member instanceof z.ZodDefault
    ? isList(member.unwrap())
    : member instanceof z.ZodArray;

export async function readBody(request: IncomingMessage, schema: z.ZodType): Promise<unknown> {
  // No form can send this type, and no script on another site can without asking first.
  if (!/^application\/json\s*(;|$)/i.test(request.headers['content-type'] ?? ''))
    throw new Refusal(415, phrase('request_type_unsupported'));
  const tooLarge = new Refusal(413, phrase('request_body_too_large', LARGEST_BODY / 1024), { connection: 'close' });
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

/** The one that an Accept-Language header likes best, and otherwise English. */
export function languageFor(accepted = ''): Language {
  const wishes = accepted.split(',').flatMap((wish) => {
    const [, tag, weight = '1'] = /^([a-z]+)[\w-]*(?: *; *q=([\d.]+))?$/.exec(wish.trim().toLowerCase()) ?? [];
    const language = LANGUAGES.find((one) => one === tag);
    return language && Number(weight) > 0 ? { language, weight: Number(weight) } : [];
  });
  return wishes.sort((one, other) => other.weight - one.weight)[0]?.language ?? 'en';
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    // The parser's own message would quote the body, which may hold a password.
    throw new UsageError(phrase('request_body_not_json'));
  }
}

function parsed<Schema extends z.ZodType>(schema: Schema, data: unknown): z.output<Schema> {
  const result = schema.safeParse(data, { reportInput: true });
  if (result.success) return result.data;
  throw new UsageError(causeOfIssue(result.error.issues[0] as z.core.$ZodIssue));
}

function causeOfIssue(issue: z.core.$ZodIssue): Phrase {
  const { input, message } = issue;
  const path = issue.path.join('.');
  if (input === undefined) return phrase('request_field_missing', path);
  switch (issue.code) {
    case 'invalid_value': {
      const given = typeof input === 'string' ? input : JSON.stringify(input);
      return phrase('request_field_unknown_value', path, given, hintFor(given, issue.values.map(String)));
    }
    case 'invalid_type':
      return phrase('request_field_wrong_type', path, message, issue.expected);
    case 'too_big':
      return phrase('request_field_too_long', path, message, Number(issue.maximum));
    case 'too_small':
      return phrase('request_field_empty', path, message);
    case 'unrecognized_keys':
      return phrase('request_fields_unknown', path, message, issue.keys);
    default:
      return phrase('request_field_invalid', path, message);
  }
}
