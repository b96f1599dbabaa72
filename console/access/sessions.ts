import type { Clock } from '../../collector/time/clock.ts';
import { EARLIEST_TIME } from '../../collector/time/clock-monitor.ts';
import { DAY, MINUTE } from '../../collector/time/duration.ts';
import { digestOf, newToken } from './secrets.ts';
import type { User } from './users.ts';

const UNUSED_FOR = 30 * DAY;
const MOST_A_USER = 20;
const LEAST_STEP = MINUTE;
/** How long the system clock must go unset before a use that lies in its future is taken to be wrongly stamped. */
const BELIEVED_AFTER = DAY;

interface Session {
  name: string;
  /** Of the password's hash, so that a new password ends the session. */
  credential: string;
  /** A clock that is behind does not move it back, or putting the clock right would end the session. */
  usedAt: number;
}

export interface SessionFile {
  read(): Promise<string | undefined>;
  write(sessions: [digest: string, Session][]): Promise<void>;
}

const credentialOf = ({ passwordHash = '' }: User) => digestOf(passwordHash);

/** Logins are kept on disk, so that a wall screen comes back by itself after a restart. */
export class Sessions {
  readonly loaded: Promise<void>;
  /** Resolves once every change so far is on disk, or has failed to get there. */
  saved: Promise<void>;

  private readonly byDigest = new Map<string, Session>();
  private isSaveQueued = false;
  /** The system clock less the monotonic one, and the monotonic time since when it has been so. */
  private setting: { offset: number; since: number };

  constructor(
    private readonly file: SessionFile,
    private readonly clock: Pick<Clock, 'now' | 'wall'>,
  ) {
    this.setting = { offset: clock.wall() - clock.now(), since: clock.now() };
    // A file that cannot be read only means logging in again.
    this.loaded = this.load().catch(() => {});
    this.saved = this.loaded;
  }

  /** Returns the token for the cookie. */
  open(user: User): string {
    const [token, usedAt] = [newToken(), this.followClock()];
    const others = [...this.byDigest].filter(([, { name }]) => name === user.name);
    others.sort(([, one], [, other]) => other.usedAt - one.usedAt);
    for (const [digest] of others.slice(MOST_A_USER - 1)) this.byDigest.delete(digest);
    this.byDigest.set(digestOf(token), { name: user.name, credential: credentialOf(user), usedAt });
    this.save();
    return token;
  }

  userOf(token: string, users: User[]): User | undefined {
    const now = this.followClock();
    const session = this.byDigest.get(digestOf(token));
    const user = users.find(({ name }) => name === session?.name);
    if (!session || !user || credentialOf(user) !== session.credential) return undefined;
    if (now - session.usedAt > UNUSED_FOR) return undefined;
    if (now > session.usedAt) this.stamp(session, now);
    return user;
  }

  /** Resolves as `saved` does. */
  async close(token: string): Promise<void> {
    await this.loaded;
    if (this.byDigest.delete(digestOf(token))) this.save();
    await this.saved;
  }

  private async load(): Promise<void> {
    const stored: [string, Session][] = JSON.parse((await this.file.read()) ?? '[]');
    for (const [digest, session] of stored) {
      this.byDigest.set(digest, session);
      // A clock without a battery stamped it, so its age is not known.
      if (session.usedAt < EARLIEST_TIME) this.stamp(session, this.clock.wall());
    }
  }

  /** Returns the system time. Time that the clock has jumped over does not age a session. */
  private followClock(): number {
    const [wall, now] = [this.clock.wall(), this.clock.now()];
    const step = wall - now - this.setting.offset;
    this.setting = { offset: wall - now, since: Math.abs(step) < LEAST_STEP ? this.setting.since : now };
    for (const session of this.byDigest.values()) {
      const ageBefore = wall - step - session.usedAt;
      if (step >= LEAST_STEP && ageBefore <= UNUSED_FOR && session.usedAt < wall)
        this.stamp(session, Math.min(wall, session.usedAt + step));
      if (session.usedAt > wall && now - this.setting.since > BELIEVED_AFTER) this.stamp(session, wall);
    }
    return wall;
  }

  /** The disk need only know the day. */
  private stamp(session: Session, usedAt: number): void {
    if (Math.floor(usedAt / DAY) !== Math.floor(session.usedAt / DAY)) this.save();
    session.usedAt = usedAt;
  }

  private save(): void {
    if (this.isSaveQueued) return;
    this.isSaveQueued = true;
    this.saved = this.saved
      .then(() => {
        this.isSaveQueued = false;
        return this.file.write([...this.byDigest]);
      })
      // A full disk is an alarm, which someone must be able to log in and see.
      .catch(() => {});
  }
}
