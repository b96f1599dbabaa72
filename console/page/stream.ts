import { useEffect, useState } from 'preact/hooks';
import type { SiteView, StateView } from '../api/views.ts';
import { ask } from './api.ts';

/** The hub speaks every second. A cable that is pulled closes nothing, so only silence shows the loss. */
const SILENT_FOR = 3500;
const RETRY_AFTER = 1000;

export interface Stream {
  site?: SiteView;
  state?: StateView;
  isLost: boolean;
  alarmCue: number;
}

/** Follows the hub for as long as the page is open. `broken` is called after each loss, which may be a login that has ended. */
export function useStream(broken: () => void): Stream {
  const [stream, setStream] = useState<Stream>({ isLost: false, alarmCue: 0 });
  useEffect(() => follow(setStream, broken), [broken]);
  return stream;
}

function follow(change: (update: (stream: Stream) => Stream) => void, broken: () => void): () => void {
  let source: EventSource | undefined;
  let timer: ReturnType<typeof setTimeout> | undefined;
  let revision: string | undefined;
  let hasNews = false;

  function after(delay: number, action: () => void): void {
    clearTimeout(timer);
    timer = setTimeout(action, delay);
  }

  function lose(): void {
    source?.close();
    change((stream) => ({ ...stream, isLost: true }));
    broken();
    after(RETRY_AFTER, connect);
  }

  function take({ data, type }: MessageEvent<string>): void {
    const next: StateView = JSON.parse(data);
    const cue = Number(hasNews || type === 'state');
    hasNews = false;
    after(SILENT_FOR, lose);
    if (next.revision !== revision) void loadSite(next.revision);
    change(({ site, state, alarmCue }) => {
      const tanks = new Map(
        [...(state && type === 'update' ? state.tanks : []), ...next.tanks].map((tank) => [tank.id, tank]),
      );
      return { site, state: { ...next, tanks: [...tanks.values()] }, isLost: false, alarmCue: alarmCue + cue };
    });
  }

  async function loadSite(wanted: string): Promise<void> {
    revision = wanted;
    const site = await ask<SiteView>('api/site').catch(() => undefined);
    if (site) change((stream) => ({ ...stream, site }));
    else revision = undefined;
  }

  function connect(): void {
    source = new EventSource('api/events');
    source.addEventListener('state', take);
    source.addEventListener('update', take);
    source.addEventListener('alarm', () => {
      hasNews = true;
    });
    source.addEventListener('error', lose);
    after(SILENT_FOR, lose);
  }

  connect();
  return () => {
    source?.close();
    clearTimeout(timer);
  };
}
