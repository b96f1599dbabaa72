/** Which tanks the overview shows, and under which headings. */

import { groupBy } from '../../../collector/platform/group-by.ts';
import { PRIORITIES } from '../../../collector/records/alarm-changes.ts';
import { searchKey } from '../../../collector/words/search.ts';
import type { AlarmView, SiteView, StateView, TankInfo, TankView } from '../../api/views.ts';
import { isInView } from '../parts/alarm-marks.tsx';

type Group = SiteView['groups'][number];

/** What the site file says of a tank. */
export interface Listed {
  info: TankInfo;
  name: string;
  group?: Group;
  /** What a search looks in. */
  keys(): string[];
}

export interface Shown extends Listed {
  view?: TankView;
  /** Its most pressing. */
  alarm?: AlarmView;
}

export const nameOfGroup = ({ id, name = id }: Group) => name;

/** A tank in several groups stands under one that has a name, and then under the smallest. */
export function listed({ tanks, groups }: SiteView): Listed[] {
  const preferred = groups.toSorted(
    (one, other) => Number(!one.name) - Number(!other.name) || one.tanks.length - other.tanks.length,
  );
  const homes = new Map(preferred.toReversed().flatMap((group) => group.tanks.map((id) => [id, group])));
  return tanks.map((info) => {
    const { id, name = id, product = '' } = info;
    const group = homes.get(id);
    let keys: string[] | undefined;
    const texts = [name, id, product, group ? nameOfGroup(group) : ''];
    return { info, name, group, keys: () => (keys ??= texts.map(searchKey)) };
  });
}

/** In the order of the site file, and those of no group last. */
export function byGroup(tanks: Shown[], { groups }: SiteView): [Group | undefined, Shown[]][] {
  const place = (group?: Group) => (group ? groups.indexOf(group) : groups.length);
  return [...groupBy(tanks, ({ group }) => group)].sort(([one], [other]) => place(one) - place(other));
}

/** The lower, the more pressing. One that is active outranks one that has returned, and that one which is hidden. */
export const rankOf = (alarm: AlarmView) =>
  (isInView(alarm) ? (alarm.active ? 0 : 10) : 20) - PRIORITIES.indexOf(alarm.priority);

/** An alarm on a part that several tanks share marks only those that are not watched, and a tank's own comes first among equals. */
export function worstByTank({ alarms, tanks }: StateView): Map<string | undefined, AlarmView> {
  const unwatched = new Set(tanks.flatMap(({ id, watched }) => (watched ? [] : id)));
  // A repair takes all of a tank's alarms out of service, and its state says so already.
  const repaired = new Set(tanks.flatMap(({ id, duty }) => (duty?.state === 'repair' ? id : [])));
  const own = alarms
    .filter((alarm) => isInView(alarm) || !repaired.has(alarm.tank ?? ''))
    .map((alarm) => [alarm.tank, alarm] as const);
  const shared = alarms.flatMap((alarm) =>
    (alarm.tanks ?? []).filter((tank) => unwatched.has(tank)).map((tank) => [tank, alarm] as const),
  );
  return new Map([...own, ...shared].sort(([, one], [, other]) => rankOf(one) - rankOf(other)).reverse());
}
