import type { Socket } from 'node:net';
import type { IClientOptions, MqttClient } from 'mqtt';
import { splitCredentials } from '../../platform/credentials.ts';
import { connectTo } from '../../platform/network/connect.ts';
import type { Destination } from '../../platform/network/routes.ts';
import { endpointOf } from '../../platform/network/sockets.ts';
import { oneAtATime } from '../../platform/one-at-a-time.ts';
import type { Clock } from '../../time/clock.ts';
import { formatDuration, SECOND } from '../../time/duration.ts';
import { causeOf, Fault } from '../../words/errors.ts';
import { phrase } from '../../words/phrase.ts';
import type { MqttConfig } from '../settings.ts';

const ANSWER_WITHIN = 20_000;
/** The broker sends the last will after one and a half of these in silence. */
const KEEP_ALIVE = 20_000;
/** The most messages that await an answer, unless the broker asks for fewer. */
const WINDOW = 20;
/** How MQTT 3.1.1 and MQTT 5 refuse a version. */
const WRONG_VERSION = [1, 132];
/** The reason code of a message that the broker will never take. */
export const TOO_LARGE = 149;

export interface Message {
  topic: string;
  payload: string;
  retain: boolean;
}

export interface ConnectionOptions {
  clientId: string;
  will: Message;
  clock: Pick<Clock, 'after'>;
  /** Ends the connection, at whatever stage it is. */
  signal: AbortSignal;
  heard(message: Message): void;
}

/** The broker said no, with one of the protocol's reason codes. */
export class Refusal extends Fault {
  constructor(
    readonly code: number,
    topic?: string,
  ) {
    super(phrase('broker_refused', code, topic));
  }
}

function reasonCodeOf(error: unknown): number | undefined {
  if (!(error instanceof Error)) return undefined;
  if ('code' in error && typeof error.code === 'number') return error.code;
  // The library holds back what is over the broker's stated limit, and gives no code for that.
  return /Maximum Packet Size/.test(error.message) ? TOO_LARGE : undefined;
}

/**
 * One connection to a broker. It is never made again and keeps nothing, as what the library would queue in memory is
 * either in the journal or out of date.
 */
export class Connection {
  private readonly inTurn = oneAtATime();
  private readonly waiting = new Set<(fault: Fault) => void>();
  private readonly unanswered = new Set<Promise<void>>();
  private window = WINDOW;
  private fault?: Fault;

  /** MQTT 5 comes first, because only there does a broker say that it has refused a message. */
  static async open(config: MqttConfig, options: ConnectionOptions): Promise<Connection> {
    try {
      return await Connection.speaking(5, config, options);
    } catch (error) {
      if (error instanceof Refusal && WRONG_VERSION.includes(error.code))
        return Connection.speaking(4, config, options);
      throw error;
    }
  }

  private static async speaking(protocolVersion: 4 | 5, config: MqttConfig, options: ConnectionOptions) {
    const { MqttClient } = await import('mqtt');
    const socket = await connectTo(destinationOf(config), { timeout: ANSWER_WITHIN, signal: options.signal });
    const client = new MqttClient(() => socket, { protocolVersion, ...sessionOf(config, options) });
    const connection = new Connection(client, socket, options);
    await connection.answered(new Promise((resolve) => client.once('connect', resolve)));
    return connection;
  }

  private constructor(
    private readonly client: MqttClient,
    private readonly socket: Socket,
    private readonly options: ConnectionOptions,
  ) {
    const end = () => this.end(new Fault(phrase('broker_closed')));
    const fail = (error: unknown) => {
      const code = reasonCodeOf(error);
      this.end(code ? new Refusal(code) : new Fault(causeOf(error)));
    };
    options.signal.addEventListener('abort', end);
    socket.on('error', fail).on('close', () => {
      options.signal.removeEventListener('abort', end);
      end();
    });
    client.on('error', fail);
    client.on('disconnect', ({ reasonCode }) => (reasonCode ? this.end(new Refusal(reasonCode)) : end()));
    client.on('message', (topic, payload, { retain }) => options.heard({ topic, payload: String(payload), retain }));
    client.on('connect', ({ properties }) => {
      this.window = Math.min(WINDOW, properties?.receiveMaximum ?? WINDOW);
    });
  }

