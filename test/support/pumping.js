import { HOUR, MINUTE, parseDuration } from '../../collector/time/duration.ts';
import { Random } from '../../simulator/random.ts';
import { BOX, Depot } from './depot.js';

export const PUMP = { device: 'm1', quantity: 'value', below: 1 };
export const LIMITS = { HH: 9500, H: 9000, L: 1000, LL: 500 };

const areaOf = ({ diameter, length, width }) => (diameter ? (Math.PI * diameter ** 2) / 4 : length * width) / 1e6;

/** A depot whose upright tanks T1 and T2 are filled and emptied. Each has its true `level`, and a gauge that may fail to show it. */
export class Pumping extends Depot {
  /** What the meter m1 reads, if it is polled. */
  current;
  random = new Random(1);

  constructor({ T1 = {}, T2, every = '10s', levels = [5000, 5000], ...site } = {}) {
    const tank = (id, source, more) => ({ id, source, geometry: BOX, limits: LIMITS, leakDetection: false, ...more });
    const tanks = [tank('T1', 's1/1', T1), ...(T2 ? [tank('T2', 'u1/1', T2)] : [])];
    super({ tanks, ...site }, every);
    this.every = parseDuration(every);
    this.gauges = tanks.map(({ id, source, geometry }, index) => {
      this[id] = { id, device: source.slice(0, 2), area: areaOf(geometry), level: levels[index], ripple: 0 };
      return this[id];
    });
    if (T1.idleWhile) this.current = 0;
    this.run(1);
  }

  /** `flows` are m³/h by tank. A gauge's `shows` replaces its level, and its `also` is read beside that. */
  run(minutes, flows = {}) {
    const step = this.every / this.gauges.length;
    for (let done = 0; done < minutes * MINUTE; done += this.every) {
      if (this.current !== undefined) this.poll('m1', { value: this.current });
      for (const gauge of this.gauges) {
        this.time += step;
        for (const one of this.gauges) one.level += (1000 * (flows[one.id] ?? 0) * step) / HOUR / one.area;
        const { device, level, shows = level, ripple, also } = gauge;
        this.poll(device, { level: shows && shows + this.random.uniform(-ripple, ripple), ...also });
      }
    }
    return this;
  }

  /** The raisings and clearings of an alarm. */
  course(alarm) {
    return this.events.filter((one) => one.alarm === alarm && /^(raised|cleared)$/.test(one.change));
  }

  told(alarm) {
    return this.course(alarm).map(({ text }) => text.replace(/ \(2026.*/, ''));
  }

  get raised() {
    return this.events.filter(({ change }) => change === 'raised').map(({ alarm }) => alarm);
  }

  get active() {
    return this.watch.alarms.active.map(({ alarm }) => alarm).sort();
  }

  statusOf(alarm) {
    return this.watch.alarms.all.find(({ event }) => event.alarm === alarm)?.status;
  }

  act(action, alarm, more) {
    this.watch.act({ action, alarms: [alarm], who: 'engineer', ...more });
    return this.wait(0);
  }

  /** Sets the system clock. */
  step(milliseconds) {
    this.stepped += milliseconds;
    this.watch.shift(milliseconds);
    return this;
  }
}
