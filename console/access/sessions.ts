import { readFileSync } from 'node:fs';
import type { Clock } from '../../collector/time/clock.ts';
import { DAY } from '../../collector/time/duration.ts';
import { writePrivateFile } from './private-file.ts';
import { digestOf, newToken } from './secrets.ts';
import type { User } from './users.ts';

const UNUSED_FOR = 30 * DAY;
const MOST_A_USER = 20;

interface Session {
  name: string;
  /** Of the password's hash, so that a new password ends the session. */
  credential: string;
  usedAt: number;
}

const credentialOf = ({ passwordHash = '' }: User) => digestOf(passwordHash);

/** Logins are kept on disk, so that a wall screen comes back by itself after a restart. */
export class Sessions {
  private readonly byDigest: Map<string, Session>;

  constructor(
    private readonly file: string,
    private readonly clock: Pick<Clock, 'wall'>,
  ) {
    try {
      this.byDigest = new Map(JSON.parse(readFileSync(file, 'utf8')));
    } catch {
      this.byDigest = new Map();
    }
  }

  /** Returns the token for the cookie. */
  open(user: User): string {
    const token = newToken();
    const others = [...this.byDigest].filter(([, { name }]) => name === user.name);
    others.sort(([, one], [, other]) => other.usedAt - one.usedAt);
    for (const [digest] of others.slice(MOST_A_USER - 1)) this.byDigest.delete(digest);
    this.byDigest.set(digestOf(token), { name: user.name, credential: credentialOf(user), usedAt: this.clock.wall() });
    this.save();
    return token;
  }

  userOf(token: string, users: User[]): User | undefined {
    const session = this.byDigest.get(digestOf(token));
    const user = users.find(({ name }) => name === session?.name);
    if (!session || !user || credentialOf(user) !== session.credential) return undefined;
    const unusedFor = this.clock.wall() - session.usedAt;
    if (unusedFor > UNUSED_FOR) return undefined;
    session.usedAt = this.clock.wall();
    if (Math.floor(session.usedAt / DAY) !== Math.floor((session.usedAt - unusedFor) / DAY)) this.save();
    return user;
  }

  close(token: string): void {
    if (this.byDigest.delete(digestOf(token))) this.save();
  }

  private save(): void {
    try {
      writePrivateFile(this.file, [...this.byDigest]);
    } catch {
      // A full disk is an alarm, which someone must be able to log in and see.
    }
  }
}
