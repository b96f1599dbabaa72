import { expect, test } from 'vitest';
import { Sessions } from '../../console/access/sessions.ts';
import { DAY, MINUTE } from '../support/history.js';

const USER = { name: 'wall', passwordHash: 'hash' };
const TODAY = Date.UTC(2026, 5, 1);
const WRONG_BY = { 'in 1970': -TODAY, 'five years behind': -1826 * DAY, 'five years ahead': 1826 * DAY };

/** A hub whose system clock is `wrongBy` ahead of the truth. */
class Machine {
  elapsed = 0;
  wrongBy = 0;

  async boot(wrongBy = 0) {
    await this.sessions?.saved;
    this.wrongBy = wrongBy;
    const bootedAt = this.elapsed;
    const file = {
      read: async () => this.text,
      write: async (contents) => {
        this.text = JSON.stringify(contents);
      },
    };
    const clock = { now: () => this.elapsed - bootedAt, wall: () => TODAY + this.elapsed + this.wrongBy };
    this.sessions = new Sessions(file, clock);
    await this.sessions.loaded;
    return this;
  }

  logIn() {
    return this.sessions.open(USER);
  }

  letsIn(token) {
    return this.sessions.userOf(token, [USER]) === USER;
  }
}

test('a session lasts while it is used, across restarts, and ends after 30 days without', async () => {
  const machine = await new Machine().boot();
  const token = machine.logIn();
  const found = [];
  for (const days of [29, 29, 31]) {
    machine.elapsed += days * DAY;
    found.push((await machine.boot()).letsIn(token));
  }
  expect(found).toEqual([true, true, false]);
});

const CASES = Object.keys(WRONG_BY).flatMap((wrong) =>
  ['a step', 'a boot'].flatMap((from) => ['a step', 'a boot'].map((until) => [wrong, from, until])),
);

test.each(CASES)(
  'a clock %s, from %s until %s, ends no login, and makes none last for ever',
  async (wrong, from, until) => {
    const machine = await new Machine().boot();
    const setClock = (how, wrongBy) => (how === 'a boot' ? machine.boot(wrongBy) : Object.assign(machine, { wrongBy }));
    const [used, idle, abandoned] = [machine.logIn(), machine.logIn(), machine.logIn()];
    machine.elapsed += DAY;
    await setClock(from, WRONG_BY[wrong]);
    // A boot with a clock that is ahead cannot be told from a long absence.
    expect(machine.letsIn(used)).toBe(!(from === 'a boot' && WRONG_BY[wrong] > 0));
    machine.elapsed += MINUTE;
    await setClock(until, 0);
    expect([machine.letsIn(used), machine.letsIn(idle)]).toEqual([true, true]);
    for (const days of [2, 16, 16]) {
      machine.elapsed += days * DAY;
      expect(machine.letsIn(used)).toBe(true);
    }
    expect(machine.letsIn(abandoned)).toBe(false);
  },
);

test.each(['a step', 'a boot'])('a login made in 1970 lasts when %s puts the clock right', async (how) => {
  const machine = await new Machine().boot(-TODAY);
  const token = machine.logIn();
  if (how === 'a boot') await machine.boot();
  else machine.wrongBy = 0;
  expect(machine.letsIn(token)).toBe(true);
});

test('a clock that goes ahead and comes back revives no login that had ended', async () => {
  const machine = await new Machine().boot();
  const token = machine.logIn();
  machine.elapsed += 31 * DAY;
  const found = [WRONG_BY['five years ahead'], 0].map((wrongBy) => Object.assign(machine, { wrongBy }).letsIn(token));
  expect(found).toEqual([false, false]);
});
