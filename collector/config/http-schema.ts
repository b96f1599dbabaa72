import { isIP } from 'node:net';
import type { z } from 'zod';
import { field } from '../input/fields.ts';

const { section } = field;

export const isLoopback = (host: string) => /^(localhost|127(\.\d{1,3}){3}|::1)$/i.test(host);

const listenSchema = field.scalar(
  (text) => {
    const [, bracketed, plain, port] = /^(?:\[(.+)\]|([^:]+)):(\d{1,5})$/.exec(text) ?? [];
    const host = bracketed ?? plain ?? '';
    return (host === 'localhost' || isIP(host)) && Number(port) <= 65_535 ? { host, port: Number(port) } : undefined;
  },
  (text) => `expected an IP address and a port, such as 127.0.0.1:8080, found "${text}"`,
);

const hostNameSchema = field.scalar(
  (text) => (/^[^\s/:@?#]+$/.test(text) && URL.canParse(`http://${text}`) ? new URL(`http://${text}`).host : undefined),
  (text) => `expected a name such as tanks.example.com, with no port, found "${text}"`,
);

export const httpSchema = section({
  listen: listenSchema.optional(),
  hosts: field.oneOrMore(hostNameSchema).optional(),
  tls: section({ cert: field.text(), key: field.text() }).optional(),
});

/** Names of its own mean that a proxy lets others in, even on loopback. */
export const isReachableByOthers = ({ listen, hosts }: z.output<typeof httpSchema>) =>
  hosts !== undefined || (listen !== undefined && !isLoopback(listen.host));
