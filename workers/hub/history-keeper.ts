import { causeOf } from '../../collector/errors.ts';
import { failing, SOUND, type Standing, UNKNOWN } from '../../collector/standing.ts';
import { HistoryWriter } from '../../collector/storage/history/writer.ts';
import { NewerStoreError } from '../../collector/storage/migrate.ts';

export const HISTORY_READER = 'history';
/** A failure stands this long after the last of them: on a nearly full disk, small writes succeed between large ones that fail. */
const FAILURE_LASTS = 6000;

/** The hub's use of the history. While that cannot be opened or written, the journals keep its data. */
export class HistoryKeeper {
  private writer?: HistoryWriter;
  private failure?: { cause: string; at: number };
  private hasWritten = false;

  /** Throws only if the file is of a newer format. */
  constructor(private readonly file: string) {
    try {
      this.writer = new HistoryWriter(file);
    } catch (error) {
      if (error instanceof NewerStoreError) throw error;
    }
  }

  get standing(): Standing {
    if (this.failure && performance.now() - this.failure.at < FAILURE_LASTS) return failing(this.failure.cause);
    return this.hasWritten ? SOUND : UNKNOWN;
  }

  write(action: (writer: HistoryWriter) => void): void {
    try {
      this.writer ??= new HistoryWriter(this.file);
      action(this.writer);
      this.hasWritten = true;
    } catch (error) {
      this.failure = { cause: `${this.file}: ${causeOf(error)}`, at: performance.now() };
      this.hasWritten = false;
      throw error;
    }
  }

  close(): void {
    this.writer?.close();
  }
}
