import { randomUUID } from 'node:crypto';
import { dirname } from 'node:path';
import type { RedisConfig } from '../../collector/config/schema.ts';
import { failing, SOUND, type Standing, UNKNOWN } from '../../collector/records/standing.ts';
import { openStateFile, type StateFile } from '../../collector/storage/state-file.ts';
import { systemClock as clock, waitAtMost } from '../../collector/time/system-clock.ts';
import { messageOf } from '../../collector/words/errors.ts';
import { inEnglish, type Phrase, phrase } from '../../collector/words/phrase.ts';
import { type Assignment, type Batch, liveIn } from '../links/messages.ts';
import type { Origin, PoolOptions } from '../supervision/bus-handle.ts';
import { Inbox } from './inbox.ts';
import { Mailbox } from './mailbox.ts';
import {
  type Answer,
  type Claim,
  FIRST_PROTOCOL,
  HUB_MAILBOX,
  mailboxOf,
  PROTOCOL,
  type Reply,
  type Request,
  unpackBatch,
} from './protocol.ts';
import { RemoteBus } from './remote-bus.ts';
import { SlowStores } from './slow-stores.ts';

const ALARM_PATIENCE = 5000;
/** A claim is answered by then, whatever the disk does. */
const DISK_PATIENCE = 1000;

type Owner = Pick<Claim, 'owner' | 'host'>;

/**
 * The hub's end of every remote bus. A bus stays with its owner however long that is silent: a worker that is cut off
 * goes on polling, so a lease that ran out would put two masters on one line.
 */
export class RemoteBuses {
  private readonly buses = new Map<string, RemoteBus>();
  private readonly owners: StateFile;
  private readonly slowStores = new SlowStores();
  private inbox?: Inbox;
  private mailbox?: Mailbox<Request, Reply>;
  private outage?: { cause: Phrase; since: number };
  /** One at a time, so that two workers cannot both find a bus free. */
  private claims: Promise<unknown> = Promise.resolve();
  /** False while a reload has withdrawn buses that it may offer again. */
  private isOpen = false;
  private unusable: string[] = [];

  constructor(
    readonly redis: RedisConfig,
    private readonly ownersFile: string,
    private readonly options: PoolOptions,
  ) {
    this.owners = openStateFile(ownersFile);
    void this.owners.opened.then(() => {
      for (const [id, remote] of this.buses) remote.host ??= this.owners.get<Owner>(id)?.host;
    });
  }

  get standing(): Standing {
    if (this.mailbox?.isConnected) this.outage = undefined;
    if (!this.outage) return this.mailbox?.isConnected ? SOUND : UNKNOWN;
    const { cause, since } = this.outage;
    return clock.now() - since < ALARM_PATIENCE ? UNKNOWN : failing(phrase('remote_hub_unreachable', cause));
  }

  get journalStanding(): Standing {
    return this.inbox?.journal.standing ?? SOUND;
  }

  offer(assignment: Assignment): RemoteBus {
    const { id } = assignment.bus;
    const remote = new RemoteBus(assignment, clock, () => {
      this.isOpen = false;
      this.buses.delete(id);
    });
    remote.host = this.owners.get<Owner>(id)?.host;
    this.inbox ??= new Inbox(dirname(this.ownersFile), assignment.journal.maxSize, this.options.store);
    this.buses.set(id, remote);
    return remote;
  }

  /** To be called once every remote bus is on offer, but for the `unusable` ones, whose workers are to carry on as they were. */
  open(unusable: string[]): void {
    this.unusable = unusable;
    this.isOpen = true;
    this.mailbox ??= new Mailbox({
      redis: this.redis,
      name: HUB_MAILBOX,
      receive: (request) => void this.reply(request),
      lost: (cause) => {
        this.outage = { cause, since: this.outage?.since ?? clock.now() };
      },
    });
  }

  async stop(): Promise<void> {
    this.isOpen = false;
    this.owners.close();
    const [lost] = await Promise.all([this.inbox?.close(), this.mailbox?.close()]);
    if (lost) this.options.log.error(`batches from remote workers that no disk took, and that are lost: ${lost}`);
  }

  private async reply(request: Request): Promise<void> {
    const answer = await this.answer(request).catch((error): Answer => ({ type: 'failed', cause: messageOf(error) }));
    this.mailbox?.post(mailboxOf(request.process), { ...answer, id: request.id });
  }

