import { flushOutput } from './output.ts';

/**
 * Ends the process, whatever is still open. `process.exit` alone would wait for every thread, and so for ever for one
 * that a stopped terminal or a stalled disk holds.
 */
export async function exitNow(status: number): Promise<never> {
  const [leave] = await Promise.all([immediateExit().catch(() => undefined), flushOutput()]);
  if (leave) process.once('exit', leave);
  process.exit(status);
}

async function immediateExit(): Promise<(status: number) => void> {
  const { default: koffi } = await import('koffi');
  const leave = koffi.load(process.platform === 'win32' ? 'msvcrt.dll' : null).func('void _exit(int)');
  return (status) => leave(status);
}
