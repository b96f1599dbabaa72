/** The cause of a failure in words, whatever was thrown. */
export function causeOf(error: unknown): string {
  if (error instanceof AggregateError && error.errors.length > 0) return causeOf(error.errors[0]);
  if (!(error instanceof Error)) return String(error);
  // fetch says only "fetch failed", and keeps the reason in `cause`.
  return error instanceof TypeError && error.cause ? causeOf(error.cause) : error.message;
}

/** The command line or the configuration is wrong: exit status 2. */
export class UsageError extends Error {}
