import { type Entry, entriesIn } from '../../collector/ledger/entries.ts';
import { Incident } from '../../collector/records/incident.ts';
import { failing, SOUND, type Standing, UNKNOWN, worstOf } from '../../collector/records/standing.ts';
import { smallFiles } from '../../collector/storage/small-files.ts';
import type { Clock } from '../../collector/time/clock.ts';
import { causeOf } from '../../collector/words/errors.ts';
import { phrase, verbatim } from '../../collector/words/phrase.ts';

/** Brings what operators enter, from whichever process, to the watch. While the file cannot be read, the last entries stay in force. */
export class EnteredFeed {
  private readonly loss: Incident;
  private reading: Standing = UNKNOWN;
  private version?: string | null = null;
  private running?: Promise<void>;

  /** `enter` returns the known entries that are missing from those that it is given. */
  constructor(
    private readonly file: string,
    private readonly enter: (all: Entry[]) => Entry[],
    clock: Pick<Clock, 'now'>,
  ) {
    this.loss = new Incident(clock);
  }

  get standing(): Standing {
    return worstOf([this.reading, this.loss.standing]);
  }

  refresh(): Promise<void> {
    this.running ??= this.readIfChanged()
      .then(
        () => SOUND,
        (error) => failing(phrase('about', verbatim(this.file), causeOf(error))),
      )
      .then((standing) => {
        this.reading = standing;
        this.running = undefined;
      });
    return this.running;
  }

  private async readIfChanged(): Promise<void> {
    const version = await smallFiles.call('version', this.file);
    if (version === this.version) return;
    const missing = this.enter(entriesIn((await smallFiles.call('read', this.file)) ?? ''));
    for (const entered of missing) await smallFiles.call('appendEntered', this.file, entered);
    if (missing.length > 0) this.loss.report(phrase('entered_file_lost', this.file, missing.length));
    this.version = version;
  }
}
