import { expect, test } from 'vitest';
import { NotifyingHub } from '../support/alarms.js';
import { BOT_TOKEN, telegramServer } from '../support/mail-and-telegram.js';
import { until } from '../support/processes.js';
import { range } from '../support/tanks.js';

async function chatRig(more) {
  const bot = await telegramServer();
  return { bot, hub: new NotifyingHub({ recipients: [{ id: 'chat', telegram: { ...bot.config, ...more } }] }) };
}

test('"level < 10%" is delivered as text', async () => {
  const { bot, hub } = await chatRig();
  hub.report('low', 'active', { text: 'tank_1 *level* < 10% & <b>' });
  expect(await until(() => bot.messages[0])).toBe('ALARM (high): tank_1 *level* < 10% & <b>');
});

test.each(['', 'x'])(
  'a text over 4,096 characters arrives whole, with no character cut in two and no part twice (%j)',
  async (shift) => {
    const { bot, hub } = await chatRig();
    const text = shift + '🛢'.repeat(5000);
    bot.floodAfter = 1;
    hub.report('long', 'active', { text });
    await until(() => hub.standingOf('chat').state === 'sound');
    expect([bot.messages.length, bot.messages.join('')]).toEqual([3, `ALARM (high): ${text}`]);
  },
);

test('after a 429 it waits as told, and keeps the order', async () => {
  const { bot, hub } = await chatRig();
  Object.assign(bot, { floodAfter: 1, floodSeconds: 2 });
  for (const number of range(4)) hub.report(`a${number}`);
  await until(() => bot.messages.length === 4);
  expect([bot.tooEarly, bot.messages]).toEqual([0, range(4).map((number) => `ALARM (high): a${number} is active`)]);
});

test('follows a chat to its new id, and says so once', async () => {
  const { bot, hub } = await chatRig();
  Object.assign(bot, { migrated: { '-42': -1001234567890 }, chat: '-1001234567890' });
  hub.report('a');
  hub.report('b');
  await until(() => bot.messages.length === 2);
  expect(hub.log.lines.filter((line) => line.includes('is now -1001234567890'))).toHaveLength(1);
});

test('a flood is cut between its lines, and loses none', async () => {
  const { bot, hub } = await chatRig();
  for (const number of range(100)) hub.report(`a${number}`, 'active', { text: `${number} ${'уровень '.repeat(10)}.` });
  await until(() => bot.messages.at(-1)?.includes(': 100 '));
  const lines = bot.messages.flatMap((message) => message.split('\n'));
  expect(lines[1]).toBe('Digest of 99 messages; alarms among them: 99 (high)');
  expect(lines.flatMap((line) => /^ALARM \(high\): (\d+) .*\.$/.exec(line)?.[1] ?? []).map(Number)).toEqual(range(100));
});

test('a chat that cannot be found is an alarm without the token in it, and gets its messages once it can', async () => {
  const { bot, hub } = await chatRig({ chat: '77' });
  hub.report('a');
  const { cause } = await until(() => hub.standingOf('chat').state === 'failing' && hub.standingOf('chat'));
  expect([cause.includes('chat not found'), cause.includes(BOT_TOKEN)]).toEqual([true, false]);
  bot.chat = '77';
  await hub.restart();
  expect(await until(() => bot.messages[0])).toContain('a is active');
});

test('half an emoji is made well-formed, and a text that is refused all the same holds up nothing', async () => {
  const { bot, hub } = await chatRig();
  bot.refusal = (text) => text.includes('odd') && 'Bad Request: text must be encoded in UTF-8';
  hub.report('a', 'active', { text: `on my way ${'🚒'[0]}` });
  hub.report('b', 'active', { text: 'odd' });
  hub.report('c');
  await until(() => bot.messages.length === 2);
  expect(bot.messages).toEqual(['ALARM (high): on my way \ufffd', 'ALARM (high): c is active']);
  expect(hub.standingOf('chat').cause).toContain('UTF-8');
});

test('writes to its topic, and to the chat itself while the topic is gone', async () => {
  const { bot, hub } = await chatRig({ topic: 7 });
  for (const [index, topics] of [[7], [], [], [7]].entries()) {
    bot.topics = topics;
    hub.report(`a${index}`);
    await until(() => bot.messages[index]);
  }
  expect(bot.threads).toEqual([7, undefined, undefined, 7]);
  expect(hub.log.lines.filter((line) => line.includes('topic 7'))).toHaveLength(1);
});
