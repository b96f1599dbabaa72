import type { AlarmChange } from '../../records/alarm-changes.ts';
import { Fault } from '../../words/errors.ts';
import { phrase } from '../../words/phrase.ts';
import type { PublisherOptions } from '../publisher.ts';
import type { MqttConfig } from '../settings.ts';
import { Claim } from './claim.ts';
import { Connection, type Message, type Refusal } from './connection.ts';
import { changePayload, type Retained, siteMessage, stateMessages } from './messages.ts';
import { RetainedTopics } from './retained-topics.ts';
import type { Topics } from './topics.ts';

export interface SessionOptions extends PublisherOptions {
  topics: Topics;
  /** This process's name at the broker. With the same name, a new connection ends an old one that hangs on. */
  hub: string;
}

/** What a hub says to a broker over one connection. */
export class Session {
  private readonly claim: Claim;
  private readonly retained: RetainedTopics;
  private isSurveying = true;

  static async open(config: MqttConfig, options: SessionOptions, signal: AbortSignal): Promise<Session> {
    const { topics, hub, clock, log } = options;
    let session: Session | undefined;
    const will = { topic: topics.status, payload: 'offline', retain: true };
    const heard = (message: Message) => session?.hear(message);
    const connection = await Connection.open(config, { clientId: hub, will, clock, signal, heard });
    session = new Session(connection, options);
    // One after the other, so that what the first finds has come by the time that the second is answered.
    const mayRead = [
      await connection.subscribe([topics.status, topics.site]),
      await connection.subscribe(topics.tanksAndAlarms),
    ];
    if (mayRead.includes(false))
      log.warn(`MQTT: the broker does not let the hub read ${topics.root}/#, so topics of earlier runs stay there`);
    return session;
  }

  private constructor(
    readonly connection: Connection,
    private readonly options: SessionOptions,
  ) {
    this.claim = new Claim(options.hub, options.clock);
    this.retained = new RetainedTopics(connection);
  }

  /** Brings the retained topics up to date. Resolves with what stood in the way, and rejects if the connection is lost. */
  async publishState(): Promise<Fault | 'done' | 'waiting'> {
    const { snapshots, topics, hub } = this.options;
    const { retained, claim, connection } = this;
    connection.check();
    if (claim.state !== 'free') return claim.state === 'taken' ? this.collision : 'waiting';
    claim.isMade = true;
    const snapshot = snapshots.current;
    const refusal =
      (await retained.update([siteMessage(snapshot, topics, hub)])) ??
      (await retained.replaceAll(stateMessages(snapshot, topics), [topics.status, topics.site]));
    // `online` vouches for the rest, so it comes last.
    const lastRefusal = await retained.update([this.status(refusal ? 'offline' : 'online')]);
    // MQTT 3.1.1 would send every message back.
    if (this.isSurveying) await connection.unsubscribe(topics.tanksAndAlarms);
    this.isSurveying = false;
    return refusal ?? lastRefusal ?? 'done';
  }

  /** Resolves with the broker's refusals. */
  async publishChanges(changes: AlarmChange[]): Promise<Refusal[]> {
    if (this.claim.state === 'taken') throw this.collision;
    const topic = this.options.topics.events;
    const messages = changes.map((change) => ({ topic, payload: changePayload(change), retain: false }));
    return [...(await this.connection.publish(messages)).values()];
  }

  /** If the site `isMoving` to other topics or to none, only its `offline` is left behind. */
  async leave(isMoving: boolean): Promise<void> {
    if (this.claim.isMade) {
      const offline = this.status('offline');
      await this.retained.update([offline]);
      if (isMoving) await this.retained.replaceAll([offline], []);
    }
    await this.connection.close();
  }

  private get collision(): Fault {
    return new Fault(phrase('broker_topics_taken', this.options.topics.root));
  }

  private status(status: 'online' | 'offline'): Retained {
    return { topic: this.options.topics.status, version: status, payload: () => status };
  }

  private hear({ topic, payload, retain }: Message): void {
    const { topics } = this.options;
    if (topic === topics.site && this.claim.hearSite(payload, retain)) this.retained.doubtAll();
    if (topic === topics.status) this.claim.hearStatus(payload);
    if (retain) this.retained.noteFound(topic);
    // The will of an earlier run comes only when the broker gives that up.
    else if (topic === topics.status) this.retained.noteHeard(topic, payload);
  }
}
