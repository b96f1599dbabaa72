import type { Change, Job, Setting, SettingGroup, Value } from '../drivers/capabilities.ts';
import { missingParts } from '../drivers/setting-parts.ts';
import { suggest } from '../input/suggest.ts';
import { LineFault } from '../line/faults.ts';
import type { Clock } from '../time/clock.ts';
import { UsageError } from '../words/errors.ts';
import type { Plan } from './guarded-write.ts';
import { readSettings, type Snapshot } from './settings.ts';
import { inUnit } from './typed-unit.ts';

/** Returns the place of the group that holds a setting. */
export async function locateSetting(groups: SettingGroup[], name: string, job: Job): Promise<number> {
  const likely = groups
    .filter(({ prefix }) => name.startsWith(prefix))
    .sort((one, other) => other.prefix.length - one.prefix.length);
  for (const group of likely) {
    if ((await job.hold(group.read)).some((setting) => setting.name === name)) return groups.indexOf(group);
  }
  const settings = await readSettings(groups, job);
  const missing = missingParts(settings);
  if (missing) throw new Error(`"${name}" was not found, but ${missing}`);
  const names = settings.map((setting) => setting.name);
  throw new UsageError(`there is no setting "${name}"${suggest(name, names)}`);
}

/** Where a setting's device is, and the means to reach it. */
export interface Reach {
  address: number;
  /** The group that holds the setting, as it is reached at any address. */
  groupAt(address: number): SettingGroup | undefined;
  /** The device that the configuration has at an address. */
  ownerOf(address: number): string | undefined;
  /** The caller can cancel the checks, but not a write that has begun, nor its reading back. */
  checking: Job;
  writing: Job;
  clock: Clock;
}

/** Checks the value, and writes nothing. `snapshot` is what the change does to the settings that are watched. */
export async function planSetting(
  { name, text }: { name: string; text: string },
  reach: Reach,
): Promise<Plan<Value> & { snapshot: Snapshot }> {
  const { address, checking, writing, clock } = reach;
  const read = async (at: number, job: Job) => {
    const setting = (await job.hold(async () => reach.groupAt(at)?.read()))?.find((one) => one.name === name);
    if (!setting) throw new Error(`${name} is no longer there`);
    return setting;
  };
  const setting = await read(address, checking);
  const { change, consequences } = await checked(setting, text, checking);
  const { undo, isConfirmedBy, isAsBefore } = change;
  const movesTo = change.value === setting.value || change.movesTo === address ? undefined : change.movesTo;
  if (movesTo !== undefined) {
    const owner = reach.ownerOf(movesTo);
    if (owner) throw new UsageError(`address ${movesTo} belongs to ${owner}`);
    if (await isAnswered(() => checking.hold(async () => reach.groupAt(movesTo)?.read())))
      throw new UsageError(`${name}: another device already answers at address ${movesTo}`);
    consequences.push('the address in the configuration must then be changed too');
  }
  if (change.value === setting.value) consequences.push('the device has this value already');

  // A meter with two ports stays where it is when the other port's address is changed.
  const [likely, other] =
    movesTo === undefined ? [address] : change.movesAfterPowerCycle ? [address, movesTo] : [movesTo, address];
  const readBack = () =>
    read(likely, writing).catch((error) => (other === undefined ? Promise.reject(error) : read(other, writing)));
  const show = (value: Value) => (setting.unit ? `${value} ${setting.unit}` : String(value));
  let appliedAt = 0;
  return {
    change: `${name}${change.writeOnly ? '' : ` from ${setting.value}`} to ${show(change.value)}`,
    details: consequences,
    snapshot: setting.volatile ? {} : { [name]: change.value },
    isSlow: change.isSlow,
    apply: () =>
      writing.hold(() => {
        appliedAt = clock.now();
        return change.apply();
      }),
    readBack: change.writeOnly ? undefined : async () => (await readBack()).value,
    isFrozen: async () => change.isFrozen?.(writing),
    isWanted: (value) => isConfirmedBy?.(value, clock.now() - appliedAt) ?? value === change.value,
    isAsBefore: isAsBefore ?? ((value) => value === setting.value),
    restore: undo && (() => writing.hold(undo)),
    show,
  };
}

/** One silence may be a lost frame, and two devices at one address can be told apart by nothing. */
const SILENCES_OF_A_FREE_ADDRESS = 3;

async function isAnswered(ask: () => Promise<unknown>): Promise<boolean> {
  for (let silences = 0; silences < SILENCES_OF_A_FREE_ADDRESS; silences++) {
    const kind = await ask().then(
      () => undefined,
      (error) => (error instanceof LineFault && error.kind !== 'link' ? error.kind : Promise.reject(error)),
    );
    if (kind !== 'silent') return true;
  }
  return false;
}

async function checked(setting: Setting, text: string, job: Job): Promise<{ change: Change; consequences: string[] }> {
  if (!setting.change) throw new UsageError(`${setting.name} can only be read`);
  try {
    const change = setting.change(inUnit(text, setting.unit));
    return { change, consequences: [...(change.consequences ?? []), ...((await change.review?.(job)) ?? [])] };
  } catch (error) {
    throw error instanceof UsageError ? new UsageError(`${setting.name}: ${error.message}`) : error;
  }
}
