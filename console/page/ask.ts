import type { Phrase } from '../../collector/words/phrase.ts';

type Query = Record<string, string | string[] | undefined>;

const PROBLEM_TYPE = 'application/problem+json';
const TIMEOUT = 70_000;

/** The hub said no, in words fit to show. */
export class Refused extends Error {
  constructor(
    readonly status: number,
    message: string,
    /** Absent if it was a proxy that refused. */
    readonly details?: { phrase: Phrase; field?: string },
  ) {
    super(message);
  }
}

/** Paths are relative, so that a proxy may serve the console under any prefix. */
export function addressOf(path: string, query: Query = {}): string {
  const pairs = Object.entries(query).flatMap(([name, values = []]) => [values].flat().map((value) => [name, value]));
  return pairs.length > 0 ? `${path}?${new URLSearchParams(pairs)}` : path;
}

export async function ask<Reply>(
  address: string,
  { method = 'GET', body, timeout = TIMEOUT }: { method?: string; body?: object; timeout?: number } = {},
): Promise<Reply> {
  const response = await fetch(address, {
    method,
    headers: {
      accept: `application/json, ${PROBLEM_TYPE}`,
      'accept-language': document.documentElement.lang,
      ...(body && { 'content-type': 'application/json' }),
    },
    body: JSON.stringify(body),
    signal: AbortSignal.timeout(timeout),
  });
  const type = response.headers.get('content-type');
  // Health is JSON even when its status is 503.
  if (type === 'application/json') return response.json();
  if (response.ok) throw new Error('not a reply of Tankwatch');
  if (type !== PROBLEM_TYPE) throw new Refused(response.status, (await response.text()).trim());
  const { detail, ...details } = await response.json();
  throw new Refused(response.status, detail, details);
}
