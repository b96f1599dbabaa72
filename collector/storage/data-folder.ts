import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { orNothing } from '../platform/or-nothing.ts';
import { IS_WINDOWS } from '../platform/windows.ts';

/** Where things are kept under `dataDir`. */
export const dataFolder = {
  history: (dataDir: string) => join(dataDir, 'history.db'),
  entered: (dataDir: string) => join(dataDir, 'entered.jsonl'),
  users: (dataDir: string) => join(dataDir, 'users.json'),
  sessions: (dataDir: string) => join(dataDir, 'sessions.json'),
  owners: (dataDir: string) => join(dataDir, 'owners.json'),
  savedSite: (dataDir: string) => join(dataDir, 'last-good-site.yaml'),
  mailboxes: (dataDir: string) => join(dataDir, 'mailboxes.json'),
  mailedReports: (dataDir: string) => join(dataDir, 'mailed-reports.json'),
  gaps: (dataDir: string) => join(dataDir, 'gaps.json'),
  hubControl: (dataDir: string) => join(dataDir, 'hub.control'),
  buses: (dataDir: string) => join(dataDir, 'buses'),
  bus: (dataDir: string, bus: string) => join(dataDir, 'buses', folderName(bus)),
};

/** What only a hub that has started makes. Commands, and a start that is refused, may leave a history or a lock. */
const SIGN_OF_A_RUN = /^(last-good-site\.yaml$|(alarms|tanks|rollups|relay)-\d+\.db)/;

const signsOfARun = (dataDir: string) =>
  (orNothing(() => readdirSync(dataDir)) ?? []).filter((name) => SIGN_OF_A_RUN.test(name));

export const hasRun = (dataDir: string) => signsOfARun(dataDir).length > 0;

/** Only for a first start that has failed, so that the next is a first start too. */
export function forgetRun(dataDir: string): void {
  for (const name of signsOfARun(dataDir)) orNothing(() => rmSync(join(dataDir, name)));
}

/** An id as a file or queue name: letters and digits stay, and all else is escaped, so no two ids share a name. */
export function safeName(id: string): string {
  return id.replace(/[^\p{L}\p{N}_-]/gu, escaped);
}

/** Windows takes these for its devices, and a bus is often named after its port. */
const DEVICE_NAME = /^(con|prn|aux|nul|(com|lpt)[\d¹²³])$/i;

const folderName = (id: string) => (IS_WINDOWS && DEVICE_NAME.test(id) ? id.replace(/^./, escaped) : safeName(id));

const escaped = (character: string) => Buffer.from(character).toString('hex').replace(/../g, '%$&');
