import type { Clock } from '../time/clock.ts';
import { HOUR } from '../time/duration.ts';
import { causeOf } from '../words/errors.ts';
import { type Phrase, phrase } from '../words/phrase.ts';
import { LineFault } from './faults.ts';
import { hex } from './frame.ts';
import type { Framing, Heard } from './framing.ts';
import type { Connection, Link } from './link.ts';

/** In milliseconds. */
export interface Timing {
  /** One character on the wire; 0 where there is no serial line to wait for. */
  character: number;
  /** The silence kept before each request. */
  gap: number;
  timeout: number;
  connectDelay: number;
}

export interface WireOptions {
  link: Link;
  newFraming: () => Framing;
  timing: Timing;
  clock: Clock;
  trace?: (text: string) => void;
}

const REOPEN_AFTER = 1000;
/** A server that has cut off this many second requests in a row is taken to answer only one a connection, for a while. */
const ONE_SHOT = { afterCuts: 2, duration: HOUR };

/** Keeps the port or socket open, keeps the silences, and turns bytes into frames. */
export class Wire {
  /** When the line last carried a byte, or will have carried the last one written. */
  private busyUntil = 0;
  private open?: { connection: Connection; framing: Framing; requests: number; replies: number };
  private secondRequestsCut = 0;
  private oneShotUntil = Number.NEGATIVE_INFINITY;
  private closing: Promise<void> = Promise.resolve();
  private failure?: { fault: LineFault; at: number };
  private droppedBecause = phrase('line_closed');
  private shut = false;

  constructor(
    private readonly options: WireOptions,
    private readonly listener: (heard: Heard) => void,
  ) {}

  /** Resolves when a request may be sent. */
  async ready(): Promise<void> {
    if (this.open?.replies && this.options.clock.now() < this.oneShotUntil) this.drop(phrase('line_closed'));
    if (this.open) await this.keepSilence();
    // The other end may have closed it meanwhile.
    if (this.open) return;
    await this.connect();
    await this.keepSilence();
  }

  private async keepSilence(): Promise<void> {
    const { clock, timing } = this.options;
    // Room for the longest frame to pass, should a late one be arriving.
    const giveUpAt = Math.max(clock.now(), this.busyUntil) + timing.gap + timing.timeout + 256 * timing.character;
    while (clock.now() < this.busyUntil + timing.gap) {
      if (clock.now() > giveUpAt) throw new LineFault('link', phrase('line_never_silent'));
      await clock.sleepUntil(this.busyUntil + timing.gap);
    }
  }

  /** Returns the moment at which the request's last byte will have left. */
  send(request: Buffer): number {
    if (!this.open) throw new LineFault('link', this.droppedBecause);
    const { clock, timing, trace } = this.options;
    const bytes = this.open.framing.wrap(request);
    this.open.requests += 1;
    this.open.connection.write(bytes);
    if (!this.open) throw new LineFault('link', this.droppedBecause);
    this.busyUntil = clock.now() + request.length * timing.character;
    trace?.(`> ${hex(bytes)}`);
    return this.busyUntil;
  }

  /** Closes the connection; the next request opens another. */
  drop(cause: Phrase): void {
    if (!this.open) return;
    this.closing = this.open.connection.close();
    this.open = undefined;
    this.droppedBecause = cause;
    this.listener({ kind: 'lost', cause });
  }

  async close(): Promise<void> {
    this.shut = true;
    this.drop(phrase('line_closed'));
    await this.closing;
  }

  private async connect(): Promise<void> {
    const { clock, link, newFraming, timing } = this.options;
    if (this.shut) throw new LineFault('link', phrase('line_closed'));
    if (this.failure && clock.now() - this.failure.at < REOPEN_AFTER) throw this.failure.fault;
    await this.closing;
    const framing = newFraming();
    const isCurrent = () => this.open?.framing === framing;
    try {
      const connection = await link({
        data: (chunk) => isCurrent() && this.receive(framing, chunk),
        lost: (cause) => isCurrent() && this.lose(cause),
      });
      this.open = { connection, framing, requests: 0, replies: 0 };
    } catch (error) {
      this.failure = { fault: new LineFault('link', causeOf(error)), at: clock.now() };
      throw this.failure.fault;
    }
    this.busyUntil = clock.now();
    if (this.shut) await this.close();
    else if (timing.connectDelay > 0) await clock.sleepUntil(clock.now() + timing.connectDelay);
  }

  private lose(cause: Phrase): void {
    const { requests = 0, replies = 0 } = this.open ?? {};
    if (replies > 1) this.secondRequestsCut = 0;
    if (replies === 1 && requests === 2) this.secondRequestsCut += 1;
    if (this.secondRequestsCut >= ONE_SHOT.afterCuts) this.oneShotUntil = this.options.clock.now() + ONE_SHOT.duration;
    this.drop(cause);
  }

  private receive(framing: Framing, chunk: Buffer): void {
    const now = this.options.clock.now();
    this.busyUntil = Math.max(this.busyUntil, now);
    this.options.trace?.(`< ${hex(chunk)}`);
    this.listener({ kind: 'bytes', chunk });
    for (const heard of framing.feed(chunk)) {
      // A reply shows that the request has left, even where the line is faster than we were told.
      if (heard.kind === 'reply' && this.open) {
        this.busyUntil = now;
        this.open.replies += 1;
      }
      if (heard.kind === 'lost') this.drop(heard.cause);
      else this.listener(heard);
    }
  }
}
