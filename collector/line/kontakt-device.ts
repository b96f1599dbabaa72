import { phrase } from '../words/phrase.ts';
import { LineFault } from './faults.ts';
import { withCrc } from './frame.ts';
import { COMMAND } from './kontakt-protocol.ts';
import type { Line } from './line.ts';

export interface Kontakt {
  readonly address: number;
  /** Returns the reply's data, which must be of one of `sizes` if any are given. Throws a `LineFault`. */
  ask(command: number, data: Iterable<number>, ...sizes: number[]): Promise<Buffer>;
}

/** One address on a Kontakt-1 line. */
export class KontaktDevice implements Kontakt {
  constructor(
    private readonly line: Pick<Line, 'exchange'>,
    readonly address: number,
  ) {}

  async ask(command: number, data: Iterable<number>, ...sizes: number[]): Promise<Buffer> {
    // The attributes, the tank number and all values: harmless, and each under a command of its own.
    const fences = [
      this.frame(COMMAND.attributes, []),
      this.frame(COMMAND.read, [0, 3, 2]),
      this.frame(COMMAND.readAll, []),
    ] as const;
    const reply = (await this.line.exchange(this.frame(command, [...data]), { fences })).subarray(3, -2);
    if (sizes.length === 0 || sizes.includes(reply.length)) return reply;
    throw new LineFault('refused', phrase('reply_wrong_size', command, reply.length, sizes));
  }

  private frame(command: number, data: number[]): Buffer {
    return withCrc(Buffer.from([this.address, command, data.length + 1, ...data]));
  }
}
