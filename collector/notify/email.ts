import type { SiteConfig } from '../input/site-settings.ts';
import { secureContextFor } from '../platform/network/authorities.ts';
import { connectTo } from '../platform/network/connect.ts';
import { MINUTE } from '../time/duration.ts';
import { causeOf, Fault } from '../words/errors.ts';
import { phrase } from '../words/phrase.ts';
import { composeMessage } from './message.ts';
import { authorityOf } from './reach.ts';
import { RefusedForGood, RetryAfter, SEND_TIMEOUT, type Sender } from './sender.ts';
import type { EmailConfig } from './settings.ts';

const PORTS = { starttls: 587, tls: 465, none: 25 };
const LONGEST_SUBJECT = 200;
/** RFC 5321, section 4.2.3: no such mailbox, or this message will never be taken. Other failures can be mended. */
const FINAL_CODES = [550, 551, 552, 553, 554];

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
    throw classified(error, address);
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

function classified(error: unknown, address: string): Error {
  const { code, command = '', responseCode = 0 } = error as { code?: string; command?: string; responseCode?: number };
  const cause = phrase('sender_mail_failed', address, causeOf(error));
  // Servers lock an account that is tried too often.
  if (code === 'EAUTH') return new RetryAfter(cause, MINUTE);
  const isFinal = ['RCPT TO', 'DATA'].includes(command) && FINAL_CODES.includes(responseCode);
  return isFinal ? new RefusedForGood(cause) : new Fault(cause);
}
