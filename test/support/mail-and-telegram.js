import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { simpleParser } from 'mailparser';
import { SMTPServer } from 'smtp-server';
import { onTestFinished } from 'vitest';

function refusalBy(reply) {
  const [, code, text = 'Mailbox unavailable'] = /^(\d+)(?: (.*))?/.exec(reply) ?? [];
  return code && Object.assign(new Error(text), { responseCode: Number(code) });
}

/** A real SMTP server. `refusals` maps a mailbox to the code that it answers, or the whole reply. With a certificate it demands TLS and a login. */
export async function mailServer(certificate) {
  const inbox = { mails: [], refusals: {}, logins: 0, greetings: [] };
  const server = new SMTPServer({
    ...(certificate
      ? { key: readFileSync(certificate.key), cert: readFileSync(certificate.cert) }
      : { disabledCommands: ['STARTTLS', 'AUTH'] }),
    disableReverseLookup: true,
    onAuth({ username, password }, _, done) {
      inbox.logins += 1;
      done(password === 'mail secret' ? null : new Error('Invalid login'), { user: username });
    },
    onRcptTo({ address }, _, done) {
      done(refusalBy(inbox.refusals[address]));
    },
    async onData(stream, { envelope, secure, hostNameAppearsAs }, done) {
      const mail = await simpleParser(stream);
      if (inbox.textRefusal) return done(refusalBy(inbox.textRefusal));
      inbox.greetings.push(hostNameAppearsAs);
      inbox.mails.push({
        ...mail,
        text: mail.text.trimEnd(),
        secure,
        recipients: envelope.rcptTo.map(({ address }) => address),
      });
      return done();
    },
  });
  // A client that distrusts the certificate hangs up.
  server.on('error', () => {});
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close());
  return Object.assign(inbox, {
    config: {
      host: '127.0.0.1',
      port: server.server.address().port,
      security: certificate ? 'starttls' : 'none',
      from: 'tankwatch@example.com',
    },
    textsFor: (address) => inbox.mails.filter(({ recipients }) => recipients.includes(address)).map(({ text }) => text),
  });
}

export const BOT_TOKEN = '123456:ABC-DEF1234ghIkl';

/**
 * `sendMessage` as the Bot API documents it: 1 to 4096 characters, markup only with `parse_mode`, and errors with
 * `retry_after` or `migrate_to_chat_id`. It is flooded once `floodAfter` messages have come, for `floodSeconds`.
 */
export async function telegramServer() {
  const bot = {
    messages: [],
    chat: '-42',
    migrated: {},
    topics: [],
    threads: [],
    floodAfter: Number.POSITIVE_INFINITY,
    floodSeconds: 1,
    tooEarly: 0,
  };
  let floodedUntil = 0;

  function refusalOf(url, { chat_id: chat, text, parse_mode: markup, message_thread_id: topic }) {
    if (url !== `/bot${BOT_TOKEN}/sendMessage`) return [401, 'Unauthorized'];
    if (performance.now() < floodedUntil) bot.tooEarly += 1;
    else if (bot.messages.length >= bot.floodAfter) {
      bot.floodAfter = Number.POSITIVE_INFINITY;
      floodedUntil = performance.now() + 1000 * bot.floodSeconds;
    }
    if (performance.now() < floodedUntil)
      return [429, `Too Many Requests: retry after ${bot.floodSeconds}`, { retry_after: bot.floodSeconds }];
    if (bot.migrated[chat])
      return [
        400,
        'Bad Request: group chat was upgraded to a supergroup chat',
        { migrate_to_chat_id: bot.migrated[chat] },
      ];
    if (String(chat) !== bot.chat) return [400, 'Bad Request: chat not found'];
    if (topic !== undefined && !bot.topics.includes(topic)) return [400, 'Bad Request: message thread not found'];
    if (bot.refusal?.(text)) return [400, bot.refusal(text)];
    if (!text.trim()) return [400, 'Bad Request: message text is empty'];
    if (text.length > 4096) return [400, 'Bad Request: message is too long'];
    if (!text.isWellFormed()) return [400, 'Bad Request: strings must be encoded in UTF-8'];
    return markup && /[<_*]/.test(text) ? [400, "Bad Request: can't parse entities"] : undefined;
  }

  const server = createServer(async (request, response) => {
    const message = await json(request);
    const [code = 200, description, parameters] = refusalOf(request.url, message) ?? [];
    if (code === 200) {
      bot.messages.push(message.text);
      bot.threads.push(message.message_thread_id);
    }
    const reply =
      code === 200
        ? { ok: true, result: { message_id: bot.messages.length } }
        : { ok: false, error_code: code, description, parameters };
    response.writeHead(code, { 'content-type': 'application/json' }).end(JSON.stringify(reply));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return Object.assign(bot, {
    config: { token: BOT_TOKEN, chat: bot.chat, api: `http://127.0.0.1:${server.address().port}` },
  });
}
