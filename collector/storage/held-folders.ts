import { statSync } from 'node:fs';
import { orNothing } from '../platform/or-nothing.ts';
import { messageOf } from '../words/errors.ts';
import { lockFolder } from './folder-lock.ts';

const CHECK_EVERY = 1000;

const inodeOf = (folder: string) => orNothing(() => statSync(folder, { bigint: true }).ino);

/** The folders that the disk's thread has locked. One that is deleted or replaced is locked again. */
export class HeldFolders {
  private readonly held = new Map<string, { inode?: bigint; release(): void }>();
  /** Who has each folder that was wanted and could not be had. */
  private readonly refusals = new Map<string, string>();

  constructor() {
    setInterval(() => this.renew(), CHECK_EVERY).unref();
  }

  /** Returns the refusal, if another has the folder. */
  hold(folder: string): string | undefined {
    try {
      const release = lockFolder(folder, 0);
      this.release(folder);
      this.held.set(folder, { inode: inodeOf(folder), release });
    } catch (error) {
      this.refusals.set(folder, messageOf(error));
    }
    return this.refusals.get(folder);
  }

  release(folder: string): void {
    this.held.get(folder)?.release();
    this.held.delete(folder);
    this.refusals.delete(folder);
  }

  /** On a stalled disk a journal is begun before it is known whose the folder is. */
  refuseIfAnothers(folder: string): void {
    if (this.refusals.has(folder)) throw new Error(this.refusals.get(folder));
  }

  private renew(): void {
    for (const [folder, { inode }] of [...this.held]) {
      const found = inodeOf(folder);
      if (found !== undefined && found !== inode) this.hold(folder);
    }
  }
}
