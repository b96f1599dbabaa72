import { mkdirSync } from 'node:fs';
import { onTestFinished } from 'vitest';
import { AlarmStates } from '../../collector/alarms/alarm-states.ts';
import { ClockMonitor } from '../../collector/time/clock-monitor.ts';
import { systemClock as clock } from '../../collector/time/system-clock.ts';
import { AlarmJournal } from '../../workers/hub/alarm-journal.ts';
import { AlarmManager } from '../../workers/hub/alarm-manager.ts';
import { remembered } from '../../workers/hub/saved-alarms.ts';
import { configFrom, recordingLog } from './files.js';
import { radarConfig } from './tanks.js';
import { told } from './words.js';

let events = 0;

export const alarmEvent = (alarm, state = 'active', more = {}) => ({
  id: `event-${++events}`,
  alarm,
  state,
  priority: 'high',
  value: null,
  time: Date.now(),
  text: `${alarm} is ${state}`,
  ...more,
});

/** Tank T1 on gauge u1 of bus north, and T2 on u2 of south. */
export function twoTankConfig(more) {
  const bus = (id, address) => ({
    id,
    tcp: { host: '127.0.0.1', port: 500 + address },
    devices: [radarConfig(address)],
  });
  const tanks = [1, 2].map((number) => ({ id: `T${number}`, source: `u${number}` }));
  return configFrom({ site: { timezone: 'Europe/Moscow' }, buses: [bus('north', 1), bus('south', 2)], tanks, ...more });
}

/** The hub's alarm states, journal and senders, fed by the test in place of the workers. */
export class NotifyingHub {
  log = recordingLog();

  constructor(site) {
    this.config = twoTankConfig(site);
    mkdirSync(this.config.dataDir);
    this.start();
    onTestFinished(() => this.alarmJournal.close());
  }

  start() {
    const { config, log } = this;
    this.alarmJournal = new AlarmJournal(config, { store: async () => {} }, log);
    const { journal } = this.alarmJournal;
    // The states alone, as a whole watch would clear the alarms that its site does not have.
    this.states = new AlarmStates([], clock);
    const watch = { alarms: this.states, restore: (saved) => this.states.restore(saved) };
    this.manager = new AlarmManager(config, {
      journal,
      watch,
      clock,
      clockMonitor: new ClockMonitor(clock),
      log,
      changed() {},
    });
    this.alarmJournal.routeFallbacksBy(this.manager);
  }

  async restart() {
    await this.alarmJournal.close();
    this.start();
    const journal = await this.alarmJournal.journal.opened;
    this.manager.restore(remembered({ journal }, this.config.recipients));
  }

  report(...event) {
    this.manager.record(this.states.report(alarmEvent(...event)));
  }

  act(action) {
    this.manager.record(this.states.act(action));
  }

  standingOf(recipient) {
    return told(new Map(this.alarmJournal.recipients).get(recipient));
  }
}
