import { createHash } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';
import { hostname } from 'node:os';
import { orNothing } from '../../collector/platform/or-nothing.ts';

/**
 * A name for one folder on one machine. It is worked out and not drawn, so a worker whose notes are lost, or were never
 * written, is still the owner that it was.
 */
export function identityOf(folder: string): string {
  const machine = orNothing(() => readFileSync('/etc/machine-id', 'utf8'));
  const inode = orNothing(() => statSync(folder).ino);
  return createHash('sha256')
    .update(JSON.stringify([machine, hostname(), folder, inode]))
    .digest('hex')
    .slice(0, 32);
}
