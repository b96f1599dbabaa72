import type { AlarmEvent } from '../alarms/events.ts';
import type { RecipientConfig } from '../config/schema.ts';
import { basicAuthorization, splitCredentials } from '../credentials.ts';

const TIMEOUT = 10_000;
/** The receiver has read this event and will never take it. Any other failure may pass. */
const FINAL_STATUSES = [400, 413, 422];

/** Retrying would only hold up the alarms behind this one. */
export class RefusedForGood extends Error {}

/** Resolves once the receiver has answered with success. No error repeats the address, which may hold a secret. */
export async function callWebhook({ url, headers }: RecipientConfig['webhook'], event: AlarmEvent): Promise<void> {
  const { address, username, password } = splitCredentials(url);
  const response = await fetch(address, {
    method: 'POST',
    headers: { 'content-type': 'application/json', ...basicAuthorization(username, password), ...headers },
    body: JSON.stringify({ ...event, time: new Date(event.time).toISOString() }),
    // A followed redirect turns the POST into a GET, which would succeed without the alarm.
    redirect: 'manual',
    signal: AbortSignal.timeout(TIMEOUT),
  });
  await response.body?.cancel();
  if (response.ok) return;
  const message = `the webhook answered ${response.status} ${response.statusText}`.trim();
  throw FINAL_STATUSES.includes(response.status) ? new RefusedForGood(message) : new Error(message);
}
