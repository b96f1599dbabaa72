import { expect, test } from 'vitest';
import { parseConfig, readSiteText } from '../../collector/config/load.ts';
import { sendersFor } from '../../collector/notify/senders.ts';
import { smsText } from '../../collector/notify/sms-text.ts';
import { asChange } from '../../collector/records/alarm-changes.ts';
import { alarmEvent, NotifyingHub, twoTankConfig } from '../support/alarms.js';
import { configFile } from '../support/files.js';
import { until } from '../support/processes.js';
import { receiver } from '../support/site.js';
import { radarConfig } from '../support/tanks.js';

const [PHONE, OTHER] = ['+79001234567', '79007654321'];
const FIELDS = { key: 'k&y=Пароль/9', to: '{to}', msg: '{text}' };
const TEXT = 'Р-1 "a\\b" &to=1 +5% #x {to} $& ","to":"2';
const SITE = { language: 'en', timezone: 'UTC' };
const notice = (text, more) => asChange(alarmEvent('a', 'active', { text, ...more }));
const recipientsWith = (sms) => [
  { id: 'phone', sms: { url: 'http://127.0.0.1:1', to: PHONE, success: 'any', ...sms } },
];

async function gatewayRig(sms) {
  const gateway = await receiver();
  gateway.answer = () => 200;
  const { recipients } = twoTankConfig({ recipients: recipientsWith({ url: `${gateway.url}?fmt=3`, ...sms }) });
  const [sender] = sendersFor(recipients[0], SITE);
  return {
    gateway,
    send: () =>
      sender.send([notice(TEXT)]).then(
        () => 'delivered',
        ({ message }) => message,
      ),
  };
}

const fieldsIn = (text) => Object.fromEntries(new URLSearchParams(text));

test.each([
  ['query', FIELDS, 'GET', undefined, ({ url }) => fieldsIn(url.split('?fmt=3&')[1])],
  ['form', FIELDS, 'POST', 'application/x-www-form-urlencoded; charset=utf-8', ({ body }) => fieldsIn(body)],
  ['json', JSON.stringify(FIELDS), 'POST', 'application/json', ({ body }) => JSON.parse(body)],
])("in a %s, users' text stays text", async (key, template, method, type, read) => {
  const { gateway, send } = await gatewayRig({ [key]: template });
  expect(await send()).toBe('delivered');
  const [call] = gateway.calls;
  expect([call.method, call.headers['content-type']]).toEqual([method, type]);
  expect(read(call)).toEqual({ key: FIELDS.key, to: PHONE, msg: `ALARM (high): ${TEXT}` });
});

test.each([
  ['"status_code":100', '{ "status_code": 100 }', true],
  ['"status_code":100', '{"status_code":1001}', false],
  ['OK', 'OK - 1 SMS', true],
  ['OK', 'ERROR: bad TOKEN', false],
  ['OK', '', false],
  ['принято', '{"state":"\\u043f\\u0440\\u0438\\u043d\\u044f\\u0442\\u043e"}', true],
])('with success: %s, a 200 that says %j is delivered: %s', async (success, reply, isDelivered) => {
  const { gateway, send } = await gatewayRig({ form: FIELDS, success });
  gateway.reply = () => reply;
  expect(await send()).toMatch(isDelivered ? 'delivered' : `did not take the SMS to ${PHONE}; it answered 200`);
});

test("a refusal gives the gateway's reason, but no setting that the gateway repeats", async () => {
  const { gateway, send } = await gatewayRig({ form: FIELDS, headers: { authorization: 'Bearer t0ken' } });
  gateway.answer = () => 402;
  gateway.reply = ({ body, headers }) => `No money: ${headers.authorization} ${fieldsIn(body).key} ${body}`;
  expect(await send()).toMatch(/it answered 402: No money: \*\*\* \*\*\* key=\*\*\*&to=/);
});

