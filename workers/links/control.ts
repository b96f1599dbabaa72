/**
 * Carries a person's commands to a running hub or worker, as JSON lines on a loopback port. The port and a token are in a
 * file that only the collector's own user can read, so whoever may write its data may also command it.
 */
import { randomUUID, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { type Caller, COMMANDS, type Commands } from '../../collector/commissioning/commissioner.ts';
import { disk } from '../../collector/storage/disk.ts';
import { messageOf, UsageError } from '../../collector/words/errors.ts';

type Name = keyof Commands;
type Handlers = Record<string, (request: never, caller: Caller) => Promise<unknown>>;
type Reply =
  { accepted: string } | { progress: [number, number] } | { result: unknown } | { error: string; isUsage: boolean };

/** The other end took the command, and was gone before it had answered. */
export class ProcessStopped extends Error {}

/** Room for a chunk of the past, whatever its values. */
const LARGEST_REQUEST = 16 * 2 ** 20;
const GREETING_TIMEOUT = 5000;
const fileIn = (folder: string) => join(folder, 'control.json');

export function serveCommands(folder: string, commands: Commands): Promise<() => Promise<void>> {
  return serveRequests(
    fileIn(folder),
    Object.fromEntries(COMMANDS.map((name) => [name, commands[name].bind(commands)])),
  );
}

/** Writes in `file` how it is reached. Returns the function that stops serving. */
export async function serveRequests(file: string, handlers: Handlers): Promise<() => Promise<void>> {
  const [token, greeting] = [randomUUID(), randomUUID()];
  const server = createServer(
    (socket) =>
      void serve(
        socket.on('error', () => {}),
        { token, greeting },
        handlers,
      ),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  // A file that is left behind does no harm.
  const stop = async () => {
    server.close();
    await disk.call('removeFile', file).catch(() => {});
  };
  try {
    const { port } = server.address() as AddressInfo;
    await disk.call('replaceFile', file, JSON.stringify({ port, token, greeting }), 'private');
    return stop;
  } catch (error) {
    await stop();
    throw error;
  }
}

async function serve(socket: Socket, secrets: { token: string; greeting: string }, handlers: Handlers): Promise<void> {
  const send = (reply: Reply) => socket.write(`${JSON.stringify(reply)}\n`);
  const left = new AbortController();
  socket.on('close', () => left.abort());
  try {
    const { token, name, request } = JSON.parse(await firstLine(socket));
    const given = Buffer.from(String(token));
    if (given.length !== secrets.token.length || !timingSafeEqual(given, Buffer.from(secrets.token)))
      throw new Error('wrong token');
    const handler = Object.hasOwn(handlers, name) ? handlers[name] : undefined;
    if (!handler) throw new Error(`the running collector has no command ${name}`);
    send({ accepted: secrets.greeting });
    send({
      result: await handler(request as never, {
        signal: left.signal,
        progress: (...progress) => send({ progress }),
      }),
    });
  } catch (error) {
    send({ error: messageOf(error), isUsage: error instanceof UsageError });
  }
  socket.end();
}

function firstLine(socket: Socket): Promise<string> {
  return new Promise((resolve, reject) => {
    let text = '';
    socket.setTimeout(GREETING_TIMEOUT, () => socket.destroy());
    socket.setEncoding('utf8').on('close', () => reject(new Error('no request')));
    socket.on('data', (chunk: string) => {
      text += chunk;
      if (text.length > LARGEST_REQUEST) socket.destroy();
      if (!chunk.includes('\n')) return;
      socket.setTimeout(0);
      resolve(text);
    });
  });
}

/** Undefined if no worker is serving this folder. */
export const askWorker = (folder: string, name: Name, request: unknown, caller: Caller) =>
  askProcess(fileIn(folder), { name, request, of: 'worker' }, caller);

/** Undefined if the process that wrote `file` is not running. */
export async function askProcess(
  file: string,
  { name, request, of }: { name: string; request?: unknown; of: 'worker' | 'collector' },
  caller: Caller,
): Promise<{ result: unknown } | undefined> {
  const address = readAddress(file);
  if (!address) return undefined;
  const socket = connect({ host: '127.0.0.1', port: address.port, signal: caller.signal, timeout: GREETING_TIMEOUT });
  const lines = createInterface(socket).on('error', () => lines.close());
  socket.on('timeout', () => socket.destroy()).on('close', () => lines.close());
  socket.write(`${JSON.stringify({ token: address.token, name, request })}\n`);
  let isAccepted = false;
  try {
    for await (const line of lines) {
      // A worker that was killed leaves its file behind, and its port may have gone to another program.
      if (!isAccepted && !line.includes(address.greeting)) return undefined;
      isAccepted = true;
      socket.setTimeout(0);
      const reply: Reply = JSON.parse(line);
      if ('progress' in reply) caller.progress(...reply.progress);
      if ('error' in reply) throw reply.isUsage ? new UsageError(reply.error) : new Error(reply.error);
      if ('result' in reply) return reply;
    }
  } catch (error) {
    if (isAccepted && !(error as NodeJS.ErrnoException).code) throw error;
  } finally {
    socket.destroy();
  }
  if (caller.signal.aborted) throw new Error('cancelled');
  if (isAccepted) throw new ProcessStopped(`the ${of} stopped before the command had finished`);
  return undefined;
}

function readAddress(file: string): { port: number; token: string; greeting: string } | undefined {
  try {
    return JSON.parse(readFileSync(file, 'utf8'));
  } catch (error) {
    if (['EACCES', 'EPERM'].includes((error as NodeJS.ErrnoException).code ?? ''))
      throw new Error(`cannot read ${file}; run this as the collector's user`);
    return undefined;
  }
}
