import type { Socket } from 'node:net';

/** One way to get a connection. It gives up when the signal is aborted. */
export type Attempt = (signal: AbortSignal) => Promise<Socket>;

/**
 * Starts each attempt when the one before it has failed or has had its head start, and keeps the first that connects
 * (RFC 8305). Unlike Node's own, it does not abandon an attempt for being slow. If all fail, so does it, as the first did.
 */
export function firstToConnect(attempts: Attempt[], headStart: number, signal: AbortSignal): Promise<Socket> {
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    const running = new Set<AbortController>();
    const errors: unknown[] = [];
    let started = 0;
    let isOver = false;
    let timer: NodeJS.Timeout | undefined;

    function end(): void {
      isOver = true;
      clearTimeout(timer);
      signal.removeEventListener('abort', giveUp);
      for (const loser of running) loser.abort();
    }

    function giveUp(): void {
      end();
      reject(errors[0] ?? signal.reason);
    }

    async function startNext(): Promise<void> {
      const [index, attempt, controller] = [started, attempts[started], new AbortController()];
      if (!attempt) return running.size === 0 ? giveUp() : undefined;
      started += 1;
      running.add(controller);
      clearTimeout(timer);
      timer = setTimeout(startNext, headStart);
      const socket = await attempt(controller.signal).catch((error) => {
        errors[index] = error;
      });
      running.delete(controller);
      if (isOver) return void socket?.destroy();
      if (!socket) return startNext();
      end();
      resolve(socket);
    }

    signal.addEventListener('abort', giveUp);
    void startNext();
  });
}

/** Waits for a step in setting up a socket, and destroys the socket if that fails or is given up. */
export async function settingUp(socket: Socket, step: Promise<unknown>, signal: AbortSignal): Promise<Socket> {
  const giveUp = () => socket.destroy(signal.reason);
  // Between two steps nobody else listens, and the next one finds the socket closed.
  socket.on('error', () => {});
  signal.addEventListener('abort', giveUp);
  if (signal.aborted) giveUp();
  try {
    await step;
    return socket;
  } catch (error) {
    socket.destroy();
    throw signal.aborted ? signal.reason : error;
  } finally {
    signal.removeEventListener('abort', giveUp);
  }
}