  /** Throws the cause, if the connection has ended. */
  check(): void {
    if (this.fault) throw this.fault;
  }

  /** Resolves once the broker has answered for each, with its refusals. They leave in order, and callers take turns. */
  async publish(messages: Message[]): Promise<Map<Message, Refusal>> {
    const refusals = new Map<Message, Refusal>();
    const answers: Promise<void>[] = [];
    for (const message of messages) {
      await this.inTurn(async () => {
        while (this.unanswered.size >= this.window) await Promise.race(this.unanswered);
        this.check();
        const answer = this.send(message).then((refusal) => {
          if (refusal) refusals.set(message, refusal);
          this.unanswered.delete(answer);
        });
        this.unanswered.add(answer);
        answers.push(answer);
      });
    }
    await Promise.all(answers);
    this.check();
    return refusals;
  }

  /** Resolves with whether the broker allows it. */
  subscribe(filters: string[]): Promise<boolean> {
    return this.isGranted(this.client.subscribeAsync(filters, { qos: 0, nl: true }));
  }

  unsubscribe(filters: string[]): Promise<boolean> {
    return this.isGranted(this.client.unsubscribeAsync(filters));
  }

  /** Takes leave, after which the broker does not send the last will. */
  async close(): Promise<void> {
    await this.answered(this.client.endAsync()).catch(() => {});
  }

  end(fault: Fault): void {
    if (this.fault) return;
    this.fault = fault;
    for (const reject of this.waiting) reject(fault);
    this.client.end(true);
    this.socket.destroy();
  }

  /** Any failure but a refusal ends the connection. */
  private async send({ topic, payload, retain }: Message): Promise<Refusal | undefined> {
    try {
      await this.answered(this.client.publishAsync(topic, payload, { qos: 1, retain }));
    } catch (error) {
      const code = this.fault ? undefined : reasonCodeOf(error);
      if (code) return new Refusal(code, topic);
      this.end(new Fault(causeOf(error)));
    }
    return undefined;
  }

  private isGranted(request: Promise<unknown>): Promise<boolean> {
    return this.answered(
      request.then(
        () => true,
        () => false,
      ),
    );
  }

  /** The library would wait for ever for what was under way when the connection ended. */
  private answered<Answer>(request: Promise<Answer>): Promise<Answer> {
    return new Promise((resolve, reject) => {
      const silence = phrase('broker_silent', phrase('duration', formatDuration(ANSWER_WITHIN)));
      const cancel = this.options.clock.after(ANSWER_WITHIN, () => this.end(new Fault(silence)));
      const settling =
        <Outcome>(settle: (outcome: Outcome) => void) =>
        (outcome: Outcome) => {
          cancel();
          this.waiting.delete(fail);
          settle(outcome);
        };
      const fail = settling<unknown>(reject);
      this.waiting.add(fail);
      request.then(settling(resolve), fail);
      if (this.fault) fail(this.fault);
    });
  }
}

function sessionOf(config: MqttConfig, { clientId, will }: ConnectionOptions): IClientOptions {
  const inUrl = splitCredentials(config.url);
  return {
    clientId,
    will: { ...will, qos: 1 },
    username: config.username ?? (inUrl.username || undefined),
    password: config.password ?? (inUrl.password || undefined),
    keepalive: KEEP_ALIVE / SECOND,
    reconnectPeriod: 0,
    // Its cache of every 16-bit number would take megabytes, and hold the main thread while it is made.
    writeCache: false,
  };
}

function destinationOf({ url, authority, keyPair }: MqttConfig): Destination {
  const address = new URL(url);
  if (address.protocol === 'mqtt:') return endpointOf(address, 1883);
  return { ...endpointOf(address, 8883), tls: { ca: authority, ...keyPair } };
}
