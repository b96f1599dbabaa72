import { messageOf } from '../words/errors.ts';

/** One change to an instrument, of a setting or of a whole table. */
export interface Plan<State> {
  before: State;
  apply(): Promise<void>;
  /** Absent if the device has nothing to read back. */
  readBack?(): Promise<State>;
  isWanted(state: State): boolean;
  isAsBefore(state: State): boolean;
  /** Absent where the old state cannot be had back, as with a clock. */
  restore?(): Promise<void>;
  show(state: State): string;
}

/**
 * Resolves only when the change is confirmed, and otherwise says what state the device is in. What is read back decides,
 * not the reply to the write: one that was lost may still have been carried out.
 */
export async function carryOut<State>(plan: Plan<State>): Promise<void> {
  const refusal = await plan.apply().then(() => undefined, messageOf);
  if (!plan.readBack) {
    if (refusal) throw new Error(`the write failed: ${refusal}`);
    return;
  }
  const { readBack, restore } = plan;
  const look = () =>
    readBack().then(
      (state) => ({ state }),
      (error) => ({ unreadable: messageOf(error) }),
    );
  let found = await look();
  if ('state' in found && plan.isWanted(found.state)) return;
  const isDisturbed = 'state' in found ? !plan.isAsBefore(found.state) : refusal !== undefined;
  if (isDisturbed && restore) {
    // Whether this worked is also for the reading to say.
    await restore().catch(() => {});
    found = await look();
  }
  const failure = `the write failed: ${refusal ?? 'the device did not keep it'}`;
  if ('unreadable' in found) {
    throw new Error(
      `${refusal || isDisturbed ? failure : 'the write was sent'}, and the device cannot be read back, so check it: ${found.unreadable}`,
    );
  }
  throw new Error(
    `${failure}; ${plan.isAsBefore(found.state) ? 'the device is as it was' : `the device now holds ${plan.show(found.state)}`}`,
  );
}
