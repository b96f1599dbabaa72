/** The hub's built-in alarms on its own parts, and on those that it supervises. */
import { BUILT_IN, PUBLISHERS, type Publisher, type Store } from '../../collector/alarms/built-in.ts';
import type { Priority } from '../../collector/records/alarm-changes.ts';
import { type Standing, UNKNOWN } from '../../collector/records/standing.ts';
import type { Watch } from '../../collector/watch/watch.ts';
import { type Phrase, phrase } from '../../collector/words/phrase.ts';
import type { BusHandle } from '../supervision/bus-handle.ts';

/** How the hub's own parts are doing. */
export type HubStandings = Record<'reload' | 'fallback' | 'console', Standing> & { reports: [id: string, Standing][] };

export interface Parts extends HubStandings {
  buses: BusHandle[];
  stores: Record<Store, Standing>;
  recipients: [id: string, Standing][];
  publishers: Record<Publisher, Standing>;
  heartbeat: Standing;
  clock: Standing;
}

export function followParts(watch: Watch, parts: Parts): void {
  const follow = (
    alarm: string,
    standing: Standing,
    priority: Priority,
    word: (cause?: Phrase) => Phrase,
    bus?: string,
  ) => watch.follow(alarm, standing, (cause) => ({ priority, bus, what: word(cause) }));
  for (const { bus, standing, clockStanding = UNKNOWN } of parts.buses) {
    follow(BUILT_IN.clock(bus), clockStanding, 'medium', (cause) => phrase('host_clock_trouble', bus, cause), bus);
    follow(BUILT_IN.worker(bus), standing, 'high', (cause) => phrase('worker_lost', bus, cause), bus);
  }
  for (const [store, standing] of Object.entries(parts.stores) as [Store, Standing][]) {
    // Trends and reports come from the history.
    follow(BUILT_IN.store(store), standing, store === 'history' ? 'high' : 'medium', (cause) =>
      phrase('store_trouble', store, cause),
    );
  }
  for (const [id, standing] of parts.recipients)
    follow(BUILT_IN.recipient(id), standing, 'high', (cause) => phrase('recipient_trouble', id, cause));
  for (const [id, standing] of parts.reports)
    follow(BUILT_IN.report(id), standing, 'medium', (cause) => phrase('report_trouble', id, cause));
  for (const publisher of PUBLISHERS) {
    follow(BUILT_IN.publisher(publisher), parts.publishers[publisher], 'high', (cause) =>
      phrase('publisher_trouble', publisher, cause),
    );
  }
  follow(BUILT_IN.reload, parts.reload, 'medium', (cause) => phrase('reload_trouble', cause));
  follow(BUILT_IN.fallback, parts.fallback, 'high', (cause) => phrase('fallback_trouble', cause));
  follow(BUILT_IN.console, parts.console, 'high', (cause) => phrase('console_trouble', cause));
  follow(BUILT_IN.heartbeat, parts.heartbeat, 'medium', (cause) => phrase('heartbeat_trouble', cause));
  follow(BUILT_IN.hubClock, parts.clock, 'medium', (cause) => phrase('clock_trouble', cause));
}
