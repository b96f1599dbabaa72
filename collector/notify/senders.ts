import type { Config, RecipientConfig } from '../config/schema.ts';
import type { Log } from '../log.ts';
import { emailSender } from './email.ts';
import type { Sender } from './sender.ts';
import { TelegramSender } from './telegram.ts';
import { webhookSender } from './webhook.ts';

export function sendersFor({ webhook, email, telegram }: RecipientConfig, site: Config['site'], log: Log): Sender[] {
  if (email) return email.to.map((address) => emailSender(email, address, site));
  if (telegram) return [new TelegramSender(telegram, site, log)];
  return webhook ? [webhookSender(webhook)] : [];
}
