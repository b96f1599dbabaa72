/** Who is at the console, and what the hub is telling them. It needs no page, so it can begin before there is one. */

import { useLayoutEffect, useState } from 'preact/hooks';
import type { SessionView } from '../api/views.ts';
import { ask } from './ask.ts';
import { follow, NOTHING_HEARD, type Stream } from './stream.ts';

const SESSION_TIMEOUT = 3000;
const RETRY_AFTER = 1000;
/** A login may count again by itself, once the hub's clock or its file of users is put right. */
const RECHECK_EVERY = 5000;

interface Connection {
  session?: SessionView;
  stream: Stream;
  /** A request for the session has gone unanswered. */
  hasFailed?: boolean;
}

let connection: Connection = { stream: NOTHING_HEARD };
let listener: ((connection: Connection) => void) | undefined;
let stopFollowing: (() => void) | undefined;
let recheck: ReturnType<typeof setTimeout> | undefined;

/** For the one component at the top. */
export function useConnection(): Connection {
  const [latest, setLatest] = useState(connection);
  useLayoutEffect(() => {
    listener = setLatest;
  }, []);
  return latest;
}

/** Most who open the console are let in, so the stream does not wait to hear that. */
export function connect(): void {
  checkSession();
  startFollowing();
}

export function checkSession(): void {
  ask<SessionView>('api/session', { timeout: SESSION_TIMEOUT }).then(takeSession, () => {
    if (connection.session) return;
    change({ hasFailed: true });
    recheckAfter(RETRY_AFTER, checkSession);
  });
}

export function takeSession(session: SessionView): void {
  clearTimeout(recheck);
  if (session.caller) {
    change({ session });
    startFollowing();
    return;
  }
  stopFollowing?.();
  stopFollowing = undefined;
  change({ session, stream: NOTHING_HEARD });
  recheckAfter(RECHECK_EVERY, waitToBeLetIn);
}

/** A refusal is not taken, as it may arrive after a login that has succeeded. */
function waitToBeLetIn(): void {
  recheckAfter(RECHECK_EVERY, waitToBeLetIn);
  ask<SessionView>('api/session').then(
    (session) => session.caller && takeSession(session),
    () => {},
  );
}

function startFollowing(): void {
  stopFollowing ??= follow((update) => change({ stream: update(connection.stream) }), checkSession);
}

function recheckAfter(delay: number, check: () => void): void {
  clearTimeout(recheck);
  recheck = setTimeout(check, delay);
}

function change(changed: Partial<Connection>): void {
  connection = { ...connection, ...changed };
  listener?.(connection);
}
