import type { ServerResponse } from 'node:http';
import type { AlarmChange } from '../../collector/records/alarm-changes.ts';
import { phrase } from '../../collector/words/phrase.ts';
import { Refusal } from '../refusal.ts';
import type { Site } from '../site-status.ts';
import { changeOf } from './alarm-views.ts';
import { stateOf } from './site-views.ts';
import type { TankView } from './views.ts';

const UPDATE_EVERY = 1000;
/** Gathers a burst of changes into one update, and keeps it out of the way of the notifications. */
const SOON = 100;
const MOST_STREAMS = 100;
/** A client that is this far behind is cut off. It gets the whole state when it comes back. */
const MOST_BYTES_UNSENT = 8 * 2 ** 20;

const event = (name: string, data: unknown) => `event: ${name}\ndata: ${JSON.stringify(data)}\n\n`;

const isSame = (tank: TankView, sent?: TankView) =>
  tank === sent || (tank.time === sent?.time && JSON.stringify(tank) === JSON.stringify(sent));

/** The live event stream. Each update is worked out once, however many are listening. */
export class Broadcast {
  private readonly streams = new Map<ServerResponse, { isStillAllowed(): Promise<boolean> }>();
  private sentTanks = new Map<string, TankView>();
  private timer?: NodeJS.Timeout;
  private isUpdateSoon = false;
  private unsubscribe?: () => void;

  add(site: Site, response: ServerResponse, isStillAllowed: () => Promise<boolean>): void {
    // The client may have left while it was being identified, and would then keep its place for ever.
    if (response.destroyed) return;
    if (this.streams.size >= MOST_STREAMS)
      throw new Refusal(429, phrase('request_too_many', MOST_STREAMS, 'event streams'));
    // Asks a proxy not to hold events back.
    response.writeHead(200, { 'content-type': 'text/event-stream', 'x-accel-buffering': 'no' });
    const state = stateOf(site);
    response.write(event('state', state));
    response.on('close', () => this.remove(response));
    this.streams.set(response, { isStillAllowed });
    // Where the newcomer's state differs from the one last sent, the next update must not leave the tank out.
    const agreed = state.tanks.filter((tank) => this.streams.size === 1 || isSame(tank, this.sentTanks.get(tank.id)));
    this.sentTanks = new Map(agreed.map((tank) => [tank.id, tank]));
    if (this.unsubscribe) return;
    this.unsubscribe = site.onAlarmChanges((changes) => this.announce(site, changes));
    this.updateAfter(UPDATE_EVERY, site);
  }

  private remove(response: ServerResponse): void {
    this.streams.delete(response);
    if (this.streams.size > 0) return;
    clearTimeout(this.timer);
    this.unsubscribe?.();
    this.unsubscribe = undefined;
  }

  private announce(site: Site, changes: AlarmChange[]): void {
    this.send(changes.map((change) => event('alarm', changeOf(change))).join(''));
    if (!this.isUpdateSoon) this.updateAfter(SOON, site);
  }

  private updateAfter(delay: number, site: Site): void {
    clearTimeout(this.timer);
    this.isUpdateSoon = delay === SOON;
    this.timer = setTimeout(() => this.update(site), delay);
  }

  private update(site: Site): void {
    this.updateAfter(UPDATE_EVERY, site);
    for (const [response, { isStillAllowed }] of this.streams)
      void isStillAllowed().then((isAllowed) => isAllowed || response.destroy());
    const state = stateOf(site);
    const tanks = state.tanks.filter((tank) => !isSame(tank, this.sentTanks.get(tank.id)));
    this.sentTanks = new Map(state.tanks.map((tank) => [tank.id, tank]));
    this.send(event('update', { ...state, tanks }));
  }

  private send(text: string): void {
    for (const response of this.streams.keys()) {
      if (response.writableLength > MOST_BYTES_UNSENT) response.destroy();
      else response.write(text);
    }
  }
}
