import { read, utils } from '@e965/xlsx';
import { expect, onTestFinished, test, vi } from 'vitest';
import { failing, SOUND } from '../../collector/records/standing.ts';
import { ReportMailer } from '../../collector/reports/mail/mailer.ts';
import { scheduleFrom, takeUp } from '../../collector/reports/mail/schedule.ts';
import { inEnglish, phrase } from '../../collector/words/phrase.ts';
import { DAY, HOUR, MINUTE } from '../support/history.js';
import { mailServer } from '../support/mail-and-telegram.js';
import { NAMES, ReportingDepot } from '../support/reports.js';

const [BOOKS, CHIEF] = ['books@example.com', 'chief@example.com'];
const inMoscow = (time) => Date.parse(`2026-01-${time}+03:00`);
const recipients = (email) => [{ id: 'duty', email: { ...email, to: 'duty@example.com' } }];

/** As a `StateFile`, whose own limit on a slow disk goes by real time. */
function fileOn(disk) {
  const notes = JSON.parse(disk.text);
  async function catchUp() {
    if (disk.isFull) throw new Error('ENOSPC');
    disk.text = JSON.stringify(notes);
  }
  function set(key, value) {
    notes[key] = value;
    return catchUp();
  }
  return { isRead: true, get: (key) => notes[key], set, catchUp, close() {} };
}

/** A mailer with a real history and mail server, on a clock that stands at 04:00 on 1 January. */
async function mailing(more) {
  const inbox = await mailServer();
  const reports = [{ id: 'shifts', every: 'shift', via: 'duty', to: BOOKS, ...more }];
  const depot = new ReportingDepot({ recipients: recipients(inbox.config), reports }).run(2);
  const rig = { inbox, depot, now: 0, offset: inMoscow('01T04:00'), history: SOUND, isDoubted: false };
  const wall = () => rig.now + rig.offset;
  vi.spyOn(Date, 'now').mockImplementation(wall);
  onTestFinished(() => {
    rig.mailer.close();
    vi.restoreAllMocks();
  });
  Object.assign(rig, {
    disk: { text: '{}', isFull: false },
    async restart() {
      rig.mailer?.close();
      rig.mailer = new ReportMailer({
        site: () => depot.config,
        build: async (_, question) => depot.report(question),
        history: () => rig.history,
        isClockDoubted: () => rig.isDoubted,
        saved: fileOn(rig.disk),
        clock: { now: () => rig.now, wall },
      });
      await rig.wait(0);
    },
    /** Resolves with the periods that arrived meanwhile, by their days and hours. */
    async wait(time) {
      const before = inbox.mails.length;
      rig.now += time;
      await rig.mailer.work();
      return inbox.mails.slice(before).map(({ subject }) => subject.replace(/^.*? с |\.\d\d\.\d{4}|:00/g, ''));
    },
    until: (time) => rig.wait(inMoscow(time) - wall()),
    step(by) {
      rig.offset += by;
      return rig.wait(0);
    },
    trouble() {
      const [[, { state, cause }]] = rig.mailer.standings;
      return cause ? inEnglish(cause) : state;
    },
  });
  await rig.restart();
  return rig;
}

test("a report is mailed once after its shift, in the site's zone, as a workbook that says what it is", async () => {
  const rig = await mailing({ tanks: 'T1' });
  expect(await rig.until('01T08:09')).toEqual([]);
  expect(await rig.until('01T08:10')).toEqual(['31 20 по 01 08']);
  const [{ subject, recipients, attachments }] = rig.inbox.mails;
  expect([subject, recipients]).toEqual([
    'Нефтебаза «Северная»: Сменный отчёт с 31.12.2025 20:00 по 01.01.2026 08:00',
    [BOOKS],
  ]);
  expect(attachments[0].filename).toBe(`Сменный отчёт ${NAMES[0]} 2025-12-31 20-00 - 2026-01-01 08-00.xlsx`);
  const rows = utils.sheet_to_json(read(attachments[0].content).Sheets.Лист1, { range: 3 });
  expect(rows[0]).toMatchObject({ Резервуар: NAMES[0], Показатель: 'Объём', 'На конец': 500 });

  await rig.restart();
  expect([await rig.wait(HOUR), rig.trouble()]).toEqual([[], 'sound']);
  rig.now += DAY;
  await rig.restart();
  expect(await rig.wait(MINUTE)).toEqual(['01 08 по 01 20', '01 20 по 02 08']);
});

