import { once } from 'node:events';
import { type AddressInfo, BlockList, createServer, isIPv6, type Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { hostAndPort } from '../../platform/network/sockets.ts';
import { failing, SOUND, type Standing, UNKNOWN } from '../../records/standing.ts';
import { MINUTE } from '../../time/duration.ts';
import { causeOf } from '../../words/errors.ts';
import type { Publisher, PublisherOptions } from '../publisher.ts';
import type { ModbusConfig } from '../settings.ts';
import { Registers } from './registers.ts';
import { firstFrame, loadHandlers, replyTo } from './requests.ts';

const LISTEN_AGAIN_AFTER = 3000;
/** After each reply, so that a client which never pauses cannot take the watch's time. */
const PAUSE = 1;
/** A frame that was cut short would otherwise swallow the requests that follow it. */
const WHOLE_FRAME_WITHIN = 5000;
/** A connection that has asked nothing yet counts as this long silent: it yields to a live one, but not to a dead one. */
const UNPROVEN = 10_000;
const PROBE_AFTER = 30_000;

const familyOf = (address: string) => (isIPv6(address) ? 'ipv6' : 'ipv4');

/** A read-only Modbus TCP server. */
export class ModbusServer implements Publisher {
  standing: Standing = UNKNOWN;

  private readonly server = createServer({
    noDelay: true,
    allowHalfOpen: true,
    keepAlive: true,
    keepAliveInitialDelay: PROBE_AFTER,
  });
  private readonly allowed = new BlockList();
  /** When each connection last made a request. */
  private readonly heardAt = new Map<Socket, number>();
  private readonly warnedAt = new Map<string, number>();
  private latest?: Registers;
  private opening: Promise<void>;
  private cancelRetry?: () => void;
  private isClosed = false;

  constructor(
    private readonly config: ModbusConfig,
    private readonly options: PublisherOptions,
  ) {
    for (const { address, bits } of config.clients ?? []) this.allowed.addSubnet(address, bits, familyOf(address));
    this.server.on('connection', (socket) => this.admit(socket));
    this.server.on('error', (error) => {
      this.standing = failing(causeOf(error));
    });
    this.opening = this.open();
  }

  async close(): Promise<void> {
    this.isClosed = true;
    this.cancelRetry?.();
    await this.opening;
    for (const socket of this.heardAt.keys()) socket.destroy();
    await new Promise((resolve) => this.server.close(resolve));
  }

  private get registers(): Registers {
    const { current } = this.options.snapshots;
    if (this.latest?.snapshot !== current) this.latest = new Registers(current);
    return this.latest;
  }

  private async open(): Promise<void> {
    const { after, clock, log } = this.options;
    await after;
    if (this.config.unusable) this.standing = failing(this.config.unusable);
    if (this.config.unusable || this.isClosed) return;
    try {
      // Now, so that no request waits for a disk.
      loadHandlers();
      await once(this.server.listen(this.config.listen), 'listening');
      const { address: host, port } = this.server.address() as AddressInfo;
      log.info(`serving Modbus TCP at ${hostAndPort({ host, port })}`);
      this.standing = SOUND;
    } catch (error) {
      this.standing = failing(causeOf(error));
      if (this.isClosed) return;
      this.cancelRetry = clock.after(LISTEN_AGAIN_AFTER, () => {
        this.opening = this.open();
      });
    }
  }

  private admit(socket: Socket): void {
    const { remoteAddress = '' } = socket;
    if (this.config.clients && !this.allowed.check(remoteAddress, familyOf(remoteAddress))) {
      this.warn('stranger', `refused ${remoteAddress}, which is not among publish.modbus.clients`);
      socket.destroy();
      return;
    }
    if (this.heardAt.size >= this.config.maxConnections) this.dropQuietest();
    this.heardAt.set(socket, this.options.clock.now() - UNPROVEN);
    socket.on('error', () => this.drop(socket));
    void this.serve(socket).finally(() => this.drop(socket));
  }

  /** A controller that lost power has not closed its connections, and must not be kept out by them. */
  private dropQuietest(): void {
    const [quietest] = [...this.heardAt].reduce((one, other) => (other[1] < one[1] ? other : one));
    this.warn('full', `all connections are taken, so the quietest was closed, from ${quietest.remoteAddress}`);
    this.drop(quietest);
  }

  private drop(socket: Socket): void {
    this.heardAt.delete(socket);
    socket.destroy();
  }

  /** Nothing more is read until a reply has left, so a client that does not take its replies holds up only itself. */
  private async serve(socket: Socket): Promise<void> {
    const { clock } = this.options;
    let pending = Buffer.alloc(0);
    let cancelDeadline: (() => void) | undefined;
    try {
      for await (const bytes of socket) {
        pending = Buffer.concat([pending, bytes]);
        for (let frame = firstFrame(pending); frame !== 'incomplete'; frame = firstFrame(pending)) {
          if (frame === 'malformed')
            return this.warn('malformed', `${socket.remoteAddress} sent what is not Modbus TCP`);
          if (socket.destroyed) return;
          cancelDeadline?.();
          cancelDeadline = undefined;
          pending = pending.subarray(frame.length);
          this.heardAt.set(socket, clock.now());
          await this.answer(socket, frame);
        }
        if (pending.length > 0) cancelDeadline ??= clock.after(WHOLE_FRAME_WITHIN, () => socket.destroy());
      }
    } catch {
      // A connection that breaks is its client's to make again.
    } finally {
      cancelDeadline?.();
    }
  }

  private async answer(socket: Socket, frame: Buffer): Promise<void> {
    let reply: Buffer;
    try {
      reply = replyTo(frame, this.registers);
      this.standing = SOUND;
    } catch (error) {
      this.standing = failing(causeOf(error));
      return this.drop(socket);
    }
    await new Promise((resolve) => socket.write(reply, resolve));
    await sleep(PAUSE);
  }

  /** Once a minute for each kind, as a client may try many times a second. */
  private warn(kind: string, text: string): void {
    const { clock, log } = this.options;
    if (clock.now() - (this.warnedAt.get(kind) ?? Number.NEGATIVE_INFINITY) < MINUTE) return;
    this.warnedAt.set(kind, clock.now());
    log.warn(`Modbus server: ${text}`);
  }
}
