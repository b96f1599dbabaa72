import { isException } from '../line/faults.ts';
import { ACKNOWLEDGE } from '../line/modbus-protocol.ts';
import type { Clock } from '../time/clock.ts';
import { messageOf } from '../words/errors.ts';

/** One change to an instrument, of a setting or of a whole table. */
export interface Plan<State> {
  /** Such as "gravity from 9.81 to 9.815 m/s2". */
  change: string;
  /** The consequences, and then any particulars. */
  details: string[];
  /** What the device shows straight after the write proves nothing. */
  isSlow?: boolean;
  apply(): Promise<void>;
  /** Absent if the device has nothing to read back. */
  readBack?(): Promise<State>;
  /** Whether the device is answering with old contents. */
  isFrozen(): Promise<boolean | undefined>;
  isWanted(state: State): boolean;
  isAsBefore(state: State): boolean;
  /** Absent where the old state cannot be had back, as with a clock. */
  restore?(): Promise<void>;
  /** Called once the device is proved to hold the one or the other. */
  conclude?(held: 'new' | 'old'): Promise<void>;
  show(state: State): string;
}

export interface Failure {
  message: string;
  /** True only if that is proved. */
  isAsBefore: boolean;
}

type Finding = { held: 'new' | 'old' | 'other' | 'either'; shown: string } | { held: 'unknown'; why: string };

/** The longest that any of the manuals gives a write is two seconds (GAMMA-8MA, section 6.3.8). */
const LANDS_WITHIN = 2500;
const MOST_LOOKS = 4;
const LOOKS_APART = 1000;

/**
 * Resolves with nothing only when the change is confirmed, and otherwise says what state the device is in. What is read
 * back decides, not the reply to the write: one that was lost may still have been carried out, or be about to be.
 */
export async function carryOut<State>(plan: Plan<State>, clock: Clock): Promise<Failure | undefined> {
  const refusal = await attempt(plan.apply);
  const { readBack, restore } = plan;
  if (!readBack) return refusal && unprovable(refusal.error);

  const judge = (state: State): Finding => {
    const [isNew, isOld] = [plan.isWanted(state), plan.isAsBefore(state)];
    // A clock that was nearly right reads the same whether or not it was set, and then only the reply can tell.
    const held = isNew ? (isOld && refusal ? 'either' : 'new') : isOld ? 'old' : 'other';
    return { held, shown: plan.show(state) };
  };
  const look = async (left = MOST_LOOKS): Promise<Finding> => {
    try {
      return judge(await readBack());
    } catch (error) {
      if (left === 1) return { held: 'unknown', why: messageOf(error) };
      await clock.sleepUntil(clock.now() + LOOKS_APART);
      return look(left - 1);
    }
  };
  // A device takes requests in order, so the wait counts from the first answer that it gives after the write.
  const settled = async (isAnswered: boolean): Promise<Finding> => {
    if (!(isAnswered && plan.isSlow)) {
      const first = await look();
      if (first.held === 'unknown' || (first.held === 'new' && !plan.isSlow)) return first;
    }
    await clock.sleepUntil(clock.now() + LANDS_WITHIN);
    return look();
  };

  let found = await settled(!refusal);
  const isDisturbed = found.held === 'other' || (found.held === 'unknown' && refusal !== undefined);
  // Whether this worked is also for the reading to say.
  if (isDisturbed && restore) found = await settled(!(await attempt(restore)));
  if (found.held === 'old' && (await plan.isFrozen()))
    found = { held: 'unknown', why: 'it answers, but updates nothing, and may yet carry out the write' };
  if (found.held !== 'unknown' && found.held !== 'other') await plan.conclude?.(found.held === 'old' ? 'old' : 'new');
  if (found.held === 'new') return undefined;
  return { message: verdict(found, refusal && messageOf(refusal.error)), isAsBefore: found.held === 'old' };
}

function verdict(found: Finding, refusal?: string): string {
  const cause = refusal ?? 'the device did not keep it';
  if (found.held === 'unknown') {
    const write = refusal ? `the write was not confirmed: ${refusal}` : 'the write was sent';
    return `${write}, and the device cannot be read back, so check it: ${found.why}`;
  }
  if (found.held === 'either') return `the write was not confirmed: ${cause}; the device now holds ${found.shown}`;
  return `the write failed: ${cause}; ${found.held === 'old' ? 'the device is as it was' : `the device now holds ${found.shown}`}`;
}

/** With nothing to read back, only the device's own refusal shows that nothing was done. */
function unprovable(error: unknown): Failure {
  const isRefused = isException(error) && error.exception !== ACKNOWLEDGE;
  const message = isRefused
    ? `the write failed: ${messageOf(error)}`
    : `the write was not confirmed: ${messageOf(error)}; it may have been carried out, so check the device`;
  return { message, isAsBefore: isRefused };
}

const attempt = (write: () => Promise<void>) =>
  write().then(
    () => undefined,
    (error: unknown) => ({ error }),
  );

const latestWork = new WeakMap<object, Promise<unknown>>();

/** A write lets polls onto the line while it waits, but no other write to its device, which it would take for its own. */
export function withoutOtherWrites<T>(device: object, work: () => Promise<T>): Promise<T> {
  const running = (latestWork.get(device) ?? Promise.resolve()).then(work, work);
  latestWork.set(device, running);
  return running;
}
