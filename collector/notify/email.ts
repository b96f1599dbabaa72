import os from 'node:os';
import { domainToASCII } from 'node:url';
import type { SiteConfig } from '../input/site-settings.ts';
import { secureContextFor } from '../platform/network/authorities.ts';
import { connectTo } from '../platform/network/connect.ts';
import { mailFailure } from './mail-failures.ts';
import { composeMessage } from './message.ts';
import { authorityOf } from './reach.ts';
import { SEND_TIMEOUT, type Sender } from './sender.ts';
import type { EmailConfig } from './settings.ts';

const PORTS = { starttls: 587, tls: 465, none: 25 };
const LONGEST_SUBJECT = 200;

export interface Mail {
  /** The same on every retry, which lets a mailbox drop a repeat. */
  id: string;
  subject: string;
  text: string;
  attachments?: { filename: string; contentType: string; content: Buffer }[];
}

/** Each mailbox gets a mail of its own, so one that refuses or defers costs the others nothing. */
export function emailSender(config: EmailConfig, address: string, site: SiteConfig): Sender {
  return {
    address,
    isPerson: true,
    send: async (notices) =>
      sendMail(config, address, { id: String(notices.at(-1)?.id), ...composeMessage(notices, site) }),
  };
}

/** It has a connection of its own, and fails as a `Sender` does. */
export async function sendMail(config: EmailConfig, address: string, { id, subject, ...body }: Mail): Promise<void> {
  try {
    const transport = await transportFor(config);
    await transport.sendMail({
      from: { name: 'Tankwatch', address: config.from },
      to: address,
      subject: [...subject].slice(0, LONGEST_SUBJECT).join(''),
      ...body,
      messageId: `<${id}@tankwatch>`,
      headers: { 'auto-submitted': 'auto-generated' },
    });
  } catch (error) {
    throw mailFailure(error, address);
  }
}

async function transportFor(config: EmailConfig) {
  const { host, security, port = PORTS[security], proxy, username, password } = config;
  // A site without e-mail never loads the library.
  const { createTransport } = await import('nodemailer');
  const tls = { ca: authorityOf(config) };
  return createTransport({
    host,
    port,
    name: config.ehlo ?? greetingName(config.from),
    secure: security === 'tls',
    requireTLS: security === 'starttls',
    ignoreTLS: security === 'none',
    tls: security === 'starttls' ? { secureContext: await secureContextFor(tls) } : undefined,
    getSocket(_, done) {
      const isSecure = security === 'tls';
      connectTo({ host, port, proxy, tls: isSecure ? tls : undefined }).then(
        (connection) => done(null, { connection, secured: isSecure }),
        done,
      );
    },
    auth: username ? { user: username, pass: password } : undefined,
    greetingTimeout: SEND_TIMEOUT,
    socketTimeout: 3 * SEND_TIMEOUT,
  });
}

/** RFC 5321 wants a full name, so one without a domain is given the sender's. */
function greetingName(from: string): string {
  const own = os
    .hostname()
    .replace(/\.localdomain$/, '')
    .replace(/[^\p{L}\p{N}.]+/gu, '-')
    .replace(/^[-.]+|[-.]+$/g, '');
  const domain = from.slice(from.indexOf('@') + 1);
  return domainToASCII(/\.\p{L}/u.test(own) ? own : `${own.replaceAll('.', '-')}.${domain}`) || domain;
}
