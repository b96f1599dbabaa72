import { createHmac } from 'node:crypto';
import type { AlarmEvent } from '../records/alarm-changes.ts';
import { SECOND } from '../time/duration.ts';
import { iso, isoIfAny } from '../time/iso-time.ts';
import { phrase } from '../words/phrase.ts';
import { wellFormed } from './message.ts';
import { failureOf, request } from './request.ts';
import { type Notice, RefusedForGood, type Sender } from './sender.ts';
import type { WebhookConfig } from './settings.ts';

export { RefusedForGood };

/** The receiver has read this event and will never take it. Any other failure may pass. */
const FINAL_STATUSES = [400, 413, 422];

export const webhookSender = (config: WebhookConfig): Sender => ({
  isPerson: false,
  async send(notices) {
    for (const notice of notices) await callWebhook(config, notice);
  },
});

/** Resolves once the receiver has answered with success. No error repeats the address, which may hold a secret. */
export async function callWebhook(
  { url, headers, secret, ...reach }: WebhookConfig,
  { to, recorded, phrase: _, until, ...event }: AlarmEvent & Partial<Notice>,
): Promise<void> {
  const body = JSON.stringify({ ...event, time: iso(event.time), until: isoIfAny(until) }, (_, value) =>
    typeof value === 'string' ? wellFormed(value) : value,
  );
  const response = await request(url, reach, {
    headers: { 'content-type': 'application/json', ...(secret && signature(secret, event.id, body)), ...headers },
    body,
  });
  if (response.ok) return;
  const cause = phrase('sender_webhook_answered', `${response.status} ${response.statusText}`.trim());
  if (FINAL_STATUSES.includes(response.status)) throw new RefusedForGood(cause);
  throw failureOf(response, cause);
}

/** As Standard Webhooks has it, so that its libraries can verify the call. */
function signature(secret: string, id: string, body: string) {
  const key = secret.startsWith('whsec_') ? Buffer.from(secret.slice('whsec_'.length), 'base64') : secret;
  const timestamp = String(Math.floor(Date.now() / SECOND));
  const digest = createHmac('sha256', key).update(`${id}.${timestamp}.${body}`).digest('base64');
  return { 'webhook-id': id, 'webhook-timestamp': timestamp, 'webhook-signature': `v1,${digest}` };
}
