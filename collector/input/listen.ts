import { isIP } from 'node:net';
import { field } from './fields.ts';

export const isLoopback = (host: string) => /^(localhost|127(\.\d{1,3}){3}|::1)$/i.test(host);

/** Where a server listens. */
export const listenSchema = (example: string) =>
  field.scalar(
    (text) => {
      const [, bracketed, plain, port] = /^(?:\[(.+)\]|([^:]+)):(\d{1,5})$/.exec(text) ?? [];
      const host = bracketed ?? plain ?? '';
      return (host === 'localhost' || isIP(host)) && Number(port) <= 65_535 ? { host, port: Number(port) } : undefined;
    },
    (text) => `expected an IP address and a port, such as ${example}, found "${text}"`,
  );
