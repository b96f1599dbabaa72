import type { IncomingMessage, RequestListener, ServerResponse } from 'node:http';
import type { Config } from '../collector/config/schema.ts';
import type { Log } from '../collector/platform/log.ts';
import { causeOf, FieldError, UsageError } from '../collector/words/errors.ts';
import { phrase, worded } from '../collector/words/phrase.ts';
import { namesOf, withTankNames } from '../collector/words/tank-names.ts';
import { Authenticator, type Caller } from './access/authenticator.ts';
import { refuseForgedHost, refuseOtherSites } from './access/origins.ts';
import { ROLES } from './access/users.ts';
import { LONGEST_ADDRESS, languageFor, readBody, readQuery } from './api/inputs.ts';
import type { Route } from './api/route.ts';
import { CODE_HEADER, Refusal } from './refusal.ts';
import { allRoutes } from './routes.ts';
import type { Site } from './site-status.ts';

const PROBLEM_TYPE = 'application/problem+json';

const HEADERS = new Map([
  ['cache-control', 'no-store'],
  ['x-content-type-options', 'nosniff'],
  ['referrer-policy', 'same-origin'],
  ['content-security-policy', "default-src 'self'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"],
]);

/** Takes every request through the same guards, in the same order. `currentSite` gives nothing until the hub has started. */
export function requestListener(startedWith: Config, currentSite: () => Site | undefined, log: Log): RequestListener {
  const authenticator = new Authenticator(startedWith.dataDir, log);
  const routes = allRoutes();

  function refuseUnentitled({ needs }: Route, caller: Caller | undefined): void {
    if (needs === 'anyone') return;
    if (!caller) throw authenticator.refusalOfStranger();
    if (ROLES.indexOf(caller.role) < ROLES.indexOf(needs)) throw new Refusal(403, phrase('operator_needed'));
  }

  async function serve(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const site = currentSite();
    const { http } = site?.config ?? startedWith;
    refuseForgedHost(request, http);
    refuseOtherSites(request);
    const { pathname, searchParams } = addressOf(request);
    const route = findRoute(routes, request.method === 'HEAD' ? 'GET' : request.method, pathname);
    const caller = await authenticator.identify(request, http);
    refuseUnentitled(route, caller);
    if (!site) throw new Refusal(503, phrase('request_too_early'));
    const query = route.query ? readQuery(searchParams, route.query) : {};
    const body = route.body && (await readBody(request, route.body));
    const reply = await route.answer({ site, caller, authenticator, query, body, request, response });
    if (reply !== undefined) response.setHeader('content-type', 'application/json').end(`${JSON.stringify(reply)}\n`);
  }

  return (request, response) => {
    response.setHeaders(HEADERS);
    serve(request, response).catch((error) => {
      // Once a body has begun, cutting it off is the only way to say that it is not whole.
      if (response.headersSent) response.destroy();
      else refuse(request, response, error, currentSite());
    });
  };
}

/** The cause is plain text, or for a client that asks for it, problem details (RFC 9457) with its code and field. */
function refuse(request: IncomingMessage, response: ServerResponse, error: unknown, site?: Site): void {
  const language = languageFor(request.headers['accept-language']);
  const { status, headers } =
    error instanceof Refusal ? error : { status: error instanceof UsageError ? 400 : 500, headers: {} };
  const cause = causeOf(error);
  const [detail, field] = [
    worded(withTankNames(cause, namesOf(site?.tanks ?? [])), language),
    error instanceof FieldError ? error.field : undefined,
  ];
  const wantsDetails = request.headers.accept?.includes(PROBLEM_TYPE);
  response
    .writeHead(status, {
      'content-type': wantsDetails ? PROBLEM_TYPE : 'text/plain; charset=utf-8',
      'content-language': language,
      [CODE_HEADER]: cause.code,
      ...headers,
    })
    .end(`${wantsDetails ? JSON.stringify({ status, detail, phrase: cause, field }) : detail}\n`);
}

function addressOf({ url = '' }: IncomingMessage): URL {
  if (url.length > LONGEST_ADDRESS) throw new Refusal(414, phrase('request_address_too_long', LONGEST_ADDRESS));
  if (!URL.canParse(url, 'http://localhost')) throw new Refusal(400, phrase('request_address_invalid'));
  return new URL(url, 'http://localhost');
}

function findRoute(routes: Route[], method: string | undefined, path: string): Route {
  const atPath = routes.filter((route) => route.path === path);
  const route = atPath.find((one) => one.method === method);
  if (route) return route;
  if (atPath.length === 0) throw new Refusal(404, phrase('request_route_unknown'));
  const allow = atPath.map((one) => one.method).join(', ');
  throw new Refusal(405, phrase('request_method_unsupported', allow), { allow });
}
