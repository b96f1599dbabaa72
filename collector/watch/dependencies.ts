/** What each tank needs if it is to be watched, and which tanks each part of the site can blind. */
import { BUILT_IN } from '../alarms/built-in.ts';
import type { AlarmConfig, AlarmSettings } from '../alarms/settings.ts';
import { readingOf } from '../alarms/watch-list.ts';
import { groupBy } from '../platform/group-by.ts';
import type { FigureName } from '../records/figures.ts';
import { baseOf, type Input, inputKey } from '../records/readings.ts';
import { patienceFor, patienceOf } from '../tanks/patience.ts';
import { hasCurve, type TankConfig } from '../tanks/settings.ts';
import { INPUT_QUANTITIES, type InputName, readingFor } from '../tanks/tank-inputs.ts';
import type { NeedSpec } from './need.ts';

/** What a tank takes from its gauge's channel without being told to. */
export const FROM_GAUGE = ['water_level', 'temperature', 'density', 'volume', 'mass', 'capacity'];

export interface DevicePlace {
  bus: string;
  patience: number;
  /** The line's timeout, by which its worker may be late in telling of a fault. */
  timeout: number;
}

export class Dependencies {
  readonly devices: Map<string, DevicePlace>;

  private readonly alarms: Map<string | undefined, AlarmConfig[]>;
  private readonly tanksByAlarm = new Map<string, Set<string>>();

  constructor(private readonly settings: AlarmSettings) {
    this.alarms = groupBy(settings.alarms, ({ tank }) => tank);
    this.devices = new Map(
      settings.buses.flatMap(({ id: bus, timeout, devices }) =>
        devices.map(({ id, every }) => [id, { bus, timeout, patience: patienceFor(every) }]),
      ),
    );
    for (const tank of settings.tanks) {
      for (const alarm of this.alarmsBlinding(tank))
        this.tanksByAlarm.set(alarm, (this.tanksByAlarm.get(alarm) ?? new Set<string>()).add(tank.id));
    }
  }

  /** The tanks that rest on the worker, line, device or input that a built-in alarm is about. */
  tanksBehind(alarm: string): string[] {
    const isPoint = alarm.startsWith(BUILT_IN.input('')) && !this.tanksByAlarm.has(alarm);
    return [...(this.tanksByAlarm.get(isPoint ? baseOf(alarm) : alarm) ?? [])];
  }

  /** The built-in alarms on a device and on all that its readings pass through. */
  alarmsAbove(device: string): string[] {
    const bus = this.devices.get(device)?.bus ?? '';
    return [BUILT_IN.device(device), BUILT_IN.line(bus), BUILT_IN.worker(bus)];
  }

  /** A gauged tank needs its level whatever its limits, and its volume for the movements and the leak test. */
  needsOf(tank: TankConfig): NeedSpec[] {
    const level = readingFor(tank, 'level');
    const onFigure = (figure: FigureName) => ({ figure, input: level, patience: patienceOf(this.settings, tank) });
    const onReading = ({ device, channel, quantity }: Input) => ({
      input: { device, channel, quantity },
      patience: this.devices.get(device)?.patience ?? 0,
    });
    const forAlarms = (this.alarms.get(tank.id) ?? []).flatMap((alarm): NeedSpec[] => {
      const reading = readingOf(this.settings, alarm, tank);
      const value = reading ? onReading(reading) : onFigure(alarm.quantity as FigureName);
      const own = { ...value, takesUncertain: Boolean(alarm.uncertain), alarms: [alarm.id] };
      return alarm.while ? [own, { ...onReading(alarm.while), takesUncertain: true, alarms: [alarm.id] }] : [own];
    });
    const basic = { takesUncertain: true, alarms: [] };
    const leak = tank.leakDetection ? [BUILT_IN.leak(tank.id)] : [];
    const mayBeIdle = tank.state === 'idle' || tank.idleHours || tank.idleWhile;
    const movement = mayBeIdle || tank.maxFlow ? [BUILT_IN.movement(tank.id)] : [];
    const followsVolume = leak.length > 0 || hasCurve(tank);
    return [
      ...forAlarms,
      ...(tank.idleWhile ? [{ ...onReading(tank.idleWhile), ...basic }] : []),
      ...(level ? [{ ...onFigure('level'), ...basic, alarms: movement }] : []),
      ...(level && followsVolume ? [{ ...onFigure('volume'), ...basic, alarms: leak, isIncidental: true }] : []),
    ];
  }

  private alarmsBlinding(tank: TankConfig): string[] {
    const { source, thermometers } = tank;
    const points = thermometers && (tank.inputs.temperature ?? source);
    const inputs = [
      ...(Object.keys(INPUT_QUANTITIES) as InputName[]).flatMap((name) => readingFor(tank, name) ?? []),
      ...this.needsOf(tank).flatMap(({ input }) => input ?? []),
      ...(typeof source === 'object' ? FROM_GAUGE.map((quantity) => ({ ...source, quantity })) : []),
      ...(typeof points === 'object' ? [{ ...points, quantity: 'temperature' }] : []),
    ];
    const devices = new Set(inputs.map(({ device }) => device));
    return [
      ...inputs.map((input) => BUILT_IN.input(inputKey(input))),
      ...[...devices].flatMap((device) => this.alarmsAbove(device)),
    ];
  }
}
