import { randomUUID } from 'node:crypto';
import type { RedisConfig } from '../../collector/config/schema.ts';
import type { SavedState } from '../../collector/drivers/capabilities.ts';
import { failing, SOUND, type Standing, UNKNOWN } from '../../collector/records/standing.ts';
import { openStateFile } from '../../collector/storage/state-file.ts';
import { systemClock as clock } from '../../collector/time/system-clock.ts';
import { messageOf } from '../../collector/words/errors.ts';
import type { Assignment } from '../links/messages.ts';
import type { PoolOptions } from '../supervision/bus-handle.ts';
import { Mailbox } from './mailbox.ts';
import {
  type Answer,
  type Claim,
  HUB_MAILBOX,
  mailboxOf,
  PROTOCOL,
  type Reply,
  type Request,
  unpackBatch,
} from './protocol.ts';
import { RemoteBus } from './remote-bus.ts';

const ALARM_PATIENCE = 5000;

/**
 * The hub's end of every remote bus. A bus stays with its owner however long that is silent: a worker that is cut off
 * goes on polling, so a lease that ran out would put two masters on one line.
 */
export class RemoteBuses {
  private readonly buses = new Map<string, RemoteBus>();
  private readonly owners: SavedState;
  private mailbox?: Mailbox<Request, Reply>;
  private outage?: { cause: string; since: number };
  /** One at a time, so that two workers cannot both find a bus free. */
  private claims: Promise<unknown> = Promise.resolve();
  /** False while a reload has withdrawn buses that it may offer again. */
  private isOpen = false;

  constructor(
    readonly redis: RedisConfig,
    ownersFile: string,
    private readonly options: PoolOptions,
  ) {
    this.owners = openStateFile(ownersFile);
  }

  get standing(): Standing {
    if (this.mailbox?.isConnected) this.outage = undefined;
    if (!this.outage) return this.mailbox?.isConnected ? SOUND : UNKNOWN;
    const { cause, since } = this.outage;
    return clock.now() - since < ALARM_PATIENCE ? UNKNOWN : failing(`${cause}; remote workers cannot reach the hub`);
  }

  offer(assignment: Assignment): RemoteBus {
    const { id } = assignment.bus;
    const remote = new RemoteBus(assignment, clock, () => {
      this.isOpen = false;
      this.buses.delete(id);
    });
    remote.host = this.owners.get<Claim>(id)?.host;
    this.buses.set(id, remote);
    return remote;
  }

  /** To be called once every remote bus is on offer. */
  open(): void {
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
    await this.mailbox?.close();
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
      await this.options.store(bus, unpackBatch(request.cargo), 'displaced');
    } else if (!remote?.session || remote.session.id !== session) return { type: 'expired' };
    else if (request.type === 'report') remote.hear(request);
    else if (request.type === 'leave') remote.session = undefined;
    else await this.options.store(bus, unpackBatch(request.cargo), 'remote');
    return { type: 'done' };
  }

  private async decide({ bus, process, protocol, owner, host, takeOver }: Claim & Request): Promise<Answer> {
    const remote = this.buses.get(bus);
    if (!remote && !this.isOpen) return { type: 'failed', cause: 'the hub is reloading or stopping' };
    if (!remote) return { type: 'refused', cause: `the hub has no bus "${bus}" with "remote: true"` };
    if (protocol !== PROTOCOL) {
      remote.obstacle = `the worker on ${host} and the hub are versions that cannot work together`;
      return { type: 'failed', cause: remote.obstacle };
    }
    const known = this.owners.get<Pick<Claim, 'owner' | 'host'>>(bus);
    if (known && known.owner !== owner && !takeOver)
      return {
        type: 'refused',
        cause: `bus ${bus} belongs to the worker on ${known.host}; stop that one, then use --take-over`,
      };
    const previous = remote.session?.process;
    if (known?.owner === owner && previous && previous !== process && remote.isAlive)
      return { type: 'busy', cause: `a worker with a copy of this data folder is polling bus ${bus} on ${known.host}` };
    if (known?.owner !== owner || known.host !== host) await this.owners.set(bus, { owner, host });
    if (previous !== process) this.options.log.info(`bus ${bus} is polled by the worker on ${host}`);
    if (previous && previous !== process && !remote.isAlive) void this.mailbox?.remove(mailboxOf(previous));
    remote.session = { id: randomUUID(), process };
    remote.host = host;
    remote.obstacle = undefined;
    return { type: 'granted', session: remote.session.id, assignment: remote.assignment };
  }
}
