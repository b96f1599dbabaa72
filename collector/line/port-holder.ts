import { readdirSync, readFileSync, readlinkSync, realpathSync } from 'node:fs';
import { type Phrase, phrase } from '../words/phrase.ts';

/** Names the process that has locked a serial port, as serialport does on opening. Only Linux can tell. */
export function portHolder(path: string): Phrase | undefined {
  const device = attempt(() => realpathSync(path));
  if (!device) return undefined;
  const locks = attempt(() => readFileSync('/proc/locks', 'utf8')) ?? '';
  for (const [, pid] of locks.matchAll(/^\d+: FLOCK +\w+ +WRITE (\d+)/gm)) {
    const descriptors = attempt(() => readdirSync(`/proc/${pid}/fd`)) ?? [];
    if (descriptors.some((fd) => attempt(() => readlinkSync(`/proc/${pid}/fd/${fd}`)) === device)) {
      const status = attempt(() => readFileSync(`/proc/${pid}/status`, 'utf8')) ?? '';
      const field = (name: string) => new RegExp(`^${name}:\\s*(.*)`, 'm').exec(status)?.[1] ?? '?';
      return phrase('port_holder', Number(pid), field('Name'), field('PPid'));
    }
  }
  return undefined;
}

/** Processes come and go while they are listed, and other users' are closed to us. */
function attempt<T>(look: () => T): T | undefined {
  try {
    return look();
  } catch {
    return undefined;
  }
}
