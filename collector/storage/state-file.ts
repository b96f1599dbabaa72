import { readFileSync } from 'node:fs';
import { rename, writeFile } from 'node:fs/promises';
import type { SavedState } from '../drivers/capabilities.ts';

/** Without a file it lasts only as long as the process. A file that cannot be read counts as empty. */
export function openStateFile(file?: string): SavedState {
  let notes: Record<string, unknown> = file ? readNotes(file) : {};
  let saving = Promise.resolve();
  return {
    get: <T>(key: string) => notes[key] as T | undefined,
    set(key, value) {
      const save = async () => {
        const changed = { ...notes, [key]: value };
        if (file) {
          await writeFile(`${file}.new`, JSON.stringify(changed), { flush: true });
          await rename(`${file}.new`, file);
        }
        notes = changed;
      };
      saving = saving.then(save, save);
      return saving;
    },
  };
}

function readNotes(file: string): Record<string, unknown> {
  try {
    return { ...JSON.parse(readFileSync(file, 'utf8')) };
  } catch {
    return {};
  }
}
