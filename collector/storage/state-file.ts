import type { SavedState } from '../drivers/capabilities.ts';
import { askDisk } from './disk.ts';

const RETRY_AFTER = 2000;

type Notes = Record<string, unknown>;

/**
 * Notes in a small JSON file. They are served from memory, and the file is read and written again until that works. One
 * that cannot be read is not empty, and is never replaced.
 */
export class StateFile implements SavedState {
  /** Resolves once the file has been read, or has had its chance. */
  readonly opened: Promise<void>;

  private saved?: Notes;
  private readonly changed: Notes = {};
  private readonly presumed: Notes = {};
  private isUnwritten = false;
  private working: Promise<void> = Promise.resolve();
  private retry?: NodeJS.Timeout;
  private isClosed = false;

  /** Without a file, or with one that is only read, changes last only as long as the process. */
  constructor(
    private readonly file?: string,
    private readonly isReadOnly = false,
  ) {
    this.opened = this.catchUp().catch(() => {});
  }

  get isRead(): boolean {
    return this.saved !== undefined;
  }

  get<T>(key: string): T | undefined {
    return this.notes[key] as T | undefined;
  }

  /** Rejects if the disk has not taken the value in time. It counts all the same, and is written later. */
  set(key: string, value: unknown): Promise<void> {
    this.changed[key] = value;
    this.isUnwritten = true;
    return this.catchUp();
  }

  /** Like `set`, but gives way if the file turns out to have the key. */
  presume(key: string, value: unknown): Promise<void> {
    this.presumed[key] = value;
    this.isUnwritten = true;
    return this.catchUp();
  }

  /** Reads the file and writes what it lacks. Rejects if the disk does not do that in time. */
  catchUp(): Promise<void> {
    const attempt = () => this.attempt();
    this.working = this.working.then(attempt, attempt);
    return this.working;
  }

  /** Stops trying. */
  close(): void {
    this.isClosed = true;
    clearTimeout(this.retry);
  }

  private get notes(): Notes {
    return { ...this.presumed, ...this.saved, ...this.changed };
  }

  private async attempt(): Promise<void> {
    const { file } = this;
    if (!file) return;
    clearTimeout(this.retry);
    try {
      this.saved ??= await askDisk('readNotes', file);
      if (!this.isUnwritten || this.isReadOnly) return;
      this.isUnwritten = false;
      await askDisk('replaceFile', file, JSON.stringify(this.notes), 'shared').catch((error) => {
        this.isUnwritten = true;
        throw error;
      });
    } catch (error) {
      if (!this.isClosed) this.retry = setTimeout(() => this.catchUp().catch(() => {}), RETRY_AFTER).unref();
      throw error;
    }
  }
}

export const openStateFile = (file?: string, isReadOnly?: boolean) => new StateFile(file, isReadOnly);
