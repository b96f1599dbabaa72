import { createInterface } from 'node:readline/promises';
import { buffer } from 'node:stream/consumers';
import { decodeText } from '../collector/input/user-files.ts';
import { UsageError } from '../collector/words/errors.ts';

const LENGTH = { least: 8, most: 1024 };

/** From the terminal, unseen, or else the first line of standard input. Never an argument, which others could see. */
export async function askPassword(): Promise<string> {
  const password = process.stdin.isTTY ? await typedTwice() : await piped();
  if (password.length >= LENGTH.least && password.length <= LENGTH.most) return password;
  throw new UsageError(`a password has from ${LENGTH.least} to ${LENGTH.most} characters`);
}

async function piped(): Promise<string> {
  return decodeText(await buffer(process.stdin), 'standard input').text.split('\n')[0] ?? '';
}

async function typedTwice(): Promise<string> {
  // With no output, it has nowhere to echo to.
  const terminal = createInterface({ input: process.stdin, terminal: true });
  const lines = terminal[Symbol.asyncIterator]();
  const ask = async (prompt: string): Promise<string> => {
    process.stderr.write(prompt);
    const { value, done } = await lines.next();
    process.stderr.write('\n');
    if (done) throw new Error('cancelled');
    return value;
  };
  try {
    const password = await ask('Password: ');
    if (password !== (await ask('Once more: '))) throw new UsageError('the two passwords differ');
    return password;
  } finally {
    terminal.close();
  }
}
