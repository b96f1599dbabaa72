import { BUILT_IN } from '../alarms/built-in.ts';
import { devicesOf, watchesOn } from '../alarms/watch-list.ts';
import type { AlarmEvent } from '../records/alarm-changes.ts';
import { PRIORITIES, tanksOf } from '../records/alarm-changes.ts';
import { inputKey } from '../records/readings.ts';
import { DAY, MINUTE } from '../time/duration.ts';
import type { Zone } from '../time/zone.ts';
import type { RecipientConfig, RoutingSettings } from './settings.ts';
import { WEEKDAYS } from './settings.ts';

/** Which alarms one recipient wants, and when. */
export class Audience {
  private readonly tanks?: Set<string>;
  /** The built-in alarms that leave one of those tanks unwatched. */
  private readonly blinding = new Set<string>();

  constructor(
    readonly recipient: RecipientConfig,
    config: RoutingSettings,
    private readonly zone: Zone,
  ) {
    if (!recipient.tanks) return;
    const tanks = new Set(recipient.tanks.flatMap((id) => config.groups.find((group) => group.id === id)?.tanks ?? id));
    const watched = config.tanks.filter(({ id }) => tanks.has(id));
    const inputs = watchesOn({
      ...config,
      tanks: watched,
      alarms: config.alarms.filter(({ tank = '' }) => tanks.has(tank)),
    });
    const devices = new Set([...inputs.map(({ device }) => device), ...watched.flatMap(devicesOf)]);
    const buses = config.buses.filter((bus) => bus.devices.some(({ id }) => devices.has(id)));
    this.tanks = tanks;
    this.blinding = new Set([
      ...inputs.map((input) => BUILT_IN.input(inputKey(input))),
      ...[...devices].map(BUILT_IN.device),
      ...buses.flatMap(({ id }) => [BUILT_IN.line(id), BUILT_IN.worker(id), BUILT_IN.journal(id)]),
      BUILT_IN.store('history'),
    ]);
  }

  wants(event: AlarmEvent): boolean {
    const { alarm, priority } = event;
    if (this.recipient.standby) return false;
    if (PRIORITIES.indexOf(priority) < PRIORITIES.indexOf(this.recipient.minPriority ?? 'low')) return false;
    return !this.tanks || tanksOf(event).some((tank) => this.tanks?.has(tank)) || this.blinding.has(alarm);
  }

  /** Hours that span midnight belong to the day on which they begin. */
  isOnDuty(time: number): boolean {
    const { hours = [{ from: 0, to: DAY / MINUTE }], days = WEEKDAYS } = this.recipient;
    const local = time + this.zone.offsetAt(time);
    const minute = (local % DAY) / MINUTE;
    const isDutyDay = (daysAgo: number) =>
      days.some((day) => (WEEKDAYS.indexOf(day) + 1) % 7 === new Date(local - daysAgo * DAY).getUTCDay());
    return hours.some(({ from, to }) =>
      from < to
        ? minute >= from && minute < to && isDutyDay(0)
        : (minute >= from && isDutyDay(0)) || (minute < to && isDutyDay(1)),
    );
  }
}
