import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { NeedsConfirming } from '../../collector/forms/read-form.ts';
import { entriesIn } from '../../collector/ledger/entries.ts';
import { Ledger } from '../../collector/ledger/ledger.ts';
import { readLedger } from '../../collector/reports/ledger.ts';
import { appendEntered } from '../../collector/storage/entered-file.ts';
import { BOX, Depot, START } from '../support/depot.js';
import { temporaryFolder } from '../support/files.js';
import { DAY, History, HOUR } from '../support/history.js';

const depotOf = () =>
  new Depot({
    tanks: [
      {
        id: 'T1',
        source: 'u1/1',
        geometry: BOX,
        inputs: { temperature: 'entered' },
        limits: { HH: 9500, H: 9000, LL: 500 },
      },
    ],
  }).poll('u1', { level: 5000 });
const temperature = (value, more) => ({ tank: 'T1', input: 'temperature', value, ...more });
const inUse = (depot) => depot.wait(5000).poll('u1', { level: 5000 }).values().temperature;

describe('a correction', () => {
  test('takes the place of its entry, so an old one does not overrule a newer entry', async () => {
    const depot = depotOf();
    const first = await depot.submit('value', temperature('10'));
    const second = await depot.wait(HOUR).submit('value', temperature('12'));
    const corrected = await depot.submit('value', temperature('11', { replaces: first.id.slice(0, 8) }));
    expect([inUse(depot), corrected.when, corrected.replaces]).toEqual([12, START, first.id]);
    await depot.submit('cancel', { entry: second.id });
    expect([inUse(depot), inUse(depot.start()), depot.watch.ledger.all.length]).toEqual([11, 11, 4]);
  });

  test('is refused for what is unknown, replaced, a cancelling or of another kind', async () => {
    const depot = depotOf();
    const [note, other] = [await depot.submit('note', { text: 'one' }), await depot.submit('note', { text: 'two' })];
    const cancel = await depot.submit('cancel', { entry: note.id });
    await expect(depot.submit('cancel', { entry: 'zzzzzz' })).rejects.toThrow('"zzzzzz" is not the id of one entry');
    await expect(depot.submit('cancel', { entry: note.id })).rejects.toThrow(
      `replaced by entry ${cancel.id.slice(0, 8)}`,
    );
    await expect(depot.submit('cancel', { entry: cancel.id })).rejects.toThrow('only takes another back');
    await expect(depot.submit('value', temperature('1', { replaces: other.id }))).rejects.toThrow('of another kind');
  });
});

test.each([
  ['dip', { tank: 'Т1', level: '5000' }, 'did you mean "T1"'],
  ['dip', { tank: 'T1', level: '10001' }, 'level: expected a number from 0 to 10000 mm'],
  ['dip', { tank: 'T1', level: '5,001' }, 'found "5,001"'],
  ['dip', { tank: 'T1', level: '5000', water: '5001' }, 'water: expected a number from 0 to 5000'],
  ['dip', { tank: 'T1', level: '5000', when: '2026-01-01 08:00' }, 'has not come yet'],
  ['dip', { tank: 'T1', level: '5000', standIn: true }, 'that of T1 shows 5000 mm'],
  ['limit', { tank: 'T1', limit: 'HH', value: '9501' }, 'from 500 to 9500'],
  ['limit', { tank: 'T1', limit: 'HH', value: '8999' }, 'HH cannot pass H, which is at 9000 mm'],
  ['limit', { tank: 'T1', limit: 'L', value: '800' }, 'no L to move'],
  ['note', { text: ' ' }, 'text must be given'],
  ['note', { text: 'x'.repeat(2001) }, 'at most 2000 characters'],
])('an impossible %s is refused, even if confirmed: %#', async (kind, typed, cause) => {
  const depot = depotOf();
  await expect(depot.submit(kind, { ...typed, confirm: true })).rejects.toThrow(cause);
  expect(depot.entered).toEqual([]);
});

test.each([
  ['value', { input: 'density', value: '0,84', at: '15' }, 'value'],
  ['value', { input: 'density', value: '840', at: '150,5' }, 'at'],
  ['dip', { level: '5000', when: 'noon' }, 'when'],
  ['dip', { level: '5000', standIn: true }, 'standIn'],
  ['limit', { limit: 'H', value: '9 600' }, 'value'],
  ['state', { state: 'repair' }, 'comment'],
  ['plan', { operation: 'receipt', level: '9100' }, 'override'],
  ['plan', { operation: 'receipt', level: '6000', warnAhead: '0m' }, 'warnAhead'],
])('a refused %s says which field is wrong: %#', async (kind, typed, field) => {
  await expect(depotOf().submit(kind, { tank: 'T1', ...typed })).rejects.toMatchObject({ field });
});

test.each([
  ['dip', { tank: 'T1', level: '5 100,5' }, 'dipped at 5100.5 mm, and the gauge shows 5000 mm (-100.5)'],
  ['limit', { tank: 'T1', limit: 'h', value: '4000' }, 'the level is past that H already'],
  ['note', { text: 'late', when: '50d' }, 'that was 50 days ago'],
])('an unlikely %s needs confirming', async (kind, typed, cause) => {
  const depot = depotOf();
  const refusal = await depot.submit(kind, typed).catch((error) => error);
  expect([refusal instanceof NeedsConfirming, refusal.message]).toEqual([true, expect.stringContaining(cause)]);
  expect(await depot.submit(kind, { ...typed, confirm: true })).toMatchObject({ confirmed: true });
});

test('a dip is compared with what the gauge showed when it was taken', async () => {
  const depot = depotOf().wait(HOUR).poll('u1', { level: 7000 });
  expect(await depot.submit('dip', { tank: 'T1', level: '5003', when: '1h' })).toMatchObject({
    gaugeLevel: 5000,
    when: START,
  });
  expect(depot.records.find(({ kind }) => kind === 'entered').text).toContain('the gauge shows 5000 mm (-3)');
});

test("the file reads past a torn line, with an earlier release's values, in its own order whatever the clock did", () => {
  const folder = temporaryFolder();
  const file = join(folder, 'entered.jsonl');
  const released = { id: 'a', time: START + DAY, who: 'w', tank: 'T1', input: 'density', value: 840, at: 15 };
  appendFileSync(file, `\n${JSON.stringify(released)}\n{"id":"torn","ti`);
  appendEntered(file, { ...released, id: 'b', kind: 'value', time: START, value: 835 });
  expect(
    readLedger(folder)
      .of('value', 'T1')
      .map(({ value }) => value),
  ).toEqual([840, 835]);
});

test('what the file has lost is still known from the history', async () => {
  const [depot, folder] = [depotOf(), temporaryFolder()];
  const lost = await depot.submit('note', { text: 'before the loss' });
  new History(folder).writer.storeTankRecords(depot.records);
  appendEntered(join(folder, 'entered.jsonl'), await depot.wait(HOUR).submit('note', { text: 'after' }));
  expect(readLedger(folder).of('note', '')).toMatchObject([{ id: lost.id }, { text: 'after' }]);
});

test('a running ledger names what its file has lost, and a line that is there twice counts once', () => {
  const [one, two] = ['1', '2'].map((id) => JSON.stringify({ id, kind: 'note', time: Number(id), tank: '', text: id }));
  const ledger = new Ledger(entriesIn(`${one}\n${two}`));
  expect(ledger.take(entriesIn(`${two}\n${two}`))).toMatchObject([{ id: '1' }]);
  expect(ledger.all.map(({ id }) => id)).toEqual(['1', '2']);
});
