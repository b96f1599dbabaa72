import type { SiteConfig } from '../input/site-settings.ts';
import type { Log } from '../platform/log.ts';
import { orNothing } from '../platform/or-nothing.ts';
import { SECOND } from '../time/duration.ts';
import { causeOf, Fault, messageOf } from '../words/errors.ts';
import { phrase } from '../words/phrase.ts';
import { composeMessage } from './message.ts';
import { request } from './request.ts';
import { type Notice, RetryAfter, type Sender } from './sender.ts';
import type { TelegramConfig } from './settings.ts';

const LONGEST_MESSAGE = 4096;

interface Reply {
  ok?: boolean;
  description?: string;
  parameters?: { retry_after?: number; migrate_to_chat_id?: number };
}

/** Sends plain text, with no `parse_mode`, so nothing in a name can be taken for markup. */
export class TelegramSender implements Sender {
  readonly isPerson = true;

  private chat: string;
  /** How far a long message has got, so that a retry does not repeat its first parts. */
  private progress = { message: '', parts: 0 };

  constructor(
    private readonly config: TelegramConfig,
    private readonly site: SiteConfig,
    private readonly log: Log,
  ) {
    this.chat = config.chat;
  }

  async send(notices: Notice[]): Promise<void> {
    const message = notices.map(({ id }) => id).join();
    if (this.progress.message !== message) this.progress = { message, parts: 0 };
    for (const part of split(composeMessage(notices, this.site).text).slice(this.progress.parts)) {
      await this.sendPart(part);
      this.progress.parts += 1;
    }
  }

  private async sendPart(text: string): Promise<void> {
    let reply = await this.call(text);
    const newChat = reply.parameters?.migrate_to_chat_id;
    if (newChat) {
      this.log.warn(`Telegram chat ${this.chat} is now ${newChat}; messages follow it, but correct the configuration`);
      this.chat = String(newChat);
      reply = await this.call(text);
    }
    if (reply.ok) return;
    const cause = phrase('sender_telegram_answered', this.withoutToken(String(reply.description)));
    const wait = SECOND * Number(reply.parameters?.retry_after);
    throw wait > 0 ? new RetryAfter(cause, wait) : new Fault(cause);
  }

  private async call(text: string): Promise<Reply> {
    const { api, token } = this.config;
    try {
      const response = await request(`${api.replace(/\/+$/, '')}/bot${token}/sendMessage`, this.config, {
        readsReply: true,
        headers: { 'content-type': 'application/json' },
        body: JSON.stringify({ chat_id: this.chat, text, link_preview_options: { is_disabled: true } }),
      });
      const reply = orNothing((): Reply => JSON.parse(response.text));
      return { description: `status ${response.status}`, ...reply };
    } catch (error) {
      throw new Fault(phrase('sender_telegram_unreachable', causeOf(this.withoutToken(messageOf(error)))));
    }
  }

  private withoutToken(text: string): string {
    return text.replaceAll(this.config.token, '<token>');
  }
}

/** Cuts at the end of a line where it can, and never inside a character. */
function split(text: string): string[] {
  const parts: string[] = [];
  let rest = text;
  while (rest.length > LONGEST_MESSAGE) {
    const lineEnd = rest.lastIndexOf('\n', LONGEST_MESSAGE);
    const straddles = (rest.codePointAt(LONGEST_MESSAGE - 1) ?? 0) > 0xffff;
    const cut = lineEnd > 0 ? lineEnd : LONGEST_MESSAGE - Number(straddles);
    parts.push(rest.slice(0, cut));
    rest = rest.slice(cut).replace(/^\n+/, '');
  }
  // Telegram refuses a message that is all white space.
  return [...parts, rest].filter((part) => part.trim() !== '');
}
