import type { z } from 'zod';
import { field } from '../input/fields.ts';
import { isLoopback, listenSchema } from '../input/listen.ts';

const { section } = field;

const hostNameSchema = field.scalar(
  (text) => (/^[^\s/:@?#]+$/.test(text) && URL.canParse(`http://${text}`) ? new URL(`http://${text}`).host : undefined),
  (text) => `expected a name such as tanks.example.com, with no port, found "${text}"`,
);

export const httpSchema = section({
  listen: listenSchema('127.0.0.1:8080').optional(),
  hosts: field.oneOrMore(hostNameSchema).optional(),
  tls: section({ cert: field.text(), key: field.text() }).optional(),
});

/** Names of its own mean that a proxy lets others in, even on loopback. */
export const isReachableByOthers = ({ listen, hosts }: z.output<typeof httpSchema>) =>
  hosts !== undefined || (listen !== undefined && !isLoopback(listen.host));
