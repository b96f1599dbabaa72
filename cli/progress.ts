/** Shows on standard error how far some work has come: on one line of a terminal, and by tenths in a log. */
export class Progress {
  private shown = -1;

  constructor(private readonly title?: string) {}

  readonly show = (done: number, total: number): void => {
    const { stderr } = process;
    const step = stderr.isTTY ? 1 : 10;
    const percent = step * Math.floor((100 * Math.max(0, done)) / total / step);
    if (!this.title || percent === this.shown) return;
    this.shown = percent;
    stderr.write(`${this.title}: ${percent} %${stderr.isTTY ? '\x1b[K\r' : '\n'}`);
  };

  /** Clears a terminal's line for other text. */
  clear(): void {
    if (process.stderr.isTTY && this.shown >= 0) process.stderr.write('\x1b[K');
  }
}
