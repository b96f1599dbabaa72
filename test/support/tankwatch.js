/** Drives the built command, as a user would. */
import { fileURLToPath } from 'node:url';
import { Program, until } from './processes.js';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

export const jsonLines = (text) => text.split('\n').filter(Boolean).map(JSON.parse);

export class Tankwatch extends Program {
  /** `under` is a command to run it under, such as `prlimit`. `options.root` is the folder of another version. */
  constructor(args, options, under = []) {
    const [command, ...rest] = [...under, process.execPath, `${options?.root ?? ROOT}dist/cli/main.js`, ...args];
    const env = { ...(options?.env ?? process.env) };
    // The machine's own authorities are no part of a test, and take a while to load.
    if (env.NODE_EXTRA_CA_CERTS === process.env.NODE_EXTRA_CA_CERTS) delete env.NODE_EXTRA_CA_CERTS;
    super(command, rest, { ...options, env });
  }

  async url() {
    return (await until(() => /health at (\S+)\/healthz/.exec(this.stderr)))[1];
  }

  async get(path, options) {
    return fetch((await this.url()) + path, options);
  }

  async json(path) {
    return (await this.get(path)).json();
  }

  post(path, body, headers) {
    return this.get(path, {
      method: 'POST',
      headers: { 'content-type': 'application/json', ...headers },
      body: JSON.stringify(body),
    });
  }

  /** Waits until the log says something this many times. */
  logged(text, times = 1) {
    return until(() => this.stderr.split(text).length > times);
  }

  health() {
    return this.json('/healthz');
  }

  /** Waits until every bus gives values, and returns the report that says so. */
  collecting() {
    return until(async () => {
      const health = await this.health();
      return health.status !== 'down' && health;
    });
  }

  /** Waits until the first device has been polled this many more times. */
  async polls(count) {
    const pollsSoFar = async () => (await this.collecting()).buses[0].devices[0].polls;
    const before = await pollsSoFar();
    await until(async () => (await pollsSoFar()) >= before + count);
  }
}

export const tankwatch = (...args) => new Tankwatch(args).result();

export async function exported(file, ...args) {
  const { status, stdout, stderr } = await tankwatch('export', '--config', file, ...args);
  if (status !== 0) throw new Error(stderr);
  return jsonLines(stdout);
}

/** Returns the token, if one was asked for. */
export async function addUser(file, name, { role = 'viewer', password, flags = [] } = {}) {
  const args = ['user', 'add', name, '--config', file, '--role', role, ...(password ? [] : ['--token']), ...flags];
  const command = new Tankwatch(args, { stdio: 'pipe' });
  command.child.stdin.end(password);
  const { status, stdout, stderr } = await command.result();
  if (status !== 0) throw new Error(stderr);
  return stdout.trim();
}
