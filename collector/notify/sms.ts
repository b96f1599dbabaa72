import type { SiteConfig } from '../input/site-settings.ts';
import { basicAuthorization, splitCredentials } from '../platform/credentials.ts';
import { orNothing } from '../platform/or-nothing.ts';
import { causeOf, Fault } from '../words/errors.ts';
import { phrase } from '../words/phrase.ts';
import { failureOf, request } from './request.ts';
import { Declined, type Sender } from './sender.ts';
import type { SmsConfig } from './settings.ts';
import { callFrom, PLACEHOLDER, templatesIn } from './sms-template.ts';
import { smsText } from './sms-text.ts';

/** In place of the text that marks success, for a gateway whose status can be believed. */
const ANY_REPLY = 'any';
const LONGEST_QUOTE = 200;

/** Each number gets a call of its own. No refusal is final, as gateways answer 400 to an empty account too. */
export function smsSender(config: SmsConfig, to: string, site: SiteConfig): Sender {
  return {
    address: to,
    isPerson: true,
    async send(notices) {
      const values = { to, text: smsText(notices, site, config.parts), id: String(notices.at(-1)?.id) };
      const { url, type, body } = callFrom(config.url, config, values);
      const headers = { ...(type && { 'content-type': type }), ...config.headers };
      const reply = await request(url, config, { headers, body, readsReply: true }).catch((error) => {
        throw new Fault(phrase('sender_sms_unreachable', causeOf(error)));
      });
      // JSON may write Cyrillic as escapes.
      const text = orNothing(() => JSON.stringify(JSON.parse(reply.text))) ?? reply.text;
      if (reply.ok && (config.success === ANY_REPLY || [reply.text, text].some(holds(config.success)))) return;
      const cause = phrase('sender_sms_answered', to, reply.status, quoted(text, config));
      throw reply.ok ? new Declined(cause, { mayBeText: true, isCostly: true }) : failureOf(reply, cause);
    },
  };
}

/** Spaces do not count, and `100` is not found in `1001`, nor `OK` in `TOKEN`. */
function holds(wanted: string): (reply: string) => boolean {
  const characters = [...wanted.replace(/\s/g, '')].map((one) => `\\u{${one.codePointAt(0)?.toString(16)}}`);
  const [word, trimmed] = [String.raw`[\p{L}\p{N}_]`, wanted.trim()];
  const before = new RegExp(`^${word}`, 'u').test(trimmed) ? `(?<!${word})` : '';
  const after = new RegExp(`${word}$`, 'u').test(trimmed) ? `(?!${word})` : '';
  return (reply) => new RegExp(before + characters.join(String.raw`\s*`) + after, 'u').test(reply);
}

/** A gateway may repeat the call in its reply, and any setting may be its key, so none of their words is shown. */
function quoted(reply: string, config: SmsConfig): string {
  const { address, username, password } = splitCredentials(config.url);
  const { pathname, searchParams } = new URL(address);
  const settings = [
    ...[pathname, username, password, ...searchParams.values()],
    ...Object.values({ ...basicAuthorization(username, password), ...config.headers }),
    ...templatesIn(config).map((template) => template.replace(PLACEHOLDER, '').replace(/"\w+"\s*:/g, '')),
  ];
  const secrets = settings
    .flatMap((setting) => [setting, encodeURIComponent(setting), ...(setting.match(/[\p{L}\p{N}]+/gu) ?? [])])
    .filter((secret) => secret.length >= 3)
    .sort((one, other) => other.length - one.length);
  const hidden = secrets.reduce((text, secret) => text.replaceAll(secret, '***'), reply);
  return [...hidden.replace(/[\s\p{Cc}]+/gu, ' ').trim()].slice(0, LONGEST_QUOTE).join('');
}
