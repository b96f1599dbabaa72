/** A request that will not be served. The message is the reply's whole body. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly headers: Record<string, string> = {},
  ) {
    super(message);
  }
}

/** Returns a function that runs work, but refuses it while `most` pieces are running already. */
export function atMost(most: number, what: string) {
  let running = 0;
  return async <Result>(work: () => Promise<Result>): Promise<Result> => {
    if (running >= most) throw new Refusal(429, `At most ${most} ${what} run at once.`, { 'retry-after': '1' });
    running += 1;
    try {
      return await work();
    } finally {
      running -= 1;
    }
  };
}
