import { BUILT_IN } from '../alarms/built-in.ts';
import type { Conditions } from '../alarms/conditions.ts';
import { ThresholdAlarms } from '../alarms/threshold-alarms.ts';
import { nameOf, type WatchedInput } from '../alarms/watch-list.ts';
import { causeIn } from '../records/figures.ts';
import { InputMap } from '../records/input-map.ts';
import type { Reading } from '../records/readings.ts';
import { inputKey } from '../records/readings.ts';
import { patienceFor } from '../tanks/patience.ts';
import type { Clock } from '../time/clock.ts';
import { type Phrase, phrase } from '../words/phrase.ts';
import type { Bus } from './bus.ts';
import type { DevicePoller } from './device-poller.ts';

const LINK_PATIENCE = 3000;

interface FollowedInput {
  watch: WatchedInput;
  lossAlarm: string;
  thresholds: ThresholdAlarms;
  usableAt: number;
  everUsable: boolean;
  badBecause?: Phrase;
}

/** The alarms of one bus: its limits, and each way of going blind. One cause raises one alarm, at the widest scope. */
export class BusAlarms {
  private readonly inputs = new InputMap<FollowedInput>();
  private readonly inOrder: FollowedInput[];
  private readonly startedAt: number;

  constructor(
    watches: WatchedInput[],
    private readonly conditions: Conditions,
    private readonly clock: Clock,
  ) {
    this.startedAt = clock.now();
    this.inOrder = watches.map((watch) => {
      const thresholds = new ThresholdAlarms(watch.alarms, (alarm) => nameOf(watch, alarm), conditions);
      const lossAlarm = BUILT_IN.input(inputKey(watch));
      return { watch, lossAlarm, thresholds, usableAt: this.startedAt, everUsable: false };
    });
    for (const input of this.inOrder) this.inputs.set(input.watch, input);
  }

  observe(readings: Reading[]): void {
    for (const reading of readings) {
      const input = this.inputs.get(reading);
      if (!input) continue;
      input.thresholds.observe(reading, this.clock.now(), {
        tank: input.watch.tank?.id,
        bus: reading.bus,
        device: reading.device,
      });
      input.badBecause = reading.quality === 'bad' ? causeIn(reading) : undefined;
      if (reading.quality === 'bad') continue;
      input.usableAt = this.clock.now();
      input.everUsable = true;
    }
  }

  /** To be called every `REVIEW_EVERY`. */
  review(bus: Bus): void {
    this.reviewLine(bus);
    if (bus.line.outage || this.conditions.isActive(BUILT_IN.line(bus.config.id))) return;
    const pollers = new Map(bus.pollers.filter(({ polls }) => polls > 0).map((poller) => [poller.config.id, poller]));
    for (const poller of pollers.values()) this.reviewDevice(bus, poller);
    for (const input of this.inOrder) {
      const poller = pollers.get(input.watch.device);
      if (poller && !poller.failure) this.reviewInput(bus, poller, input);
    }
  }

  private reviewLine({ config, line, pollers }: Bus): void {
    const now = this.clock.now();
    const set = (lost: boolean, cause?: Phrase) =>
      this.conditions.set(BUILT_IN.line(config.id), lost, () => {
        return {
          priority: 'high',
          bus: config.id,
          what: phrase('line_lost', config.id, lost ? (cause ?? phrase('all_silent')) : undefined),
        };
      });
    if (line.outage) {
      if (now - line.outage.since >= LINK_PATIENCE) set(true, line.outage.cause);
      return;
    }
    // With one device, a silent line and a silent device look the same; the device's alarm covers both.
    const patience = Math.min(...pollers.map((poller) => patienceFor(poller.config.every)));
    const allSilent = pollers.length > 1 && now - Math.max(line.heardAt, this.startedAt) >= patience;
    if (allSilent) set(true);
    else if (pollers.length > 1 ? line.heardAt >= this.startedAt : pollers[0]?.polls) set(false);
  }

  private reviewDevice(bus: Bus, { config, failure, workedAt }: DevicePoller): void {
    if (failure) {
      const lineIsAlive = failure.strikes > 1 || bus.pollers.length === 1;
      if (!lineIsAlive || this.clock.now() - workedAt < patienceFor(config.every)) return;
    }
    this.conditions.set(BUILT_IN.device(config.id), failure !== undefined, () => {
      return {
        priority: 'high',
        bus: bus.config.id,
        device: config.id,
        what: phrase('device_lost', config.id, failure?.fault.phrase),
      };
    });
  }

  private reviewInput(
    bus: Bus,
    poller: DevicePoller,
    { watch, lossAlarm, usableAt, everUsable, badBecause }: FollowedInput,
  ): void {
    const missedAPoll = !everUsable || usableAt < poller.polledAt;
    if (missedAPoll && this.clock.now() - usableAt < patienceFor(poller.config.every)) return;
    this.conditions.set(lossAlarm, missedAPoll, () => ({
      priority: 'high',
      what: phrase('input_lost', nameOf(watch), missedAPoll ? (badBecause ?? phrase('reading_absent')) : undefined),
      tank: watch.tank?.id,
      bus: bus.config.id,
      device: watch.device,
    }));
  }
}
