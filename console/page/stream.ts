import { createParser, type EventSourceMessage } from 'eventsource-parser';
import type { SiteView, StateView } from '../api/views.ts';
import { ask } from './ask.ts';

/** The hub speaks every second. A cable that is pulled closes nothing, so only silence shows the loss. */
const SILENT_FOR = 3500;
const RETRY_AFTER = 1000;
const SITE_TIMEOUT = 30_000;

export interface Stream {
  site?: SiteView;
  state?: StateView;
  isLost: boolean;
  alarmCue: number;
}

export const NOTHING_HEARD: Stream = { isLost: false, alarmCue: 0 };

/** Follows the hub, and returns what ends that. `broken` is called after each loss, which may be a login that has ended. */
export function follow(change: (update: (stream: Stream) => Stream) => void, broken: () => void): () => void {
  let listening: AbortController | undefined;
  let timer: ReturnType<typeof setTimeout> | undefined;
  let revisionOfSite: string | undefined;
  let isLoading = false;
  let hasNews = false;
  let isEnded = false;

  function after(delay: number, action: () => void): void {
    clearTimeout(timer);
    timer = setTimeout(action, delay);
  }

  function lose(): void {
    listening?.abort();
    change((stream) => ({ ...stream, isLost: true }));
    broken();
    after(RETRY_AFTER, connect);
  }

  function take({ data, event: type }: EventSourceMessage): void {
    hasNews ||= type === 'alarm';
    if (type !== 'state' && type !== 'update') return;
    const next: StateView = JSON.parse(data);
    const cue = Number(hasNews || type === 'state');
    hasNews = false;
    after(SILENT_FOR, lose);
    if (next.revision !== revisionOfSite) void loadSite();
    change(({ site, state, alarmCue }) => {
      const tanks = new Map(
        [...(state && type === 'update' ? state.tanks : []), ...next.tanks].map((tank) => [tank.id, tank]),
      );
      return { site, state: { ...next, tanks: [...tanks.values()] }, isLost: false, alarmCue: alarmCue + cue };
    });
  }

  /** One at a time, so that a slow reply cannot put back limits that have since been moved. */
  async function loadSite(): Promise<void> {
    if (isLoading) return;
    isLoading = true;
    const site = await ask<SiteView>('api/site', { timeout: SITE_TIMEOUT }).catch(() => undefined);
    isLoading = false;
    if (!site || isEnded) return;
    revisionOfSite = site.revision;
    change((stream) => ({ ...stream, site }));
  }

  function connect(): void {
    listening = new AbortController();
    const { signal } = listening;
    const ended = () => signal.aborted || lose();
    listen(take, signal).then(ended, ended);
    after(SILENT_FOR, lose);
  }

  connect();
  void loadSite();
  return () => {
    isEnded = true;
    listening?.abort();
    clearTimeout(timer);
  };
}

/** Until the stream ends. Chromium's own EventSource is slow over the state of a large farm. */
async function listen(onEvent: (event: EventSourceMessage) => void, signal: AbortSignal): Promise<void> {
  const { ok, body } = await fetch('api/events', {
    headers: { accept: 'text/event-stream' },
    cache: 'no-store',
    signal,
  });
  if (!ok || !body) return;
  const { feed } = createParser({ onEvent });
  await body.pipeThrough(new TextDecoderStream()).pipeTo(new WritableStream({ write: feed }), { signal });
}
