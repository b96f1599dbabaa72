import { join } from 'node:path';

/** Where things are kept under `dataDir`. */
export const dataFolder = {
  history: (dataDir: string) => join(dataDir, 'history.db'),
  entered: (dataDir: string) => join(dataDir, 'entered.jsonl'),
  users: (dataDir: string) => join(dataDir, 'users.json'),
  sessions: (dataDir: string) => join(dataDir, 'sessions.json'),
  owners: (dataDir: string) => join(dataDir, 'owners.json'),
  buses: (dataDir: string) => join(dataDir, 'buses'),
  bus: (dataDir: string, bus: string) => join(dataDir, 'buses', safeName(bus)),
};

/** An id as a file or queue name: letters and digits stay, and all else is escaped, so no two ids share a name. */
export function safeName(id: string): string {
  return id.replace(/[^\p{L}\p{N}_-]/gu, (character) => Buffer.from(character).toString('hex').replace(/../g, '%$&'));
}
