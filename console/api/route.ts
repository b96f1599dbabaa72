import type { IncomingMessage, ServerResponse } from 'node:http';
import { z } from 'zod';
import type { Authenticator, Caller } from '../access/authenticator.ts';
import type { Role } from '../access/users.ts';
import type { Site } from '../site-status.ts';

export interface Call<Query, Body> {
  site: Site;
  /** Undefined only on a route that anyone may use. */
  caller?: Caller;
  authenticator: Authenticator;
  query: Query;
  body: Body;
  request: IncomingMessage;
  response: ServerResponse;
}

/** One declaration serves the request, guards it and documents it, so the three cannot drift apart. */
export interface Route<
  Query extends z.ZodObject = z.ZodObject,
  Body extends z.ZodType = z.ZodType,
  Reply extends z.ZodType = z.ZodType,
> {
  method: 'GET' | 'POST' | 'DELETE';
  path: string;
  summary: string;
  needs: Role | 'anyone';
  query?: Query;
  body?: Body;
  /** What `answer` returns, to be sent as JSON. */
  reply?: Reply;
  /** The content types that `answer` may write to the response itself, returning nothing. */
  writes?: string[];
  answer(call: Call<z.output<Query>, z.output<Body>>): Awaitable<z.input<Reply> | undefined> | Awaitable<void>;
}

type Awaitable<Value> = Value | Promise<Value>;

export const route = <Query extends z.ZodObject, Body extends z.ZodType, Reply extends z.ZodType>(
  declared: Route<Query, Body, Reply>,
) => declared as Route;

export const typedTime = (meaning: string) =>
  z
    .string()
    .optional()
    .describe(`${meaning}: ISO 8601, or as typed in the site's zone, such as 2026-12-01 08:00 or 24h`);
