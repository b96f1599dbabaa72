/**
 * A mailbox's queue goes by its address. Addresses that come from variables are therefore noted in the data folder, so
 * that a start without the variable keeps the same queues.
 */
import { readFileSync } from 'node:fs';
import { z } from 'zod';
import { dataFolder } from '../storage/data-folder.ts';
import type { Config } from './schema.ts';

const fileSchema = z.record(z.string(), z.array(z.string()).min(1));

/** What to note, if anything. `text` is the site file as written. */
export function mailboxesNote({ recipients }: Config, text: string): string | undefined {
  const noted = recipients.flatMap(({ id, email }) =>
    email?.to.some((address) => !text.includes(address)) ? [[id, email.to]] : [],
  );
  return noted.length > 0 ? JSON.stringify(Object.fromEntries(noted)) : undefined;
}

export function withKnownMailboxes(config: Config): Config {
  const recipients = config.recipients.map((recipient) => {
    const { id, email, unusable } = recipient;
    const hasStandIn = unusable && email?.to.some((address) => address.endsWith('.invalid'));
    const known = hasStandIn ? readNote(config.dataDir)[id] : undefined;
    return email && known ? { ...recipient, email: { ...email, to: known } } : recipient;
  });
  return { ...config, recipients };
}

function readNote(dataDir: string): Record<string, string[]> {
  try {
    return fileSchema.parse(JSON.parse(readFileSync(dataFolder.mailboxes(dataDir), 'utf8')));
  } catch {
    return {};
  }
}
