import { messageOf, UsageError } from '../collector/words/errors.ts';

export const EXIT = { failed: 1, badUsage: 2 };

/** Says why a command failed, and returns the status to exit with. */
export function reportFailure(error: unknown): number {
  process.stderr.write(`${error instanceof UsageError ? '' : 'tankwatch: '}${messageOf(error)}\n`);
  return error instanceof UsageError ? EXIT.badUsage : EXIT.failed;
}
