/** Calls over HTTP. `fetch` would hold the hub's first alarm for a tenth of a second, while it loads. */
import { request as httpRequest, type IncomingMessage } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { basicAuthorization, splitCredentials } from '../platform/credentials.ts';
import { SECOND } from '../time/duration.ts';
import { SEND_TIMEOUT } from './sender.ts';

/** Some firewalls refuse a call without these. */
const USUAL_HEADERS = { accept: '*/*', 'user-agent': 'node' };

interface Post {
  headers: Record<string, string>;
  body: string;
}

/**
 * A GET, unless there is something to post. Credentials in the address become a header. No redirect is followed, as that
 * turns a POST into a GET, which would succeed without the alarm. The caller must read the reply to its end.
 */
export function request(url: string, post?: Post): Promise<IncomingMessage> {
  const { address, username, password } = splitCredentials(url);
  const send = address.startsWith('https:') ? httpsRequest : httpRequest;
  const headers = { ...USUAL_HEADERS, ...basicAuthorization(username, password), ...post?.headers };
  return new Promise((resolve, reject) => {
    const call = send(address, { method: post ? 'POST' : 'GET', headers }, resolve);
    const giveUp = () => call.destroy(new Error(`timed out after ${SEND_TIMEOUT / SECOND} s`));
    const deadline = setTimeout(giveUp, SEND_TIMEOUT).unref();
    call.on('error', reject).on('close', () => {
      clearTimeout(deadline);
      // A server that switches protocols ends the call with neither a reply nor an error.
      reject(new Error('other side closed'));
    });
    call.end(post?.body);
  });
}

/** For a reply whose body does not matter. */
export async function requestStatus(url: string, post?: Post) {
  const { statusCode: status = 0, statusMessage: statusText = '', headers } = (await request(url, post)).resume();
  return { ok: status >= 200 && status < 300, status, statusText, headers };
}
