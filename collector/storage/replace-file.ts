import { chownSync, mkdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { renamePatiently } from '../platform/windows.ts';
import { setAside } from './journal/files.ts';

/** Replaces a file whole or not at all. A private one is readable by the owner of its folder alone. */
export function replaceFile(file: string, text: string, access: 'private' | 'shared'): void {
  const next = `${file}.${process.pid}.new`;
  mkdirSync(dirname(file), { recursive: true });
  try {
    writeFileSync(next, text, { flush: true, mode: access === 'private' ? 0o600 : undefined });
    if (process.getuid?.() === 0) {
      // Under sudo, the collector's own user must still be able to read it.
      const { uid, gid } = statSync(dirname(file));
      chownSync(next, uid, gid);
    }
    if (statSync(file, { throwIfNoEntry: false })?.isDirectory()) setAside(file, ['']);
    renamePatiently(next, file);
  } finally {
    rmSync(next, { force: true });
  }
}
