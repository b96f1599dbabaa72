import { type AlarmEvent, isOwnFault } from '../alarms/events.ts';
import { devicesOf } from '../alarms/watch-list.ts';
import { PRIORITIES } from '../config/alarm-schema.ts';
import { WEEKDAYS } from '../config/recipient-schema.ts';
import type { Config, RecipientConfig } from '../config/schema.ts';
import { DAY, MINUTE } from '../duration.ts';
import type { Zone } from '../zone.ts';

/** Which alarms one recipient wants, and when. */
export class Audience {
  private readonly scope?: { tanks: Set<string>; devices: Set<string>; buses: Set<string> };

  constructor(
    readonly recipient: RecipientConfig,
    { tanks, groups, buses }: Config,
    private readonly zone: Zone,
  ) {
    if (!recipient.tanks) return;
    const named = new Set(recipient.tanks.flatMap((id) => groups.find((group) => group.id === id)?.tanks ?? id));
    const devices = new Set(tanks.filter(({ id }) => named.has(id)).flatMap(devicesOf));
    const carrying = buses.filter((bus) => bus.devices.some(({ id }) => devices.has(id)));
    this.scope = { tanks: named, devices, buses: new Set(carrying.map(({ id }) => id)) };
  }

  /** Whoever watches a tank is also told when its gauge, line or worker is lost. */
  wants({ alarm, priority, tank, device, bus }: AlarmEvent): boolean {
    const { scope, recipient } = this;
    if (PRIORITIES.indexOf(priority) < PRIORITIES.indexOf(recipient.minPriority ?? 'low')) return false;
    if (!scope || tank) return !scope || scope.tanks.has(tank ?? '');
    return isOwnFault(alarm) && (device ? scope.devices.has(device) : scope.buses.has(bus ?? ''));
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
