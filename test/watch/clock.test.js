import { describe, expect, test } from 'vitest';
import { AlarmStates } from '../../collector/alarms/alarm-states.ts';
import { ClockMonitor } from '../../collector/time/clock-monitor.ts';
import { ClockSteps } from '../../workers/hub/clock-steps.ts';
import { alarmEvent } from '../support/alarms.js';
import { DAY, HOUR, MINUTE, SECOND } from '../support/history.js';

const TODAY = Date.UTC(2026, 11, 20);
const FIVE_YEARS = 1826 * DAY;

/** A machine whose clock can be set. `truth` is the real time, and `error` what its clock adds to that. */
class Machine {
  truth = TODAY;
  error = 0;
  bootedAt = TODAY - HOUR;
  now = () => this.truth - this.bootedAt;
  wall = () => this.truth + this.error;
  setting = () => ({ boot: String(this.bootedAt), offset: this.wall() - this.now() });
  monitor = new ClockMonitor(this);

  /** Stops the collector for `down`, and starts it with the clock wrong by `error`. */
  restart({ down, error = 0, reboot }) {
    const mark = JSON.parse(JSON.stringify(this.monitor.mark));
    this.truth += down;
    if (reboot) this.bootedAt = this.truth - MINUTE;
    this.error = error;
    this.monitor = new ClockMonitor(this, mark);
  }
}

describe.each([
  ['while running', (machine, error) => Object.assign(machine, { error })],
  ['while stopped', (machine, error) => machine.restart({ down: HOUR, error })],
  ['by a reboot', (machine, error) => machine.restart({ down: HOUR, error, reboot: true })],
])('a clock that is set %s', (_, set) => {
  test.each([
    ['to 1970', -TODAY],
    ['five years back', -FIVE_YEARS],
    ['five years ahead', FIVE_YEARS],
  ])('%s is doubted, ages no data, and has its stamps corrected when it is put right', (_, error) => {
    const machine = new Machine();
    set(machine, error);
    const [{ doubt, retentionTime }, stamp, readAt] = [machine.monitor, machine.wall(), machine.truth];
    expect([doubt !== undefined, retentionTime <= machine.truth]).toEqual([true, true]);
    machine.truth += 8 * SECOND;
    machine.error = 0;
    const correct = machine.monitor.correction(doubt);
    // The second time came from an instrument's own clock.
    expect([machine.monitor.doubt, correct(stamp), correct(readAt)]).toEqual([undefined, readAt, readAt]);
    expect(machine.truth - machine.monitor.retentionTime).toBeLessThanOrEqual(HOUR);
  });

  test.each([-TODAY, -FIVE_YEARS, -HOUR])(
    'wrong by %i ms, and then right, leaves a shelving no longer than it was',
    (error) => {
      const machine = new Machine();
      const states = new AlarmStates([], machine);
      states.report(alarmEvent('HH'));
      states.act({ action: 'shelve', alarms: ['HH'], who: 'duty', comment: 'why', duration: 5 * HOUR });
      const untilNow = () => {
        states.shift(machine.monitor.takeStep());
        states.review();
        return states.all[0].by.until - machine.wall();
      };
      set(machine, error);
      expect(untilNow()).toSatisfy((left) => left >= 4 * HOUR && left <= 5 * HOUR);
      machine.error = 0;
      // A reboot with a clock an hour behind shows nothing, so putting that right looks like any other step.
      expect(untilNow() + machine.truth - TODAY).toBeOneOf(error === -HOUR ? [5 * HOUR, 6 * HOUR] : [5 * HOUR]);
    },
  );
});

test.each([
  [FIVE_YEARS, 10 * MINUTE],
  [-TODAY, 7 * DAY],
])('a clock that stays %i ms off is believed after %i ms, counted through a restart', (error, probation) => {
  const machine = Object.assign(new Machine(), { error });
  const { doubt } = machine.monitor;
  machine.truth += probation - 1;
  machine.restart({ down: 0, error });
  expect(machine.monitor.doubt).toEqual(doubt);
  machine.truth += 1;
  expect([machine.monitor.doubt, machine.monitor.correction(doubt)(TODAY + error)]).toEqual([undefined, TODAY + error]);
});

test('retention passes over a step for thirty days, and then goes by the clock', () => {
  const machine = Object.assign(new Machine(), { error: FIVE_YEARS });
  expect(machine.monitor.retentionTime).toBe(TODAY);
  machine.restart({ down: 29 * DAY, error: FIVE_YEARS });
  expect(machine.monitor.retentionTime).toBe(machine.truth);
  machine.truth += 2 * DAY;
  expect(machine.monitor.retentionTime).toBe(machine.wall());
});

test.each([false, true])('a stop of a week, with a right clock, is no step (reboot: %s)', (reboot) => {
  const machine = new Machine();
  machine.restart({ down: 7 * DAY, reboot });
  expect([machine.monitor.doubt, machine.monitor.takeStep()]).toEqual([undefined, 0]);
});

test('after a clock that was far ahead, no change is recorded in the future', () => {
  const machine = Object.assign(new Machine(), { error: FIVE_YEARS });
  const states = new AlarmStates([], machine);
  states.report(alarmEvent('HH'));
  machine.error = 0;
  expect(states.report(alarmEvent('HH', 'cleared'))).toMatchObject([{ recorded: TODAY }]);
});

test.each([0, 1, 2, 3, 4, 5])('a step after %i looks at the clock within one review ends no shelving', (looks) => {
  const machine = new Machine();
  const steps = new ClockSteps(machine.monitor, machine);
  const states = new AlarmStates([], steps);
  states.report(alarmEvent('HH'));
  states.act({ action: 'shelve', alarms: ['HH'], who: 'me', comment: 'why', duration: 20 * MINUTE });
  let left = looks;
  machine.wall = () => machine.truth + (left-- > 0 ? 0 : HOUR);
  for (let review = 0; review < 3; review++) {
    states.shift(steps.take());
    states.review();
  }
  expect(states.all).toMatchObject([{ status: 'shelved', by: { until: TODAY + HOUR + 20 * MINUTE } }]);
});
