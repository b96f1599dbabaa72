import type { Job, Setting, SettingGroup, Value } from '../drivers/capabilities.ts';

/** The settings that ought to stay as they are, by name. */
export type Snapshot = Record<string, Value>;

export async function readSettings(groups: SettingGroup[], job: Job): Promise<Setting[]> {
  const settings: Setting[] = [];
  for (const [index, group] of groups.entries()) {
    settings.push(...(await job.hold(group.read)));
    job.progress(index + 1, groups.length);
  }
  return settings;
}

export function snapshotOf(settings: Omit<Setting, 'change'>[]): Snapshot {
  return Object.fromEntries(settings.filter(({ volatile }) => !volatile).map(({ name, value }) => [name, value]));
}

/** A setting that only one side has is undefined on the other. */
export function differences(before: Snapshot, after: Snapshot): { name: string; before?: Value; after?: Value }[] {
  const names = new Set([...Object.keys(before), ...Object.keys(after)]);
  return [...names]
    .map((name) => ({ name, before: before[name], after: after[name] }))
    .filter((one) => one.before !== one.after);
}

export const SNAPSHOT_NOTE = 'settings';
