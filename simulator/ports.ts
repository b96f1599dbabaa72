import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import type { SimulatedLine } from './line.ts';

/** Puts a line on a loopback port: a free one, unless one is named. */
export async function serveOnTcp(line: SimulatedLine, port = 0) {
  const sockets = new Set<Socket>();
  const server = createServer({ noDelay: true }, (socket) => {
    sockets.add(socket);
    socket.on(
      'data',
      line.attach(
        (bytes) => socket.write(bytes),
        () => socket.end(),
      ),
    );
    socket.on('error', () => socket.destroy()).on('close', () => sockets.delete(socket));
  });
  await once(server.listen(port, '127.0.0.1'), 'listening');
  return {
    port: (server.address() as AddressInfo).port,
    /** The open connections go quiet without closing, as when a firewall forgets them. New ones work. */
    stallConnections() {
      for (const socket of sockets) socket.removeAllListeners('data');
    },
    async close() {
      for (const socket of sockets) socket.destroy();
      await new Promise((resolve) => server.close(resolve));
    },
  };
}

/** Puts a line on a pseudo-terminal that appears at `path`. Needs socat. Closing it is like unplugging an adapter. */
export async function serveOnPty(line: SimulatedLine, path: string) {
  const socat = spawn('socat', [`pty,raw,echo=0,link=${path}`, 'stdio'], { stdio: ['pipe', 'pipe', 'inherit'] });
  await once(socat, 'spawn');
  const exited = once(socat, 'exit');
  socat.stdin.on('error', () => {});
  socat.stdout.on(
    'data',
    line.attach((bytes) => socat.stdin.write(bytes)),
  );
  while (!existsSync(path)) {
    if (socat.exitCode !== null) throw new Error(`socat could not create ${path}`);
    await sleep(5);
  }
  return {
    path,
    async close() {
      socat.kill();
      await exited;
    },
  };
}
