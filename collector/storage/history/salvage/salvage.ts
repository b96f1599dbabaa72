import { statfsSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { type Phrase, phrase } from '../../../words/phrase.ts';
import type { HistoryWriter } from '../writer.ts';
import { Restorer } from './restorer.ts';
import { SetAsideFile } from './set-aside-file.ts';

/** Left free for the journals and for new data: this much, or this share of a small disk. */
const RESERVE = { bytes: 256 * 2 ** 20, share: 0.1 };

/** The files that were set aside from one history, and the work of saving their rows, which is done in pieces. */
export class Salvage {
  /** Oldest first. */
  readonly files: SetAsideFile[];
  /** Set while it waits for room on the disk, or its last piece failed. */
  isHeldUp = false;

  private run?: { writer: HistoryWriter; steps: Generator<void> };
  private restorers: Restorer[] = [];

  constructor(private readonly history: string) {
    const numbers = SetAsideFile.numbers(history, 'salvaging');
    this.files = numbers.map((number) => new SetAsideFile(history, number));
  }

  get isPending(): boolean {
    return this.files.length > 0;
  }

  get progress(): Phrase {
    return phrase(this.isHeldUp ? 'history_salvage_waits' : 'history_salvage_running', this.saved);
  }

  /** `fill` gives the new file its contents. */
  add(fill: (file: SetAsideFile) => void): void {
    const used = (['salvaging', 'damaged'] as const).flatMap((state) => SetAsideFile.numbers(this.history, state));
    const file = new SetAsideFile(this.history, Math.max(0, ...used, ...this.files.map(({ number }) => number)) + 1);
    fill(file);
    this.files.push(file);
    this.run = undefined;
  }

  /** Copies deleted files, which is far quicker than saving their rows, if there is room for both. Returns whether more is left. */
  copyUntil(deadline: number): boolean {
    for (const file of this.files) {
      while (file.bytesToCopy > 0 && this.room() > 2 * file.bytesToCopy) {
        file.copyPiece();
        if (performance.now() >= deadline) return true;
      }
    }
    return false;
  }

  /** Returns the outcome, once all is done. */
  restoreUntil(deadline: number, writer: HistoryWriter): Phrase | undefined {
    this.isHeldUp = true;
    if (this.room() <= 0) return undefined;
    const run = this.run?.writer === writer ? this.run : { writer, steps: this.steps(writer) };
    // A generator that has thrown cannot go on.
    this.run = undefined;
    while (!run.steps.next().done) {
      if (performance.now() < deadline) continue;
      this.run = run;
      this.isHeldUp = false;
      return undefined;
    }
    return this.finish();
  }

  close(): void {
    for (const file of this.files) file.close();
  }

  private get saved(): number {
    return this.restorers.reduce((sum, { saved }) => sum + saved, 0);
  }

  /** A later file may hold part of an earlier one's rows. Its events then go behind, and its samples add to the roll-ups. */
  private *steps(writer: HistoryWriter): Generator<void> {
    this.restorers = this.files.map((file) => new Restorer(file, writer));
    for (const restorer of this.restorers.toReversed()) yield* restorer.restoreEvents();
    for (const restorer of this.restorers) yield* restorer.restoreSamples();
  }

  private finish(): Phrase {
    const { saved, restorers } = this;
    const names = this.files.map(({ finalPath }) => basename(finalPath));
    for (const restorer of restorers) {
      restorer.forgetProgress();
      restorer.source.markSalvaged();
      this.files.shift();
    }
    this.restorers = [];
    this.isHeldUp = false;
    return phrase(
      'history_salvaged',
      saved,
      names,
      restorers.some(({ hasLosses }) => hasLosses),
    );
  }

  private room(): number {
    const { bavail, blocks, bsize } = statfsSync(dirname(this.history));
    return bavail * bsize - Math.min(RESERVE.bytes, RESERVE.share * blocks * bsize);
  }
}
