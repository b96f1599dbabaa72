import { readdirSync, readFileSync, readlinkSync, realpathSync } from 'node:fs';
import { orNothing } from '../platform/or-nothing.ts';
import { type Phrase, phrase } from '../words/phrase.ts';

/** Names the process that has locked a serial port, as serialport does on opening. Only Linux can tell. */
export function portHolder(path: string): Phrase | undefined {
  const device = orNothing(() => realpathSync(path));
  if (!device) return undefined;
  const locks = orNothing(() => readFileSync('/proc/locks', 'utf8')) ?? '';
  for (const [, pid] of locks.matchAll(/^\d+: FLOCK +\w+ +WRITE (\d+)/gm)) {
    const descriptors = orNothing(() => readdirSync(`/proc/${pid}/fd`)) ?? [];
    if (descriptors.some((fd) => orNothing(() => readlinkSync(`/proc/${pid}/fd/${fd}`)) === device)) {
      const status = orNothing(() => readFileSync(`/proc/${pid}/status`, 'utf8')) ?? '';
      const field = (name: string) => new RegExp(`^${name}:\\s*(.*)`, 'm').exec(status)?.[1] ?? '?';
      return phrase('port_holder', Number(pid), field('Name'), field('PPid'));
    }
  }
  return undefined;
}
