import { Conditions } from '../../collector/alarms/conditions.ts';
import { watchList } from '../../collector/alarms/watch-list.ts';
import { BackgroundJobs } from '../../collector/commissioning/background-jobs.ts';
import { Commissioner } from '../../collector/commissioning/commissioner.ts';
import { Recorder } from '../../collector/commissioning/recorder.ts';
import { Bus } from '../../collector/polling/bus.ts';
import { BusAlarms } from '../../collector/polling/bus-alarms.ts';
import { REVIEW_EVERY } from '../../collector/tanks/patience.ts';
import { verbatim } from '../../collector/words/phrase.ts';
import { SimulatedLine } from '../../simulator/line.ts';
import { TimerScheduler } from '../../workers/scheduling/timer-scheduler.ts';
import { configFrom, recordingLog } from './files.js';
import { VirtualClock } from './virtual-clock.js';

const SERIAL = { path: '/simulated', baud: 19_200, parity: 'odd' };

/** The real bus, drivers, scheduler and alarms, on a simulated line, in virtual time. */
export class Rig {
  log = recordingLog();
  readings = [];
  events = [];
  /** What commands and the background jobs journalled. */
  kept = [];
  connections = 0;
  unplugged = false;
  #current;

  /** `wire` replaces the simulated line. The background jobs run only when given their `coverage`. */
  constructor({
    devices,
    instruments = {},
    bus = {},
    site = {},
    line = {},
    wire,
    folder,
    coverage,
    clockMonitor,
    clock = new VirtualClock(),
  }) {
    this.clock = clock;
    const config = configFrom({
      buses: [{ id: 'north', timeout: '500ms', ...(!bus.tcp && { serial: SERIAL }), devices, ...bus }],
      ...site,
    });
    const [busConfig] = config.buses;
    const watches = watchList(config, busConfig);
    this.line =
      wire ??
      new SimulatedLine(instruments, {
        baud: 19_200,
        turnaround: 5,
        framing: busConfig.protocol === 'kontakt-1' ? 'kontakt-1' : busConfig.tcp?.framing,
        clock,
        ...line,
      });
    this.alarms = new BusAlarms(watches, new Conditions(config.site, clock, (event) => this.events.push(event)), clock);

    this.bus = new Bus(busConfig, {
      clock,
      folder,
      log: this.log,
      inputs: watches,
      link: (events) => this.#connect(events),
    });
    const recorder = new Recorder('north', clock, async (samples) => void this.kept.push(...samples));
    this.commissioner = new Commissioner(this.bus, recorder, clock);
    if (coverage) this.backgroundJobs = new BackgroundJobs(this.bus, recorder, { clock, clockMonitor, log: this.log });
    this.backgroundJobs?.resume(coverage);
    this.bus.onReadings((readings) => {
      this.readings.push(...readings);
      this.alarms.observe(readings);
    });
  }

  /** Runs one of a person's commands. */
  command(name, request, caller) {
    return this.clock.finish(this.commissioner[name]({ who: 'tester', ...request }, { progress() {}, ...caller }));
  }

  /** Polls every device once, and returns what that gave. */
  poll() {
    return this.#gather(async () => {
      for (const poller of this.bus.pollers) await poller.poll();
    });
  }

  /** The same, after discovery and profiles. */
  survey() {
    return this.#gather(async () => {
      for (const poller of this.bus.pollers) {
        await poller.doChores();
        await poller.poll();
      }
    });
  }

  /** Runs on schedule for a while, and returns the readings of that time. */
  run(duration) {
    if (!this.scheduler) this.#start();
    return this.#gather(() => this.clock.sleep(duration));
  }

  unplug() {
    this.unplugged = true;
    this.#current.lost(verbatim('the adapter is gone'));
  }

  /** The open connection swallows everything from now on. */
  stall() {
    this.#current.stalled = true;
  }

  /** The alarm events, without the all-clear that each alarm starts with. */
  get changes() {
    const seen = new Set();
    return this.events.filter(({ alarm, state }) => seen.has(alarm) || (state === 'active' && seen.add(alarm)));
  }

  get story() {
    return this.changes.map(({ alarm, state }) => `${alarm} ${state}`);
  }

  #start() {
    const jobs = this.bus.pollers.map((poller) => ({ ...poller.config, run: () => poller.turn() }));
    this.scheduler = new TimerScheduler(jobs, this.clock);
    this.scheduler.start();
    const review = () => {
      this.alarms.review(this.bus);
      this.backgroundJobs?.tick();
      this.clock.after(REVIEW_EVERY, review);
    };
    this.clock.after(REVIEW_EVERY, review);
  }

  async #gather(work) {
    const before = this.readings.length;
    await this.clock.finish(work());
    return this.readings.slice(before);
  }

  async #connect(events) {
    if (this.unplugged) throw new Error('the adapter does not exist');
    this.connections += 1;
    const connection = { lost: events.lost, stalled: false };
    const write = this.line.attach(events.data, () => events.lost(verbatim('the server closed the connection')));
    this.#current = connection;
    return { write: (chunk) => connection.stalled || write(chunk), close: async () => {} };
  }
}

/** A fault switch for the next request that `matches`, and no other. */
export function once(mishap, matches = () => true) {
  let isSpent = false;
  return (request) => {
    if (isSpent || !matches(request)) return undefined;
    isSpent = true;
    return mishap;
  };
}

export const levels = (readings, device) =>
  readings.filter((reading) => reading.quantity === 'level' && (!device || reading.device === device));
