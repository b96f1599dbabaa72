import type { SiteConfig } from '../input/site-settings.ts';
import type { Log } from '../platform/log.ts';
import { emailSender } from './email.ts';
import type { Sender } from './sender.ts';
import type { RecipientConfig } from './settings.ts';
import { TelegramSender } from './telegram.ts';
import { webhookSender } from './webhook.ts';

export function sendersFor({ webhook, email, telegram }: RecipientConfig, site: SiteConfig, log: Log): Sender[] {
  if (email) return email.to.map((address) => emailSender(email, address, site));
  if (telegram) return [new TelegramSender(telegram, site, log)];
  return webhook ? [webhookSender(webhook)] : [];
}
