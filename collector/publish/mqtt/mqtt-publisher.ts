import { splitCredentials } from '../../platform/credentials.ts';
import type { AlarmChange } from '../../records/alarm-changes.ts';
import { failing, SOUND, type Standing, UNKNOWN } from '../../records/standing.ts';
import { waitAtMost } from '../../time/system-clock.ts';
import { causeOf, Fault, messageOf } from '../../words/errors.ts';
import { type Phrase, phrase } from '../../words/phrase.ts';
import type { Publisher } from '../publisher.ts';
import type { MqttConfig } from '../settings.ts';
import { TOO_LARGE } from './connection.ts';
import { Session, type SessionOptions } from './session.ts';

const BETWEEN_ROUNDS = 1000;
const AFTER_FAILURE = 2000;
/** A shorter outage is not worth an alarm. */
const FAILING_AFTER = 5000;
const LEAVE_WITHIN = { stopping: 2000, moving: 30_000 };

/** Keeps a session with the broker, and the site's state there. */
export class MqttPublisher implements Publisher {
  private readonly ending = new AbortController();
  private readonly running: Promise<void>;
  private session?: Session;
  private failure?: { since: number; cause: Phrase };
  private hasPublished = false;
  /** Set once it is to close. */
  private leaving?: keyof typeof LEAVE_WITHIN;
  private wake?: () => void;
  private noteTried?: () => void;
  /** Resolves when the first connection has been made, or has failed. A slow handshake is no failure to deliver. */
  private readonly tried = new Promise<void>((resolve) => {
    this.noteTried = resolve;
  });

  constructor(
    private readonly config: MqttConfig,
    private readonly options: SessionOptions,
  ) {
    this.running = this.run();
  }

  get standing(): Standing {
    if (this.config.unusable) return failing(this.config.unusable);
    if (!this.failure) return this.hasPublished ? SOUND : UNKNOWN;
    return this.options.clock.now() - this.failure.since >= FAILING_AFTER ? failing(this.failure.cause) : UNKNOWN;
  }

  /** Resolves once the broker has the changes, but for one that it can never take, whose refusal is then given. */
  async send(changes: AlarmChange[]): Promise<Phrase | undefined> {
    if (!this.session && !this.failure) await Promise.race([this.tried, this.running]);
    if (!this.session) throw new Fault(this.failure?.cause ?? this.config.unusable ?? phrase('broker_not_connected'));
    const refusals = await this.session.publishChanges(changes);
    const passing = refusals.find(({ code }) => code !== TOO_LARGE);
    if (passing) throw passing;
    for (const refusal of refusals) this.options.log.error(`MQTT: an alarm change is left out: ${messageOf(refusal)}`);
    return refusals[0]?.phrase;
  }

  /** If the site is `moving` to other topics or to none, its retained messages are taken away. */
  async close(leaving: keyof typeof LEAVE_WITHIN = 'stopping'): Promise<void> {
    this.leaving = leaving;
    this.wake?.();
    // A connection that is cut leaves the last will to say the same.
    if (this.session) await waitAtMost(LEAVE_WITHIN[leaving], this.running);
    this.ending.abort();
    await this.options.after;
  }

  private async run(): Promise<void> {
    const { after, clock, log } = this.options;
    await after;
    while (!this.leaving && !this.config.unusable) {
      let triedAt = clock.now();
      try {
        const session = await Session.open(this.config, this.options, this.ending.signal);
        this.session = session;
        this.noteTried?.();
        while (!this.leaving) {
          const outcome = await session.publishState();
          if (outcome instanceof Fault) this.noteFailure(outcome, triedAt);
          else if (outcome === 'done') {
            const { address } = splitCredentials(this.config.url);
            if (this.failure || !this.hasPublished)
              log.info(`publishing to ${address} under ${this.options.topics.root}`);
            this.failure = undefined;
            this.hasPublished = true;
          }
          await this.pause(this.failure ? AFTER_FAILURE : BETWEEN_ROUNDS);
          triedAt = clock.now();
        }
        await session.leave(this.leaving === 'moving');
      } catch (error) {
        this.session?.connection.end(new Fault(causeOf(error)));
        this.session = undefined;
        this.noteFailure(error, triedAt);
        await this.pause(AFTER_FAILURE);
      }
    }
  }

  private noteFailure(error: unknown, triedAt: number): void {
    this.failure = { since: this.failure?.since ?? triedAt, cause: causeOf(error) };
    this.noteTried?.();
  }

  private async pause(duration: number): Promise<void> {
    if (this.leaving) return;
    await new Promise<void>((resolve) => {
      const cancel = this.options.clock.after(duration, resolve);
      this.wake = () => {
        cancel();
        resolve();
      };
    });
  }
}
