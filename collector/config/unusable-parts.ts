/** Marks the parts of a configuration that hold a stand-in. */
import type { AlarmConfig } from '../alarms/settings.ts';
import type { MayBeUnusable } from '../input/unusable.ts';
import type { TankConfig } from '../tanks/settings.ts';
import { phrase } from '../words/phrase.ts';
import type { Path } from './problems.ts';
import type { Config } from './schema.ts';
import { isHarmless, partAround } from './stand-ins.ts';
import type { UnsetVariable } from './yaml-source.ts';

const LEVEL_LIMITS = ['HH', 'H', 'L', 'LL'];

/**
 * Changes `config`, which is `written` with its limits filled in. Returns the variables that each part lacks, by a name
 * that an edit elsewhere in the file leaves as it is.
 */
export function markUnusable(config: Config, written: Config, unset: UnsetVariable[]): Map<string, UnsetVariable[]> {
  const lacks = new Map<string, UnsetVariable[]>();
  const mark = (part: MayBeUnusable, name: string, variables: UnsetVariable[]) => {
    if (variables.length === 0) return;
    const all = [...(lacks.get(name) ?? []), ...variables];
    lacks.set(name, all);
    part.unusable = phrase('site_variables_unset', [...new Set(all.map((variable) => variable.name))]);
  };

  for (const variable of unset) {
    const path = partAround(variable.path) ?? [];
    if (path.includes('limits')) continue;
    mark(isHarmless(path) ? {} : (valueAt(config, path) as MayBeUnusable), nameOf(config, path), [variable]);
  }

  if (!unset.some(({ path }) => path.includes('limits'))) return lacks;
  for (const [index, tank] of config.tanks.entries()) {
    const lackedBy = (...key: string[]) => unsetInLimit(written, index, key, unset);
    for (const alarm of config.alarms.filter((one) => one.tank === tank.id)) {
      mark(
        alarm,
        `alarms/${alarm.id}`,
        keysBehind(alarm).flatMap((key) => lackedBy(...key)),
      );
      if (!alarm.limit || lackedBy(alarm.limit).length === 0) continue;
      // Otherwise the stand-in would be drawn on the tank, and the time left to it worked out.
      Object.assign(alarm, { above: undefined, below: undefined });
      tank.limits = { ...tank.limits, [alarm.limit]: undefined };
    }
  }
  return lacks;
}

/** The keys under a tank's `limits` on which one of its alarms rests. */
function keysBehind({ limit, quantity }: AlarmConfig): string[][] {
  const own = limit ? [[limit], ['priorities', limit], ['delay'], ['offDelay']] : [];
  return [
    ...own,
    ...(LEVEL_LIMITS.includes(limit ?? '') ? [['deadband']] : []),
    ...(quantity === 'time_to_hh' ? [['HH']] : []),
  ];
}

/** A tank's own limit overrides its groups', and a later group's an earlier one's. */
function unsetInLimit(written: Config, index: number, key: string[], unset: UnsetVariable[]): UnsetVariable[] {
  const { id } = written.tanks[index] as TankConfig;
  const groups = written.groups.flatMap(({ tanks }, group) => (tanks.includes(id) ? [['groups', group]] : []));
  const inForce = [...groups, ['tanks', index]]
    .map((owner) => [...owner, 'limits', ...key])
    .map((path) => ({ path, variables: unset.filter((variable) => variable.path.join() === path.join()) }))
    .findLast(({ path, variables }) => variables.length > 0 || valueAt(written, path) !== undefined);
  return inForce?.variables ?? [];
}

const valueAt = (data: unknown, path: Path) =>
  path.reduce((parent: unknown, step) => (parent as Record<PropertyKey, unknown> | undefined)?.[step], data);

/** Such as `tanks/T1/table`. */
const nameOf = (config: Config, path: Path) =>
  path
    .map((step, depth) => (typeof step === 'number' ? valueAt(config, [...path.slice(0, depth + 1), 'id']) : step))
    .join('/');
