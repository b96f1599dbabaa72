import { chownSync, mkdirSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';

/** Replaces a JSON file in one step, readable by the owner of its folder alone. */
export function writePrivateFile(file: string, contents: unknown): void {
  const next = `${file}.${process.pid}.new`;
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(next, `${JSON.stringify(contents, null, 2)}\n`, { mode: 0o600, flush: true });
  if (process.getuid?.() === 0) {
    // Under sudo, the collector's own user must still be able to read it.
    const { uid, gid } = statSync(dirname(file));
    chownSync(next, uid, gid);
  }
  renameSync(next, file);
}
