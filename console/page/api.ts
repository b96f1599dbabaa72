/** The hub's answers, as a component holds them. */

import { useEffect, useRef, useState } from 'preact/hooks';
import { ask, Refused } from './ask.ts';
import { useWords } from './context.ts';

const RETRY_AFTER = 3000;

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
