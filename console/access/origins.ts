/** Keeps other sites from using a browser that can reach the console. */

import type { IncomingMessage } from 'node:http';
import { isIP } from 'node:net';
import { hostname } from 'node:os';
import { isReachableByOthers } from '../../collector/config/http-schema.ts';
import type { Config } from '../../collector/config/schema.ts';
import { isLoopback } from '../../collector/input/listen.ts';
import { phrase } from '../../collector/words/phrase.ts';
import { Refusal } from '../refusal.ts';

/** A page on another site can point its own name at this address, but cannot make the browser send one of ours. */
export function refuseForgedHost({ headers: { host = 'localhost' } }: IncomingMessage, http: Config['http']): void {
  const [, bracketed, plain = ''] = /^(?:\[([\da-f:.]+)\]|([^:]+))(?::\d+)?$/.exec(host.toLowerCase()) ?? [];
  const name = bracketed ?? plain;
  if (isLoopback(name) || http.hosts?.includes(name)) return;
  if (isReachableByOthers(http) && (isIP(name) || name === hostname().toLowerCase())) return;
  throw new Refusal(403, phrase('request_host_forged'));
}

/** A link from elsewhere may open a page, but nothing from elsewhere may read or change anything. */
export function refuseOtherSites({ method, headers }: IncomingMessage): void {
  const { origin, host, 'sec-fetch-site': site = 'none', 'sec-fetch-mode': mode } = headers;
  const isLink = method === 'GET' && mode === 'navigate';
  // A proxy may rewrite Host, so where the browser vouches for the page its word counts.
  const isOurs =
    site === 'same-origin' ||
    (site === 'none' && (origin === undefined || (URL.canParse(origin) && new URL(origin).host === host)));
  if (!isOurs && !isLink) throw new Refusal(403, phrase('request_from_other_site'));
}