test.each([451, 550])(
  'a mailbox that answers %i is an alarm, loses nothing, and costs the other nothing',
  async (code) => {
    const rig = await mailing({ to: [BOOKS, CHIEF], format: 'csv' });
    rig.inbox.refusals[BOOKS] = code;
    await rig.until('01T08:10');
    expect(rig.trouble()).toMatch(new RegExp(`books@example.com.*${code}`));
    await rig.restart();
    expect(rig.trouble()).toBe('unknown');
    await rig.until('01T20:10');
    rig.inbox.refusals = {};
    expect(await rig.wait(30_000)).toEqual([]);
    expect([await rig.wait(30_000), rig.trouble()]).toEqual([['31 20 по 01 08', '01 08 по 01 20'], 'sound']);
    expect(rig.inbox.mails.map(({ recipients }) => recipients[0])).toEqual([CHIEF, CHIEF, BOOKS, BOOKS]);
  },
);

test('a report waits for a history that is behind, and an unwritable schedule is an alarm but no repeat', async () => {
  const rig = await mailing();
  rig.history = failing(phrase('disk_unanswering'));
  expect([await rig.until('01T08:10'), rig.trouble()]).toEqual([[], expect.stringContaining('could not be made')]);
  rig.history = SOUND;
  rig.disk.isFull = true;
  expect([await rig.wait(MINUTE), await rig.wait(HOUR)]).toEqual([['31 20 по 01 08'], []]);
  expect(rig.trouble()).toContain('the list of mailed reports');
  rig.disk.isFull = false;
  await rig.wait(0);
  await rig.restart();
  expect([await rig.wait(HOUR), rig.trouble()]).toEqual([[], 'sound']);
});

test('a clock that is wrong for a while sends nothing early and nothing twice', async () => {
  const rig = await mailing();
  const sent = [await rig.step(5 * 365 * DAY), await rig.wait(8000), await rig.step(-5 * 365 * DAY)];
  sent.push(await rig.until('01T08:10'));
  for (const back of [30 * MINUTE, 3 * HOUR]) {
    sent.push(await rig.step(-back), await rig.wait(11 * MINUTE));
    sent.push(await rig.step(back), await rig.wait(11 * MINUTE));
  }
  rig.isDoubted = true;
  sent.push(await rig.until('01T21:00'));
  expect(sent.flat()).toEqual(['31 20 по 01 08']);
});

test('a report that went hours early, by a clock that was believed, goes again at the true time', async () => {
  const rig = await mailing();
  await rig.step(DAY / 2);
  expect(await rig.wait(11 * MINUTE)).toEqual(['31 20 по 01 08']);
  await rig.step(-DAY / 2);
  expect([await rig.wait(11 * MINUTE), await rig.until('01T08:10')]).toEqual([[], ['31 20 по 01 08']]);
  expect(new Set(rig.inbox.mails.map(({ messageId }) => messageId)).size).toBe(2);
});

test.each([
  ['shift', '2027-10-31T10:00Z', 14],
  ['day', '2026-10-26T10:00Z', 3],
  ['month', '2027-01-01T10:00Z', 3],
])('after an outage, each %s is in exactly one of a few reports', (every, back, count) => {
  const site = { timezone: 'Europe/Berlin', shifts: [8, 20].map((hour) => ({ hour, minute: 0 })) };
  const before = scheduleFrom(Date.parse('2026-10-23T10:00Z'), every, site);
  const { owed, until } = takeUp(before, Date.parse(back), every, site);
  expect(owed).toHaveLength(count);
  expect([...owed.map(({ from }) => from), until]).toEqual([before.until, ...owed.map(({ to }) => to)]);
  if (every === 'day') expect(owed.map(({ from, to }) => (to - from) / HOUR)).toEqual([24, 24, 25]);
});

test.each([
  [{ via: 'dutty' }, 'there is no recipient with email "dutty"; did you mean "duty"?'],
  [{ via: 'hook' }, 'there is no recipient with email "hook"'],
  [{ tanks: 'nord' }, 'there is no tank or group "nord"'],
  [{ every: 'week' }, '"week" is not allowed here'],
])('the site file refuses %o', (wrong, message) => {
  const hook = { id: 'hook', webhook: { url: 'http://127.0.0.1:1' } };
  const site = {
    recipients: [...recipients({ host: '127.0.0.1', from: BOOKS }), hook],
    reports: [{ id: 'daily', every: 'day', via: 'duty', ...wrong }],
  };
  expect(() => new ReportingDepot(site)).toThrow(message);
});
