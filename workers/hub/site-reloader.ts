import { isDeepStrictEqual } from 'node:util';
import { mailboxesNote } from '../../collector/config/mailboxes.ts';
import { savedForm } from '../../collector/config/saved-site.ts';
import {
  problemsOf,
  refuseLacks,
  type SiteInputs,
  type SiteSetup,
  setupFrom,
} from '../../collector/config/site-setup.ts';
import type { StartingSite } from '../../collector/config/starting-site.ts';
import { findById } from '../../collector/input/suggest.ts';
import { FaultLog, type Log } from '../../collector/platform/log.ts';
import { builtFile } from '../../collector/platform/manifest.ts';
import { oneAtATime } from '../../collector/platform/one-at-a-time.ts';
import { Thread } from '../../collector/platform/thread.ts';
import { failing, SOUND, type Standing } from '../../collector/records/standing.ts';
import { dataFolder } from '../../collector/storage/data-folder.ts';
import { smallFiles } from '../../collector/storage/small-files.ts';
import { systemClock, waitAtMost } from '../../collector/time/system-clock.ts';
import { messageOf, UsageError } from '../../collector/words/errors.ts';
import { phrase } from '../../collector/words/phrase.ts';
import type { SiteThread } from './site-thread.ts';

const THREAD = builtFile('workers/hub/site-thread.js');
const LOAD_TIMEOUT = 60_000;
const SAVE_PATIENCE = 2000;

export interface ReloadOutcome {
  warnings: string[];
  /** What was lacking before, and still is. */
  lacks: string[];
  started: string[];
}

export interface SiteReloaderOptions {
  /** The bus whose frames are logged, whatever the file says. */
  trace?: string;
  log: Log;
}

/** Puts a setup in force, and resolves with the buses that it started. If it rejects, nothing has changed. */
export type Adopt = (setup: SiteSetup) => Promise<string[]>;

/** The details quote the file, so they stay in the log and out of messages and replies. */
const standingWith = (problems?: string[]) =>
  problems ? failing(phrase('site_problems_in_log', problems.length)) : SOUND;

/** Knows which site file is in force: reloads it, takes up the files that it lacked, and keeps a copy to fall back on. */
export class SiteReloader {
  setup: SiteSetup;
  readonly standings: Record<'reload' | 'fallback', Standing>;

  private inputs: SiteInputs;
  /** `inputs` with the files that have since returned, until they are in force. */
  private returned?: SiteInputs;
  private saved?: SiteInputs['source'];
  private readonly reader = new Thread<SiteThread>(THREAD);
  private readonly inTurn = oneAtATime();
  private readonly faults: FaultLog;

  constructor(
    { inputs, problems }: StartingSite,
    private readonly options: SiteReloaderOptions,
  ) {
    const { log } = options;
    this.faults = new FaultLog(log, systemClock);
    this.inputs = this.prepared(inputs);
    this.setup = setupFrom(inputs);
    this.standings = { reload: SOUND, fallback: standingWith(problems) };
    for (const problem of problems ?? []) log.error(`not used: ${problem}`);
    if (problems) log.warn(`running the last site file that worked, ${dataFolder.savedSite(inputs.config.dataDir)}`);
    for (const problem of problemsOf(this.setup.lacks)) log.warn(`starting without it: ${problem}`);
  }

  get file(): string {
    return this.inputs.source.file;
  }

  /** Rejects with a `UsageError` if the file is refused. Nothing has then changed, and an alarm says so. */
  reload(adopt: Adopt): Promise<ReloadOutcome> {
    return this.inTurn(async () => {
      const started = await this.load(adopt).catch((error) => this.refuse(error));
      Object.assign(this.standings, { reload: SOUND, fallback: SOUND });
      await waitAtMost(SAVE_PATIENCE, this.save());
      this.options.log.info(`reloaded; buses started: ${started.join(', ') || 'none'}`);
      return { warnings: this.inputs.warnings, lacks: problemsOf(this.setup.lacks), started };
    });
  }

  /** Reads only the files that were lacking, so that no other edit comes into force unasked. */
  async takeUpReturnedFiles(adopt: Adopt): Promise<void> {
    const { inputs } = this;
    const known = this.returned ?? inputs;
    const parts = [...known.files].flatMap(([part, { fault }]) => (fault ? part : []));
    const found = parts.length > 0 ? await this.reader.call('lookAgain', known.config, parts) : [];
    await this.inTurn(async () => {
      if (this.inputs !== inputs) return;
      if (found.some(([part, now]) => !isDeepStrictEqual(now, known.files.get(part))))
        this.returned = { ...known, files: new Map([...known.files, ...found]) };
      if (!this.returned) return;
      await this.putInForce(this.returned, adopt);
      for (const [part, { problem }] of this.inputs.files) {
        if (problem === inputs.files.get(part)?.problem) continue;
        if (problem) this.options.log.warn(`still without it: ${problem}`);
        else this.options.log.info(`taken up: ${part}`);
      }
    });
  }

  /** Does nothing if the file in force has been saved. */
  async save(): Promise<void> {
    const { source, config } = this.inputs;
    if (this.saved === source) return;
    try {
      const mailboxes = mailboxesNote(config, source.text);
      await Promise.all([
        smallFiles.call(
          'replaceFile',
          dataFolder.savedSite(config.dataDir),
          savedForm(source, config.dataDir),
          'private',
        ),
        mailboxes && smallFiles.call('replaceFile', dataFolder.mailboxes(config.dataDir), mailboxes, 'private'),
      ]);
      this.saved = source;
      this.faults.recovered('saving the site file');
    } catch (error) {
      this.faults.failed('saving the site file', messageOf(error));
    }
  }

  private async load(adopt: Adopt): Promise<string[]> {
    // A thread of its own, so that a file that never answers bars no later reload.
    const inputs = await waitAtMost(LOAD_TIMEOUT, new Thread<SiteThread>(THREAD).call('load', this.file));
    if (!inputs) throw new Error(`${this.file}, or a file that it names, is taking too long to read`);
    refuseLacks(setupFrom(this.prepared(inputs)), this.setup.lacks);
    return this.putInForce(inputs, adopt);
  }

  private async putInForce(inputs: SiteInputs, adopt: Adopt): Promise<string[]> {
    const setup = setupFrom(inputs);
    const started = await adopt(setup);
    [this.inputs, this.setup, this.returned] = [inputs, setup, undefined];
    return started;
  }

  private refuse(error: unknown): never {
    const problems = messageOf(error).split('\n');
    for (const problem of problems) this.options.log.error(`not reloaded: ${problem}`);
    this.standings.reload = standingWith(problems);
    throw new UsageError(problems.map((problem) => `not reloaded: ${problem}`).join('\n'));
  }

  private prepared(inputs: SiteInputs): SiteInputs {
    const { trace } = this.options;
    for (const warning of inputs.warnings) process.stderr.write(`warning: ${warning}\n`);
    if (trace !== undefined) findById(inputs.config.buses, trace, 'bus').trace = true;
    return inputs;
  }
}
