/**
 * The queue of a mailbox or a phone goes by its address. Addresses that come from variables are therefore noted in the data folder, so
 * that a start without the variable keeps the same queues.
 */
import { readFileSync } from 'node:fs';
import { z } from 'zod';
import { dataFolder } from '../storage/data-folder.ts';
import type { Config } from './schema.ts';
import { isStandInAddress } from './stand-ins.ts';

const fileSchema = z.record(z.string(), z.array(z.string()).min(1));

/** What to note, if anything. `text` is the site file as written. */
export function mailboxesNote({ recipients }: Config, text: string): string | undefined {
  const noted = recipients.flatMap(({ id, email, sms }) => {
    const { to = [] } = email ?? sms ?? {};
    return to.some((address) => !text.includes(address)) ? [[id, to]] : [];
  });
  return noted.length > 0 ? JSON.stringify(Object.fromEntries(noted)) : undefined;
}

export function withKnownMailboxes(config: Config): Config {
  const recipients = config.recipients.map((recipient) => {
    const { id, email, sms, unusable } = recipient;
    const hasStandIn = unusable && (email ?? sms)?.to.some(isStandInAddress);
    const known = hasStandIn ? readNote(config.dataDir)[id] : undefined;
    if (sms && known) return { ...recipient, sms: { ...sms, to: known } };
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
