import type { SiteConfig } from '../input/site-settings.ts';
import type { Log } from '../platform/log.ts';
import { orNothing } from '../platform/or-nothing.ts';
import { SECOND } from '../time/duration.ts';
import { causeOf, Fault, messageOf } from '../words/errors.ts';
import { phrase } from '../words/phrase.ts';
import { composeMessage } from './message.ts';
import { request } from './request.ts';
import { Declined, type Notice, RefusedForGood, RetryAfter, type Sender } from './sender.ts';
import type { TelegramConfig } from './settings.ts';

const LONGEST_MESSAGE = 4096;
/** The topic General has this number in links, but the Bot API takes it only as no topic. */
const GENERAL = 1;
const NO_TOPIC = /thread not found|TOPIC_(CLOSED|DELETED)/i;
/** A 400 is also the answer for a chat that is not found, or in which the bot may not write yet. Those can be mended. */
const BAD_TEXT = /UTF-8|too.long|empty|entit/i;

interface Reply {
  ok?: boolean;
  error_code?: number;
  description?: string;
  parameters?: { retry_after?: number; migrate_to_chat_id?: number };
}

/** Sends plain text, with no `parse_mode`, so nothing in a name can be taken for markup. */
export class TelegramSender implements Sender {
  readonly isPerson = true;

  private chat: string;
  private readonly topic?: number;
  private hasLostTopic = false;
  /** How far a long message has got, so that a retry does not repeat its first parts. */
  private progress = { message: '', parts: 0 };

  constructor(
    private readonly config: TelegramConfig,
    private readonly site: SiteConfig,
    private readonly log: Log,
  ) {
    this.chat = config.chat;
    this.topic = config.topic === GENERAL ? undefined : config.topic;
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
    let reply = await this.call(text, this.topic);
    const newChat = reply.parameters?.migrate_to_chat_id;
    if (newChat) {
      this.log.warn(`Telegram chat ${this.chat} is now ${newChat}; messages follow it, but correct the configuration`);
      this.chat = String(newChat);
      reply = await this.call(text, this.topic);
    }
    if (this.topic && NO_TOPIC.test(String(reply.description))) {
      reply = await this.call(text);
      if (reply.ok && !this.hasLostTopic)
        this.log.warn(
          `topic ${this.topic} of Telegram chat ${this.chat} is closed or gone; messages go to the chat itself`,
        );
      this.hasLostTopic ||= reply.ok === true;
    }
    if (!reply.ok) throw this.failureOf(reply);
  }

  private failureOf({ error_code: code, description = '', parameters }: Reply): Fault {
    const cause = phrase('sender_telegram_answered', this.withoutToken(String(description)));
    const wait = SECOND * Number(parameters?.retry_after);
    if (wait > 0) return new RetryAfter(cause, wait);
    if (code === 400 && BAD_TEXT.test(description)) return new RefusedForGood(cause, true);
    return new Declined(cause, { mayBeText: code === 400 });
  }

  private async call(text: string, topic?: number): Promise<Reply> {
    const { api, token } = this.config;
    try {
      const response = await request(`${api.replace(/\/+$/, '')}/bot${token}/sendMessage`, this.config, {
        readsReply: true,
        headers: { 'content-type': 'application/json' },
        body: JSON.stringify({
          chat_id: this.chat,
          message_thread_id: topic,
          text,
          link_preview_options: { is_disabled: true },
        }),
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
