import { IANAZone } from 'luxon';
import { findById } from '../collector/input/suggest.ts';
import {
  type FileContext,
  type FileOptions,
  type ReadingFile,
  readReadingFile,
} from '../collector/past/files/reading-file.ts';
import { printable } from '../collector/platform/log.ts';
import { UsageError } from '../collector/words/errors.ts';
import { counted } from './output.ts';
import { Progress } from './progress.ts';

const MOST_NAMED = 1000;
const MOST_NOTES = 20;

/** A file of readings that a command was given. Its bad rows are named on standard error as they are met. */
export class GivenFile {
  readonly contents: ReadingFile;

  private badRows = 0;

  constructor(
    private readonly name: string,
    options: FileOptions,
    context: Pick<FileContext, 'farm' | 'latest'>,
  ) {
    const { timezone, tank } = options;
    if (timezone !== undefined && !IANAZone.isValidZone(timezone))
      throw new UsageError(`--timezone: expected a zone such as Europe/Moscow or UTC, found "${timezone}"`);
    if (tank !== undefined) findById(context.farm.tanks, tank, 'tank');
    const progress = new Progress('Reading');
    const say = (text: string) => {
      progress.clear();
      process.stderr.write(`${printable(text)}\n`);
    };
    const complain = (line: number, cause: string) => ++this.badRows <= MOST_NAMED && say(`${name}:${line}: ${cause}`);
    this.contents = readReadingFile(name, options, { ...context, complain, progress: progress.show });
    progress.clear();
    const { notes, series } = this.contents;
    for (const note of notes.slice(0, MOST_NOTES)) say(`note: ${note}`);
    if (notes.length > MOST_NOTES) say(`note: and ${counted(notes.length - MOST_NOTES, 'more device')}`);
    if (series.length === 0) throw new UsageError(`${name}: it holds no reading that can be used`);
  }

  /** To be called when the good rows have been used. */
  failIfAnyBad(): void {
    if (this.badRows === 0) return;
    const unnamed = this.badRows > MOST_NAMED ? `, of which the first ${MOST_NAMED} are named` : '';
    throw new Error(`${this.name}: left out ${counted(this.badRows, 'bad row')}${unnamed}; the rest was used`);
  }
}
