/** Calls over HTTP. `fetch` would hold the hub's first alarm for a tenth of a second, while it loads. */
import { request as httpRequest, type IncomingHttpHeaders, type IncomingMessage, type RequestOptions } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { basicAuthorization, splitCredentials } from '../platform/credentials.ts';
import { agentFor, destinationOf } from '../platform/network/connect.ts';
import { type ProxyServer, proxyAt, proxyFault, proxyHeaders, speaksHttp } from '../platform/network/proxy.ts';
import { type Destination, DIRECT, routesTo } from '../platform/network/routes.ts';
import { MINUTE, SECOND } from '../time/duration.ts';
import { Fault } from '../words/errors.ts';
import { type Phrase, phrase } from '../words/phrase.ts';
import { authorityOf, type Reach } from './reach.ts';
import { Declined, RetryAfter, SEND_TIMEOUT } from './sender.ts';

/** Some firewalls refuse a call without these. */
const USUAL_HEADERS = { accept: '*/*', 'user-agent': 'node' };
/** What a proxy answers when it will not, or cannot, pass a call on. */
const PROXY_REFUSALS = [403, 407, 502, 503, 504];
/** These say that no message would have been taken. */
const OUTAGES = [401, 404, 405, 408, 429, 502, 503, 504];
const LONGEST_WAIT = 5 * MINUTE;
const LONGEST_REPLY = 2 ** 16;

interface Call {
  headers?: Record<string, string>;
  /** Without it, the call is a GET. */
  body?: string;
  readsReply?: boolean;
}

export interface Reply {
  ok: boolean;
  status: number;
  statusText: string;
  headers: IncomingHttpHeaders;
  /** The start of its body, if that was asked for. */
  text: string;
}

/**
 * Credentials in the address become a header. No redirect is followed, as that turns a POST into a GET, which would
 * succeed without the alarm.
 */
export async function request(url: string, reach: Reach, given: Call = {}): Promise<Reply> {
  const { address, username, password } = splitCredentials(url);
  const call = { ...given, headers: { ...USUAL_HEADERS, ...basicAuthorization(username, password), ...given.headers } };
  const destination = { ...destinationOf(address, authorityOf(reach)), proxy: reach.proxy, prefersProxy: true };
  const [first = DIRECT, second] = routesTo(destination);
  const proxy = proxyAt(first);
  if (destination.tls || !proxy || !speaksHttp(proxy)) return exchange(address, destination, call);

  const forwarded = forward(address, proxy, call);
  const isPassedOn = await forwarded.then(({ status }) => !PROXY_REFUSALS.includes(status)).catch(() => false);
  if (isPassedOn || !second) return forwarded;
  return exchange(address, { ...destination, proxy: second }, call).catch(() => forwarded);
}

/** What to throw for a status that is neither a success nor final. */
export function failureOf({ status, headers }: Reply, cause: Phrase): Fault {
  const wait = SECOND * Number(headers['retry-after']);
  if (wait > 0) return new RetryAfter(cause, Math.min(wait, LONGEST_WAIT));
  return new Declined(cause, { mayBeText: status >= 400 && !OUTAGES.includes(status) });
}

/** Most proxies open a tunnel only to port 443, and want a plain call handed to them whole. */
async function forward(address: string, proxy: ProxyServer, call: Call): Promise<Reply> {
  const { host, origin, pathname, search } = new URL(address);
  const destination = {
    host: proxy.host,
    port: proxy.port,
    tls: proxy.scheme === 'https' ? {} : undefined,
    proxy: DIRECT,
  };
  const headers = { host, ...call.headers, ...proxyHeaders(proxy) };
  try {
    const target = { protocol: `${proxy.scheme}:`, path: origin + pathname + search };
    const reply = await exchange(address, destination, { ...call, headers }, target);
    if (reply.status === 407) throw new Fault(phrase('proxy_answered', reply.status));
    return reply;
  } catch (error) {
    throw proxyFault(proxy, error);
  }
}

function exchange(address: string, destination: Destination, call: Call, target?: RequestOptions): Promise<Reply> {
  const { headers, body, readsReply } = call;
  const options = { method: body === undefined ? 'GET' : 'POST', headers, agent: agentFor(destination), ...target };
  return new Promise((resolve, reject) => {
    const outgoing = (destination.tls ? httpsRequest : httpRequest)(address, options);
    const deadline = setTimeout(() => {
      reject(new Error(`timed out after ${SEND_TIMEOUT / SECOND} s`));
      outgoing.destroy();
    }, SEND_TIMEOUT).unref();
    // A server that switches protocols ends the call with neither a reply nor an error.
    const unanswered = () => reject(new Error('other side closed'));
    outgoing.on('error', reject).on('close', unanswered);
    outgoing.on('close', () => clearTimeout(deadline));
    outgoing.on('response', (response) => {
      outgoing.off('close', unanswered);
      replyFrom(response, readsReply).then(resolve, reject);
    });
    outgoing.end(body);
  });
}

async function replyFrom(response: IncomingMessage, readsReply = false): Promise<Reply> {
  const { statusCode: status = 0, statusMessage: statusText = '', headers } = response;
  let text = '';
  if (!readsReply) response.resume();
  else
    for await (const more of response.setEncoding('utf8')) {
      text += more;
      if (text.length > LONGEST_REPLY) break;
    }
  return { ok: status >= 200 && status < 300, status, statusText, headers, text };
}
