import { randomUUID } from 'node:crypto';
import { findById } from '../collector/input/suggest.ts';
import { TEST_ALARM, testText } from '../collector/notify/message.ts';
import { sendersFor } from '../collector/notify/senders.ts';
import { createLog, printable } from '../collector/platform/log.ts';
import { asChange } from '../collector/records/alarm-changes.ts';
import { messageOf, UsageError } from '../collector/words/errors.ts';
import { print } from './output.ts';
import { loadSite, type SiteOptions } from './site.ts';

/** Sends at once, past the queues and the routing, so that a failure shows here. */
export async function test(id: string | undefined, options: SiteOptions): Promise<void> {
  const { site, recipients } = loadSite(options);
  if (recipients.length === 0) throw new UsageError(`${options.config} has no recipients`);
  const text = `${testText(site)}${site.name ? ` (${site.name})` : ''}`;
  // It comes as cleared, so that no receiver is left with an alarm that never ends.
  const notice = asChange({
    id: randomUUID(),
    alarm: TEST_ALARM,
    state: 'cleared',
    priority: 'low',
    value: null,
    time: Date.now(),
    text,
  });
  const attempts = (id === undefined ? recipients : [findById(recipients, id, 'recipient')]).flatMap((recipient) =>
    sendersFor(recipient, site, createLog(recipient.id)).map(async (sender) => ({
      name: sender.address ? `${recipient.id} (${sender.address})` : recipient.id,
      failure: await sender.send([notice]).then(() => undefined, messageOf),
    })),
  );
  const results = await Promise.all(attempts);
  await print(results.map(({ name, failure }) => `${printable(`${name}: ${failure ?? 'delivered'}`)}\n`).join(''));
  const failed = results.filter(({ failure }) => failure !== undefined).length;
  if (failed > 0) throw new Error(`${failed} of ${results.length} did not get it`);
}
