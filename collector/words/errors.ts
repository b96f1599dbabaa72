import { inEnglish, type Phrase, phrase, verbatim } from './phrase.ts';

/** An error that can be shown in either language. Plain text is for what only the command line and the log show. */
export class Fault extends Error {
  readonly phrase: Phrase;

  constructor(cause: Phrase | string) {
    super(inEnglish(cause));
    this.phrase = typeof cause === 'string' ? verbatim(cause) : cause;
  }
}

/** The command line, the configuration or a request is wrong: exit status 2, or HTTP 400. */
export class UsageError extends Fault {}

/** One field of a form is wrong. If the cause names the field, the name is its first value. */
export class FieldError extends UsageError {
  constructor(
    readonly field: string,
    cause: Phrase,
  ) {
    super(cause);
  }
}

/** The cause of a failure, whatever was thrown. */
export function causeOf(error: unknown): Phrase {
  if (error instanceof Fault) return error.phrase;
  if (error instanceof AggregateError && error.errors.length > 0) return causeOf(error.errors[0]);
  // fetch says only "fetch failed", and keeps the reason in `cause`.
  if (error instanceof TypeError && error.cause) return causeOf(error.cause);
  return phrase('system_error', error instanceof Error ? error.message : String(error));
}

/** The same in English, for the log and the command line. */
export const messageOf = (error: unknown) => inEnglish(causeOf(error));