  private async answer(request: Request): Promise<Answer> {
    const { bus, session } = request;
    const remote = this.buses.get(bus);
    if (request.type === 'claim') {
      const answer = this.claims.then(() => this.decide(request));
      this.claims = answer.catch(() => {});
      return answer;
    }
    if (request.type === 'leftovers') {
      if (!this.isOpen) return { type: 'failed', cause: 'the hub is reloading or stopping' };
      await this.store(bus, unpackBatch(request.cargo), 'displaced');
    } else if (!remote?.session || remote.session.id !== session) return { type: 'expired' };
    // The owners may have been unreadable when the session was granted.
    else if (remote.session.owner !== this.owners.get<Owner>(bus)?.owner) return { type: 'expired' };
    else if (request.type === 'report') remote.hear(request);
    else if (request.type === 'leave') remote.session = undefined;
    else if (remote.session.protocol === FIRST_PROTOCOL)
      await this.storeOfFirstProtocol(remote, unpackBatch(request.cargo));
    else await this.store(bus, unpackBatch(request.cargo), 'remote');
    return { type: 'done' };
  }

  private store(bus: string, batch: Batch, origin: Origin): Promise<void> {
    const { store } = this.options;
    if (batch.kind !== 'samples') return store(bus, batch, origin);
    return this.slowStores.store(`${origin}/${bus}`, batch.entries, (entries) =>
      store(bus, { ...batch, entries }, origin),
    );
  }

  private async storeOfFirstProtocol({ bus, workerTime }: RemoteBus, batch: Batch): Promise<void> {
    if (batch.kind !== 'samples') return this.store(bus, batch, 'remote');
    const { entries } = batch;
    await this.store(bus, { kind: 'live', entries: liveIn(entries), sentAt: workerTime }, 'remote');
    await this.inbox?.add({ bus, entries });
  }

  private async decide({ bus, process, protocol, owner, host, takeOver }: Claim & Request): Promise<Answer> {
    await waitAtMost(DISK_PATIENCE, this.owners.opened);
    const remote = this.buses.get(bus);
    if (!remote && !this.isOpen) return { type: 'failed', cause: 'the hub is reloading or stopping' };
    if (this.unusable.includes(bus)) return { type: 'failed', cause: `the hub cannot use its settings for bus ${bus}` };
    if (!remote) return { type: 'refused', cause: `the hub has no bus "${bus}" with "remote: true"` };
    if (protocol !== PROTOCOL && protocol !== FIRST_PROTOCOL) {
      remote.obstacle = phrase('remote_version_differs', host);
      return { type: 'failed', cause: inEnglish(remote.obstacle) };
    }
    const known = this.owners.get<Owner>(bus);
    if (known && known.owner !== owner && !takeOver)
      return {
        // Until the owners have been read, this may be the true one, and must go on asking.
        type: this.owners.isRead ? 'refused' : 'busy',
        cause: `bus ${bus} belongs to the worker on ${known.host}; stop that one, then use --take-over`,
      };
    const previous = remote.session?.process;
    if (known?.owner === owner && previous && previous !== process && remote.isAlive)
      return { type: 'busy', cause: `a worker with a copy of this data folder is polling bus ${bus} on ${known.host}` };
    if (known?.owner !== owner || known.host !== host) await this.noteOwner(bus, { owner, host }, takeOver);
    if (previous !== process) this.options.log.info(`bus ${bus} is polled by the worker on ${host}`);
    if (previous && previous !== process && !remote.isAlive) void this.mailbox?.remove(mailboxOf(previous));
    remote.session = { id: randomUUID(), process, owner, protocol };
    remote.host = host;
    remote.obstacle = undefined;
    return { type: 'granted', session: remote.session.id, assignment: remote.assignment };
  }

  /** A disk in trouble must not leave a bus unpolled. */
  private async noteOwner(bus: string, owner: Owner, takeOver: boolean): Promise<void> {
    const { owners, options } = this;
    const noted = owners.isRead || takeOver ? owners.set(bus, owner) : owners.presume(bus, owner);
    const warn = (error: unknown) => options.log.warn(`the owner of bus ${bus} is not saved yet: ${messageOf(error)}`);
    await waitAtMost(DISK_PATIENCE, noted.catch(warn));
  }
}
