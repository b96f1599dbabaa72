import type { LimitedWork } from '../collector/words/catalogue/refusals.ts';
import { Fault } from '../collector/words/errors.ts';
import { type Phrase, phrase } from '../collector/words/phrase.ts';

/** Holds the code of a refusal, whose body stays plain text. */
export const CODE_HEADER = 'tankwatch-code';

/** A request that will not be served. The cause is the reply's whole body. */
export class Refusal extends Fault {
  constructor(
    readonly status: number,
    cause: Phrase,
    readonly headers: Record<string, string> = {},
  ) {
    super(cause);
  }
}

/** Returns a function that runs work, but refuses it while `most` pieces are running already. */
export function atMost(most: number, what: LimitedWork) {
  let running = 0;
  return async <Result>(work: () => Promise<Result>): Promise<Result> => {
    if (running >= most) throw new Refusal(429, phrase('request_too_many', most, what), { 'retry-after': '1' });
    running += 1;
    try {
      return await work();
    } finally {
      running -= 1;
    }
  };
}
