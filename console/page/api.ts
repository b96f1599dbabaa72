import { useEffect, useRef, useState } from 'preact/hooks';
import type { Phrase } from '../../collector/words/phrase.ts';
import { useWords } from './context.ts';

type Query = Record<string, string | string[] | undefined>;

const PROBLEM_TYPE = 'application/problem+json';
const TIMEOUT = 70_000;
const RETRY_AFTER = 3000;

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

export interface Fetched<Reply> {
  data?: Reply;
  error?: string;
}

/** Asks now, every `every` milliseconds, and whenever `cue` or the language changes. An answer to another address is never shown. */
export function useFetched<Reply>(
  address: string,
  { every, cue }: { every?: number; cue?: unknown } = {},
): Fetched<Reply> {
  const words = useWords();
  const [latest, setLatest] = useState<{ address: string; data?: Reply; error?: unknown }>();
  useEffect(() => {
    let timer: ReturnType<typeof setTimeout> | undefined;
    let isWanted = true;
    const load = async () => {
      const outcome = await ask<Reply>(address).then(
        (data) => ({ data }),
        (error: unknown) => ({ error }),
      );
      if (!isWanted) return;
      setLatest({ address, ...outcome });
      const mayPass = 'error' in outcome && !(outcome.error instanceof Refused && outcome.error.status === 400);
      if (mayPass || every) timer = setTimeout(load, mayPass ? RETRY_AFTER : every);
    };
    void load();
    return () => {
      isWanted = false;
      clearTimeout(timer);
    };
  }, [address, every, cue, words]);
  if (latest?.address !== address) return {};
  return {
    data: latest.data,
    error: latest.error === undefined ? undefined : explain(latest.error, words.unreachable),
  };
}

/** While the next reply about the same `things` loads, the last one stays, so that the page neither jumps nor loses its focus. */
export function useKept<Reply>(fetched: Fetched<Reply>, things = ''): Fetched<Reply> {
  const kept = useRef({ things, fetched });
  if (fetched.data || fetched.error || kept.current.things !== things || kept.current.fetched.error)
    kept.current = { things, fetched };
  return kept.current.fetched;
}

/** Runs what a person asked for, keeping its outcome to show. */
export function useSubmission() {
  const words = useWords();
  const [state, setState] = useState<{ isBusy?: boolean; error?: string }>({});
  async function submit(work: () => Promise<unknown>): Promise<void> {
    setState({ isBusy: true });
    setState(
      await work().then(
        () => ({}),
        (error) => ({ error: explain(error, words.unreachable) }),
      ),
    );
  }
  return { ...state, submit };
}

const explain = (error: unknown, unreachable: string) => (error instanceof Refused ? error.message : unreachable);

/** The named fields of a form that has just been submitted. */
export function fieldsOf(event: Event): Record<string, string> {
  event.preventDefault();
  return Object.fromEntries(
    [...new FormData(event.target as HTMLFormElement)].map(([name, value]) => [name, String(value)]),
  );
}
