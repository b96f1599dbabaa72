import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';

/** Whether `npm test` could not get one of these tools. Under CI it then fails. */
export const lacks = (...tools) => tools.some((tool) => process.env.MISSING_TOOLS?.split(',').includes(tool));

/** Waits until `look` gives something true, and returns that. The limit only ends a wait that would never end. */
export async function until(look, limit = 60_000) {
  const giveUpAt = performance.now() + limit;
  for (let pause = 25; ; pause = Math.min(200, 1.5 * pause)) {
    const lookedAt = performance.now();
    let failure;
    try {
      const found = await look();
      if (found) return found;
    } catch (error) {
      failure = error;
    }
    if (performance.now() > giveUpAt) throw new Error(`still waiting for ${look}`, { cause: failure });
    // Looking must not take the cores from what is being waited for, least of all where it starts a process.
    await sleep(Math.min(1000, Math.max(pause, performance.now() - lookedAt)));
  }
}

let portsTaken = 0;

/**
 * A port that stays free while its server is down: it lies below the range that the kernel hands out, in a block that
 * no other test file is using.
 */
export async function freePort() {
  for (;;) {
    const port = 12_000 + 500 * Number(process.env.VITEST_POOL_ID ?? 0) + ((process.pid * 20 + portsTaken++) % 500);
    const server = createServer().listen(port, '127.0.0.1');
    if (await once(server, 'listening').catch(() => false)) {
      await new Promise((resolve) => server.close(resolve));
      return port;
    }
  }
}

export function isRunning(pid) {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

/** A child process with a group of its own, so that stopping it takes its children too. */
export class Program {
  stdout = '';
  stderr = '';

  constructor(command, args, options = {}) {
    this.child = spawn(command, args, { detached: true, stdio: ['ignore', 'pipe', 'pipe'], ...options });
    for (const stream of ['stdout', 'stderr']) {
      this.child[stream].setEncoding('utf8').on('data', (text) => {
        this[stream] += text;
      });
    }
    /** Resolves with the exit status, once everything that shares the program's output has ended too. */
    this.ended = once(this.child, 'close').then(([status]) => status);
  }

  get pid() {
    return this.child.pid;
  }

  signal(name) {
    this.child.kill(name);
    return this.ended;
  }

  async killGroup() {
    if (isRunning(-this.pid)) process.kill(-this.pid, 'SIGKILL');
    await this.ended;
  }

  async result() {
    const status = await this.ended;
    return { status, stdout: this.stdout, stderr: this.stderr };
  }
}
