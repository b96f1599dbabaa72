import { logLine } from './log.ts';

const MOST_CHARACTERS = 2 ** 20;
const WRITTEN_AT_ONCE = 2 ** 13;
const RETRY_AFTER = 1000;

const linesIn = (text: string) => text.split('\n').length - 1;

/** Holds text, in order, for a reader that may be slow or gone. What does not fit is dropped, counted and owned up to. */
export class OutputQueue {
  droppedLines = 0;
  /** Goes up with every write that ends. */
  writes = 0;
  isWriting = false;

  private readonly waiting: string[] = [];
  private characters = 0;
  /** Dropped since the reader was last told. */
  private untold = 0;
  private isFull = false;
  private isMidLine = false;
  private readonly retry = setTimeout(() => void this.drain(), RETRY_AFTER).unref();

  /** `write` resolves with the end of the text that could not be written. */
  constructor(private readonly write: (text: string) => Promise<string>) {}

  add(text: string): void {
    // Once full it takes nothing until it has drained, so that there is one gap, and the notice stands in it.
    this.isFull ||= this.characters > MOST_CHARACTERS;
    if (this.isFull) {
      this.drop(text);
    } else {
      this.waiting.push(text);
      this.characters += text.length;
    }
    void this.drain();
  }

  private async drain(): Promise<void> {
    if (this.isWriting) return;
    this.isWriting = true;
    while (this.waiting.length > 0 || this.untold > 0) {
      const isNoticeDue = this.untold > 0 && (!this.isFull || this.waiting.length === 0);
      if (isNoticeDue && !(await this.tellOfGap())) break;
      if (this.waiting.length > 0) this.drop(await this.send(this.take()));
    }
    this.isWriting = false;
  }

  /** While the notice itself cannot be written, nothing else can. */
  private async tellOfGap(): Promise<boolean> {
    const count = this.untold;
    this.isFull = false;
    const notice = logLine('warn', 'log', `lines dropped while they could not be written: ${count}`);
    if ((await this.send(this.isMidLine ? `\n${notice}` : notice)) === '') {
      this.untold -= count;
      return true;
    }
    while (this.waiting.length > 0) this.drop(this.take());
    this.retry.refresh();
    return false;
  }

  private take(): string {
    let [count, length] = [0, 0];
    while (count < this.waiting.length && length < WRITTEN_AT_ONCE) length += this.waiting[count++]?.length ?? 0;
    this.characters -= length;
    return this.waiting.splice(0, count).join('');
  }

  private async send(text: string): Promise<string> {
    const rest = await this.write(text).catch(() => text);
    if (rest.length < text.length) this.isMidLine = text[text.length - rest.length - 1] !== '\n';
    this.writes += 1;
    return rest;
  }

  private drop(text: string): void {
    this.droppedLines += linesIn(text);
    this.untold += linesIn(text);
  }
}
