import type { SiteConfig } from '../input/site-settings.ts';
import type { Log } from '../platform/log.ts';
import { Fault } from '../words/errors.ts';
import { emailSender } from './email.ts';
import type { Sender } from './sender.ts';
import type { RecipientConfig } from './settings.ts';
import { smsSender } from './sms.ts';
import { TelegramSender } from './telegram.ts';
import { webhookSender } from './webhook.ts';

/** An unusable recipient keeps its senders, and so its queues, but they send nothing. */
export function sendersFor(recipient: RecipientConfig, site: SiteConfig, log: Log): Sender[] {
  const { unusable } = recipient;
  const senders = channelsOf(recipient, site, log);
  if (!unusable) return senders;
  return senders.map(({ address, isPerson }) => ({
    address,
    isPerson,
    send: () => Promise.reject(new Fault(unusable)),
  }));
}

function channelsOf({ webhook, email, telegram, sms }: RecipientConfig, site: SiteConfig, log: Log): Sender[] {
  if (email) return email.to.map((address) => emailSender(email, address, site));
  if (sms) return sms.to.map((number) => smsSender(sms, number, site));
  if (telegram) return [new TelegramSender(telegram, site, log)];
  return webhook ? [webhookSender(webhook)] : [];
}