test('each number has a queue of its own', async () => {
  const gateway = await receiver();
  gateway.answer = () => 200;
  gateway.reply = ({ body }) => (fieldsIn(body).to === PHONE ? 'ERROR' : 'OK');
  const hub = new NotifyingHub({
    recipients: recipientsWith({ url: gateway.url, to: [PHONE, OTHER], form: FIELDS, success: 'OK' }),
  });
  hub.report('a');
  hub.report('a', 'cleared');
  const textsTo = (number) =>
    gateway.calls.map(({ body }) => fieldsIn(body)).flatMap(({ to, msg }) => (to === number ? msg : []));
  await until(() => textsTo(OTHER).length === 2 && textsTo(PHONE).length > 0);
  expect([textsTo(OTHER), [...new Set(textsTo(PHONE))]]).toEqual([
    ['ALARM (high): a is active', 'Cleared: a is cleared'],
    ['ALARM (high): a is active'],
  ]);
});

// The heading "ALARM (high): " takes 14. A part holds 160 or 70 alone, and 153 or 67 when joined.
test.each([
  ['x', 1, 160, 160],
  ['x', 2, 306, 306],
  ['я', 1, 70, 70],
  ['я', 4, 268, 268],
  ['°', 1, 70, 70],
  ['[', 1, 14 + 73, 14 + 71 + 3],
  ['🛢', 1, 70, 69],
])('of %s, %i parts hold a text of length %i', (character, parts, length, whenCut) => {
  const filling = character.repeat((length - 14) / character.length);
  expect(smsText([notice(filling)], SITE, parts)).toBe(`ALARM (high): ${filling}`);
  const cut = smsText([notice(filling + character)], SITE, parts);
  expect([cut.length, cut.endsWith(`${character}...`), cut.isWellFormed()]).toEqual([whenCut, true, true]);
});

test('a cut leaves no half of a number', () => {
  expect(smsText([notice(`${'я'.repeat(47)} 12 345,6 мм и далее`)], SITE, 1)).toMatch(/я \.\.\.$/);
});

test('a digest puts the most urgent first, and leaves out what has since ended', () => {
  const cleared = asChange(alarmEvent('a', 'cleared'));
  const text = smsText(
    [notice('a is active'), cleared, notice('overfill', { alarm: 'b', priority: 'critical' })],
    SITE,
    4,
  );
  expect(text.split('\n').slice(2)).toEqual(['ALARM (CRITICAL): overfill', 'Cleared: a is cleared']);
});

test.each([
  [{ form: { to: '{to}', msg: '{txt}' } }, 'needs {to} and {text}'],
  [{ json: '{"to":"{to}","msg":{text}}' }, 'json: expected JSON, with each placeholder within double quotes'],
  [{ form: FIELDS, json: JSON.stringify(FIELDS) }, 'takes either form or json'],
  [{ form: FIELDS, url: 'http://127.0.0.1:1/?msg={text}' }, 'put {to} and {text} under query'],
  [{ form: FIELDS, to: '+7 900 123' }, 'expected a number without spaces'],
  [{ form: FIELDS, success: undefined }, 'success'],
])('%j is refused', (sms, problem) => {
  expect(() => twoTankConfig({ recipients: recipientsWith(sms) })).toThrow(problem);
});

test('a variable that is not set puts only that recipient out of use', () => {
  const unset = (name) => `\${${name}}`;
  const buses = [{ id: 'north', tcp: { host: '127.0.0.1' }, devices: [radarConfig(1)] }];
  for (const sms of [
    { json: `{"key":"${unset('KEY')}","to":"{to}","msg":"{text}"}` },
    { form: FIELDS, to: [unset('A'), unset('B')] },
  ]) {
    const recipients = recipientsWith(sms).map((one) => ({ ...one, proxy: unset('PROXY'), fallback: unset('SPARE') }));
    const { config } = parseConfig(readSiteText(configFile({ buses, recipients })), {}, { isLenient: true });
    expect(config.recipients[0].unusable).toBeDefined();
  }
});
