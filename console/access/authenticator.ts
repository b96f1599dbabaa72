import type { IncomingMessage } from 'node:http';
import { isReachableByOthers } from '../../collector/config/http-schema.ts';
import type { Config } from '../../collector/config/schema.ts';
import { FaultLog, type Log } from '../../collector/platform/log.ts';
import { dataFolder } from '../../collector/storage/data-folder.ts';
import { DAY, SECOND } from '../../collector/time/duration.ts';
import { systemClock as clock } from '../../collector/time/system-clock.ts';
import { messageOf } from '../../collector/words/errors.ts';
import { atMost, Refusal } from '../refusal.ts';
import { Attempts } from './attempts.ts';
import { digestOf, isPassword } from './secrets.ts';
import { Sessions } from './sessions.ts';
import { type Role, readUsers, type User } from './users.ts';

export interface Caller {
  name: string;
  role: Role;
  /** False for whoever sits at a loopback console that has no users. */
  isUser: boolean;
}

const AT_THE_MACHINE: Caller = { name: 'console', role: 'operator', isUser: false };
/** The longest that browsers allow. The server decides when a session really ends. */
const COOKIE_LASTS = 400 * DAY;

/** Knows who is asking. The users are read afresh each time, so a removed one is out at once. */
export class Authenticator {
  private readonly usersFile: string;
  private readonly sessions: Sessions;
  private readonly attempts = new Attempts(clock);
  private readonly faults: FaultLog;
  /** Each takes 32 MB and a thread that the journals' syncs also need. */
  private readonly hashing = atMost(2, 'logins');

  constructor(
    dataDir: string,
    private readonly log: Log,
  ) {
    this.usersFile = dataFolder.users(dataDir);
    this.sessions = new Sessions(dataFolder.sessions(dataDir), clock);
    this.faults = new FaultLog(log, clock);
  }

  identify(request: IncomingMessage, http: Config['http']): Caller | undefined {
    const users = this.users();
    if (!users) return isReachableByOthers(http) ? undefined : AT_THE_MACHINE;
    const [, token] = /^Bearer +(\S+)$/i.exec(request.headers.authorization ?? '') ?? [];
    const user = token
      ? users.find(({ tokenDigest }) => tokenDigest === digestOf(token))
      : this.sessions.userOf(sessionOf(request), users);
    return user && { name: user.name, role: user.role, isUser: true };
  }

  async logIn(request: IncomingMessage, name: string, password: string): Promise<{ caller: Caller; cookie: string }> {
    const address = request.socket.remoteAddress ?? '';
    const user = this.users()?.find((one) => one.name === name.trim().normalize());
    const isRight = await this.hashing(() => {
      this.attempts.begin(address, name.trim().normalize());
      return isPassword(password, user?.passwordHash);
    });
    if (!user || !isRight) {
      // A name that nobody has may be a password, typed in the wrong box.
      this.log.warn(`a login ${user ? `as ${user.name} ` : ''}from ${address} failed`);
      throw new Refusal(401, 'The name or the password is wrong.');
    }
    this.attempts.succeeded(address, user.name);
    this.log.info(`${user.name} logged in from ${address}`);
    const cookie = cookieFor(request, this.sessions.open(user), COOKIE_LASTS);
    return { caller: { name: user.name, role: user.role, isUser: true }, cookie };
  }

  /** Returns the cookie that clears the browser's. */
  logOut(request: IncomingMessage): string {
    this.sessions.close(sessionOf(request));
    return cookieFor(request, '', 0);
  }

  private users(): User[] | undefined {
    try {
      const users = readUsers(this.usersFile);
      this.faults.recovered('users');
      return users;
    } catch (error) {
      this.faults.failed('users', `${messageOf(error)}, so nobody can log in`);
      return [];
    }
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
