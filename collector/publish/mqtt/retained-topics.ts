import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Connection, Refusal } from './connection.ts';
import type { Retained } from './messages.ts';

/** How much is sent, and how much is compared, before the watch has the thread again. */
const AT_ONCE = { sent: 200, compared: 1000 };

/** An empty retained message takes its topic away. */
const removalOf = (topic: string): Retained => ({ topic, version: 'removed', payload: () => '' });

/** Knows what the broker retains for the site, and sends only the difference. So a slow broker has no queue to work off. */
export class RetainedTopics {
  /** By topic. Undefined for a message that is not this connection's. */
  private readonly versions = new Map<string, string | undefined>();

  constructor(private readonly connection: Pick<Connection, 'publish'>) {}

  /** The broker has this topic from before. */
  noteFound(topic: string): void {
    if (!this.versions.has(topic)) this.versions.set(topic, undefined);
  }

  /** The broker has been given this version, whoever sent it. */
  noteHeard(topic: string, version: string): void {
    this.versions.set(topic, version);
  }

  /** Somebody else may have written to any of them. */
  doubtAll(): void {
    for (const topic of this.versions.keys()) this.versions.set(topic, undefined);
  }

  /** Sends those that have changed. Resolves with a refusal, if there was one; what was refused is still owed. */
  async update(messages: Retained[]): Promise<Refusal | undefined> {
    const changed = messages
      .filter(({ topic, version }) => this.versions.get(topic) !== version)
      .map(({ topic, version, payload }) => ({ topic, version, payload: payload(), retain: true }));
    for (const { topic, version } of changed) this.versions.set(topic, version);
    const refusals = await this.connection.publish(changed);
    for (const message of changed) {
      if (refusals.has(message)) this.versions.set(message.topic, undefined);
      else if (message.payload === '') this.versions.delete(message.topic);
    }
    const [refusal] = refusals.values();
    return refusal;
  }

  /** Like `update`, but also takes away every topic that is neither among the messages nor `kept`. */
  async replaceAll(messages: Iterable<Retained>, kept: string[]): Promise<Refusal | undefined> {
    const wanted = new Set(kept);
    let refusal: Refusal | undefined;
    const changed: Retained[] = [];
    const flush = async () => {
      const refused = await this.update(changed.splice(0));
      refusal ??= refused;
      await nextTurn();
    };
    for (const message of messages) {
      wanted.add(message.topic);
      if (this.versions.get(message.topic) !== message.version) changed.push(message);
      if (changed.length >= AT_ONCE.sent || wanted.size % AT_ONCE.compared === 0) await flush();
    }
    for (const topic of this.versions.keys()) {
      if (!wanted.has(topic)) changed.push(removalOf(topic));
      if (changed.length >= AT_ONCE.sent) await flush();
    }
    await flush();
    return refusal;
  }
}
