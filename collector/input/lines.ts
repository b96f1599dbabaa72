/** A file's lines with their numbers, of which the next few can be looked at before they are taken. */
export class Lines {
  /** Of the one that was taken last, from 1. */
  number = 0;

  private readonly ahead: string[] = [];

  constructor(private readonly source: Iterator<string>) {}

  take(): string | undefined {
    this.number += 1;
    return this.ahead.length > 0 ? this.ahead.shift() : this.read();
  }

  skip(count: number): void {
    this.number += this.ahead.splice(0, count).length;
  }

  peek(count: number): string[] {
    while (this.ahead.length < count) {
      const line = this.read();
      if (line === undefined) break;
      this.ahead.push(line);
    }
    return this.ahead.slice(0, count);
  }

  /** Files that were joined keep their byte-order marks. */
  private read(): string | undefined {
    const line: string | undefined = this.source.next().value;
    return line?.startsWith('\ufeff') ? line.slice(1) : line;
  }
}
