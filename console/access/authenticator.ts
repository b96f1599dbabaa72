import type { IncomingMessage } from 'node:http';
import { isReachableByOthers } from '../../collector/config/http-schema.ts';
import type { Config } from '../../collector/config/schema.ts';
import type { Log } from '../../collector/platform/log.ts';
import { dataFolder } from '../../collector/storage/data-folder.ts';
import { smallFiles } from '../../collector/storage/small-files.ts';
import { DAY, SECOND } from '../../collector/time/duration.ts';
import { systemClock as clock, waitAtMost } from '../../collector/time/system-clock.ts';
import { phrase } from '../../collector/words/phrase.ts';
import { atMost, Refusal } from '../refusal.ts';
import { Attempts } from './attempts.ts';
import { CurrentUsers } from './current-users.ts';
import { digestOf, isPassword } from './secrets.ts';
import { Sessions } from './sessions.ts';
import type { Role } from './users.ts';

export interface Caller {
  name: string;
  role: Role;
  /** False for whoever sits at a loopback console that has no users. */
  isUser: boolean;
}

const AT_THE_MACHINE: Caller = { name: 'console', role: 'operator', isUser: false };
/** The longest that browsers allow. The server decides when a session really ends. */
const COOKIE_LASTS = 400 * DAY;
/** How long a request waits for the logins to be read or saved. They work from memory whatever the disk does. */
const DISK_PATIENCE = 2 * SECOND;

/** Knows who is asking, without holding up the hub for the disk. */
export class Authenticator {
  private readonly users: CurrentUsers;
  private readonly sessions: Sessions;
  private readonly started: Promise<void>;
  private readonly attempts = new Attempts(clock);
  /** Each takes 32 MB and one of the four threads that also look up a recipient's host. */
  private readonly hashing = atMost(2, 'logins');

  constructor(
    dataDir: string,
    private readonly log: Log,
  ) {
    const file = dataFolder.sessions(dataDir);
    this.users = new CurrentUsers(dataFolder.users(dataDir), log);
    this.sessions = new Sessions(
      {
        read: () => smallFiles.call('read', file),
        write: (sessions) => smallFiles.call('replaceFile', file, JSON.stringify(sessions), 'private'),
      },
      clock,
    );
    this.started = waitAtMost(DISK_PATIENCE, this.sessions.loaded);
  }

  async identify(request: IncomingMessage, http: Config['http']): Promise<Caller | undefined> {
    const [users] = await Promise.all([this.users.get(), this.started]);
    if (!users) return isReachableByOthers(http) ? undefined : AT_THE_MACHINE;
    const [, token] = /^Bearer +(\S+)$/i.exec(request.headers.authorization ?? '') ?? [];
    const user = token
      ? users.find(({ tokenDigest }) => tokenDigest === digestOf(token))
      : this.sessions.userOf(sessionOf(request), users);
    return user && { name: user.name, role: user.role, isUser: true };
  }

  /** For someone who has not been identified. */
  refusalOfStranger(): Refusal {
    return this.users.hasBeenRead
      ? new Refusal(401, phrase('login_needed'), { 'www-authenticate': 'Bearer' })
      : new Refusal(503, phrase('login_users_unread'));
  }

  async logIn(request: IncomingMessage, name: string, password: string): Promise<{ caller: Caller; cookie: string }> {
    const address = request.socket.remoteAddress ?? '';
    const user = (await this.users.get())?.find((one) => one.name === name.trim().normalize());
    if (!this.users.hasBeenRead) throw this.refusalOfStranger();
    const isRight = await this.hashing(() => {
      this.attempts.begin(address, name.trim().normalize());
      return isPassword(password, user?.passwordHash);
    });
    if (!user || !isRight) {
      // A name that nobody has may be a password, typed in the wrong box.
      this.log.warn(`a login ${user ? `as ${user.name} ` : ''}from ${address} failed`);
      throw new Refusal(401, phrase('login_wrong'));
    }
    this.attempts.succeeded(address, user.name);
    this.log.info(`${user.name} logged in from ${address}`);
    const cookie = cookieFor(request, this.sessions.open(user), COOKIE_LASTS);
    await waitAtMost(DISK_PATIENCE, this.sessions.saved);
    return { caller: { name: user.name, role: user.role, isUser: true }, cookie };
  }

  /** Returns the cookie that clears the browser's. */
  async logOut(request: IncomingMessage): Promise<string> {
    await waitAtMost(DISK_PATIENCE, this.sessions.close(sessionOf(request)));
    return cookieFor(request, '', 0);
  }
}

/** A cookie goes to every port of a host, so two sites on one host need two names. */
const cookieName = ({ socket }: IncomingMessage) => `tankwatch_${socket.localPort}`;

function sessionOf(request: IncomingMessage): string {
  return new RegExp(`(?:^|; *)${cookieName(request)}=([\\w-]+)`).exec(request.headers.cookie ?? '')?.[1] ?? '';
}

function cookieFor(request: IncomingMessage, token: string, lasts: number): string {
  const isSecure = 'encrypted' in request.socket || request.headers.origin?.startsWith('https:');
  return `${cookieName(request)}=${token}; Path=/; Max-Age=${lasts / SECOND}; HttpOnly; SameSite=Strict${isSecure ? '; Secure' : ''}`;
}
