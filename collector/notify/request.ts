import { basicAuthorization, splitCredentials } from '../platform/credentials.ts';
import { SEND_TIMEOUT } from './sender.ts';

/** Credentials in the address become a header. */
export function request(url: string, init: RequestInit = {}): Promise<Response> {
  const { address, username, password } = splitCredentials(url);
  return fetch(address, {
    ...init,
    headers: { ...basicAuthorization(username, password), ...init.headers },
    // A followed redirect turns a POST into a GET, which would succeed without the alarm.
    redirect: 'manual',
    signal: AbortSignal.timeout(SEND_TIMEOUT),
  });
}

/** For a reply whose body does not matter. */
export async function requestStatus(url: string, init?: RequestInit): Promise<Response> {
  const response = await request(url, init);
  await response.body?.cancel();
  return response;
}
