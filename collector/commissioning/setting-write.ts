import type { Change, Job, Setting, SettingGroup, Value } from '../drivers/capabilities.ts';
import { suggest } from '../input/suggest.ts';
import { LineFault } from '../line/faults.ts';
import { UsageError } from '../words/errors.ts';
import type { Plan } from './guarded-write.ts';
import { readSettings } from './settings.ts';

/** Returns the place of the group that holds a setting. */
export async function locateSetting(groups: SettingGroup[], name: string, job: Job): Promise<number> {
  const likely = groups
    .filter(({ prefix }) => name.startsWith(prefix))
    .sort((one, other) => other.prefix.length - one.prefix.length);
  for (const group of likely) {
    if ((await job.hold(group.read)).some((setting) => setting.name === name)) return groups.indexOf(group);
  }
  const names = (await readSettings(groups, job)).map((setting) => setting.name);
  throw new UsageError(`there is no setting "${name}"${suggest(name, names)}`);
}

/** The group that holds the setting, as it is reached at any address. */
export type GroupAt = (address?: number) => SettingGroup | undefined;

/** Checks the value, and writes nothing. The plan must be carried out in the same hold of the line. */
export async function planSetting(
  groupAt: GroupAt,
  name: string,
  text: string,
): Promise<Plan<Value> & { setting: Setting; change: Change }> {
  const read = async (address?: number) => {
    const setting = (await groupAt(address)?.read())?.find((one) => one.name === name);
    if (!setting) throw new Error(`${name} is no longer there`);
    return setting;
  };
  const setting = await read();
  const change = checked(setting, text);
  const isWanted = change.isConfirmedBy ?? ((value: Value) => value === change.value);
  const movesTo = change.value === setting.value ? undefined : change.movesTo;
  if (movesTo !== undefined && (await read(movesTo).then(() => true, answers))) {
    throw new UsageError(`${name}: another device already answers at address ${movesTo}`);
  }
  // A meter with two ports stays where it is when the other port's address is changed.
  const readBack = async () => (await (movesTo === undefined ? read() : read(movesTo).catch(() => read()))).value;
  return {
    setting,
    change,
    before: setting.value,
    apply: change.apply,
    readBack: change.writeOnly ? undefined : readBack,
    isWanted,
    isAsBefore: (value) => value === setting.value,
    restore: setting.volatile ? undefined : async () => checked(setting, String(setting.value)).apply(),
    show: String,
  };
}

const answers = (error: unknown) => !(error instanceof LineFault && error.kind === 'silent');

function checked(setting: Setting, text: string): Change {
  if (!setting.change) throw new UsageError(`${setting.name} can only be read`);
  try {
    return setting.change(text);
  } catch (error) {
    throw error instanceof UsageError ? new UsageError(`${setting.name}: ${error.message}`) : error;
  }
}
