import { BUILT_IN } from '../alarms/built-in.ts';
import { judgedFigure } from '../alarms/tank-alarms.ts';
import type { Blindness } from '../records/blindness.ts';
import type { Figures } from '../records/figures.ts';
import { groupByInput, type InputMap } from '../records/input-map.ts';
import { deviceIn, type Reading } from '../records/readings.ts';
import { amountOf } from '../tanks/latest-values.ts';
import type { Tank } from '../tanks/tank.ts';
import { phrase } from '../words/phrase.ts';
import type { Dependencies } from './dependencies.ts';
import { Need } from './need.ts';
import type { SettingFault } from './setting-faults.ts';

/** Knows of each tank whether all that it needs is arriving, good and fresh. Every time here is monotonic. */
export class Coverage {
  /** By tank. */
  readonly needs: Map<string, Need[]>;

  private readonly byReading: InputMap<Need[]>;
  private readonly usableAt = new Map<string, number>();

  constructor(
    tanks: Tank[],
    readonly faults: SettingFault[],
    private readonly dependencies: Dependencies,
    now: number,
  ) {
    this.needs = new Map(tanks.map((tank) => [tank.id, dependencies.needsOf(tank).map((spec) => new Need(spec, now))]));
    const onReadings = [...this.needs.values()].flat().filter(({ spec }) => !spec.figure);
    this.byReading = groupByInput(onReadings, ({ spec }) => spec.input);
  }

  inherit(earlier: Coverage): void {
    for (const [device, at] of earlier.usableAt) this.usableAt.set(device, at);
    for (const [tank, needs] of this.needs) {
      for (const need of needs) {
        const same = earlier.needs.get(tank)?.find(({ name }) => name === need.name);
        if (same) need.inherit(same);
      }
    }
  }

  noteReading(reading: Reading, at: number): void {
    if (reading.quality !== 'bad') this.usableAt.set(reading.device, at);
    for (const need of this.byReading.get(reading) ?? [])
      need.note(amountOf(reading, phrase('quantity', reading.quantity)), at);
  }

  noteFigures(tank: string, figures: Figures, at: number): void {
    for (const need of this.needs.get(tank) ?? []) {
      if (need.spec.figure) need.note(judgedFigure(figures, need.spec.figure), at);
    }
  }

  /** By tank, leaving out those that are watched. */
  unwatched(now: number): Map<string, Blindness> {
    const found = new Map<string, Blindness>();
    const add = (tank: string, { cause, unjudged }: Blindness) => {
      const known = found.get(tank);
      found.set(tank, {
        cause: known?.cause ?? cause,
        unjudged: [...new Set([...(known?.unjudged ?? []), ...unjudged])],
      });
    };
    for (const fault of this.faults) for (const tank of fault.tanks) add(tank, fault);
    for (const [tank, needs] of this.needs) {
      for (const need of needs) {
        const lack = !need.isMet(now) && need.lack(now);
        if (lack) add(tank, { cause: lack.cause, unjudged: need.spec.alarms });
      }
    }
    return found;
  }

  /** The alarm for a reading's lack, at the widest scope from which nothing usable comes. */
  alarmFor(origin: string, now: number): string {
    const { devices } = this.dependencies;
    const device = deviceIn(origin);
    const isSilent = (id: string) =>
      now - (this.usableAt.get(id) ?? Number.NEGATIVE_INFINITY) > (devices.get(id)?.patience ?? 0) / 2;
    if (!isSilent(device)) return BUILT_IN.unwatched('input', origin);
    const bus = devices.get(device)?.bus ?? '';
    const isBusSilent = [...devices].every(([id, place]) => place.bus !== bus || isSilent(id));
    return isBusSilent ? BUILT_IN.unwatched('bus', bus) : BUILT_IN.unwatched('device', device);
  }
}
