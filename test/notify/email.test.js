import os from 'node:os';
import { expect, onTestFinished, test, vi } from 'vitest';
import { sendMail } from '../../collector/notify/email.ts';
import { RefusedForGood } from '../../collector/notify/sender.ts';
import { NotifyingHub } from '../support/alarms.js';
import { certificateFor } from '../support/certificate.js';
import { mailServer } from '../support/mail-and-telegram.js';
import { lacks, until } from '../support/processes.js';

const [ONE, TWO, THREE] = ['one', 'two', 'three'].map((name) => `${name}@example.com`);
const hubFor = (email, site) =>
  new NotifyingHub({ site, recipients: [{ id: 'shift', email: { to: [ONE, TWO, THREE], ...email } }] });

test('one mailbox of three answers 550: the other two get it, and the refusal shows', async () => {
  const inbox = await mailServer();
  inbox.refusals[TWO] = 550;
  const hub = hubFor(inbox.config);
  hub.report('high');
  await until(() => inbox.mails.length === 2 && hub.standingOf('shift').state === 'failing');
  expect([ONE, THREE].map(inbox.textsFor)).toEqual([
    ['ALARM (high): high is active'],
    ['ALARM (high): high is active'],
  ]);
  expect(hub.standingOf('shift').cause).toMatch(/two@example\.com.*550/);
  inbox.refusals = {};
  hub.report('high', 'cleared');
  await until(() => inbox.mails.length === 5);
  expect(inbox.textsFor(TWO)).toEqual(['Cleared: high is cleared']);
});

test('a mailbox that defers gets everything later, in order and across a restart, and the others get it once', async () => {
  const inbox = await mailServer();
  inbox.refusals[TWO] = 451;
  const hub = hubFor(inbox.config);
  hub.report('high');
  hub.report('high', 'cleared');
  await until(() => inbox.mails.length === 4);
  await hub.restart();
  inbox.refusals = {};
  await until(() => inbox.mails.length === 6);
  const both = ['ALARM (high): high is active', 'Cleared: high is cleared'];
  expect([ONE, TWO, THREE].map(inbox.textsFor)).toEqual([both, both, both]);
});

test('Russian text arrives whole, and a name or comment can add no header or markup', async () => {
  const inbox = await mailServer();
  const recipients = [{ id: 'shift', actions: true, email: { ...inbox.config, to: ONE } }];
  const hub = new NotifyingHub({ site: { language: 'ru' }, recipients });
  hub.report('high', 'active', { priority: 'critical', text: 'Резервуар <b>Р-1</b>\r\nBcc: other@example.com' });
  hub.act({ action: 'acknowledge', alarms: ['high'], who: 'дежурный', comment: 'еду\n.\nQUIT' });
  await until(() => inbox.mails.length === 2);
  const subject = 'ТРЕВОГА (КРИТИЧЕСКИЙ): Резервуар <b>Р-1</b> Bcc: other@example.com';
  expect(inbox.mails).toMatchObject([
    { subject, text: subject, html: false, recipients: [ONE] },
    { text: expect.stringMatching(/^Квитирована \(дежурный, еду \. QUIT\): Резервуар/) },
  ]);
  expect(inbox.mails[0].headers.has('bcc')).toBe(false);
});

test.skipIf(lacks('openssl'))('the password goes only over TLS, to a server that is trusted', async () => {
  const certificate = certificateFor('127.0.0.1');
  const [secure, plain] = [await mailServer(certificate), await mailServer()];
  const login = { to: ONE, username: 'tankwatch', password: 'mail secret' };
  const emails = {
    trusting: { ...secure.config, ...login, ca: certificate.cert },
    distrusting: { ...secure.config, ...login },
    downgraded: { ...plain.config, ...login, security: 'starttls' },
    mistaken: { ...secure.config, ...login, ca: certificate.cert, password: 'wrong secret' },
  };
  const hub = new NotifyingHub({ recipients: Object.entries(emails).map(([id, email]) => ({ id, email })) });
  hub.report('high');
  await until(
    () => hub.alarmJournal.recipients.map(([, { state }]) => state).join() === 'sound,failing,failing,failing',
  );
  // The wrong password was tried once, not at every retry.
  expect([secure.mails.map((mail) => mail.secure), secure.logins, plain.mails]).toEqual([[true], 2, []]);
  expect(JSON.stringify([hub.alarmJournal.recipients, hub.log.lines])).not.toContain('secret');
});

const MAIL = { id: 'm', subject: 'level', text: 'level' };

test('a daily quota loses no mail', async () => {
  const inbox = await mailServer();
  inbox.textRefusal = '550 5.4.5 Daily user sending limit exceeded';
  const hub = hubFor({ ...inbox.config, to: ONE });
  hub.report('high');
  await until(() => hub.standingOf('shift').state === 'failing');
  inbox.textRefusal = undefined;
  await hub.restart();
  expect(await until(() => inbox.textsFor(ONE)[0], 20_000)).toBe('ALARM (high): high is active');
});

test('only a refusal that nobody can mend is final', async () => {
  const isFinal = {
    '550 5.4.5 No more today': false,
    '552 5.2.2 No room': false,
    '554 5.7.1 Relay access denied': false,
    '553 5.1.8 Unknown domain of the sender': false,
    '550 Hourly limit reached': false,
    '452 4.5.3 Not now': false,
    '550 5.1.1 No such user': true,
    '552 5.3.4 Message size exceeds fixed limit': true,
    '554 5.6.0 Malformed': true,
  };
  const inbox = await mailServer();
  const verdicts = Object.keys(isFinal).map(async (reply, index) => {
    inbox.refusals[`${index}@example.com`] = reply;
    const error = await sendMail(inbox.config, `${index}@example.com`, MAIL).catch((thrown) => thrown);
    return [error.message.slice(-reply.length), error instanceof RefusedForGood];
  });
  expect(Object.fromEntries(await Promise.all(verdicts))).toEqual(isFinal);
});

test.each([
  ['depot', undefined, 'depot.example.com'],
  ['DEPOT_PC', undefined, 'depot-pc.example.com'],
  ['ПОЧТА', undefined, 'xn--80a1acny.example.com'],
  ['localhost.localdomain', undefined, 'localhost.example.com'],
  ['hub.depot.example', undefined, 'hub.depot.example'],
  ['depot', 'gate.example.org', 'gate.example.org'],
])('the host %s, with ehlo: %s, greets as %s', async (host, ehlo, greeting) => {
  const [inbox, hostname] = [await mailServer(), vi.spyOn(os, 'hostname').mockReturnValue(host)];
  onTestFinished(() => hostname.mockRestore());
  await sendMail({ ...inbox.config, ehlo }, ONE, MAIL);
  expect(inbox.greetings).toEqual([greeting]);
});
