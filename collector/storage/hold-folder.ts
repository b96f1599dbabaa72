import { setTimeout as sleep } from 'node:timers/promises';
import { waitAtMost } from '../time/system-clock.ts';
import { disk } from './disk.ts';
import { FolderInUse } from './folder-lock.ts';

const RETRY_AFTER = 50;
const DISK_PATIENCE = 3000;

/**
 * `lockFolder` on the disk's thread, which also locks the folder again if it is replaced. Releasing it follows the closing
 * of the journals in it. With `refused`, a disk that does not answer is not waited for: the caller goes on as though it had
 * the folder, and is called should that turn out to be another's.
 */
export async function holdFolder(
  folder: string,
  patience: number,
  refused?: (error: unknown) => void,
): Promise<() => void> {
  const giveUpAt = performance.now() + patience;
  const release = () => void disk.call('releaseFolder', folder).catch(() => {});
  for (;;) {
    const attempt = disk.call('holdFolder', folder).then((refusal) => ({ refusal }));
    const answer = await (refused ? waitAtMost(DISK_PATIENCE, attempt) : attempt);
    if (!answer) attempt.then(({ refusal }) => refusal && refused?.(new FolderInUse(refusal)), refused);
    if (!answer?.refusal) return release;
    release();
    if (performance.now() >= giveUpAt) throw new FolderInUse(answer.refusal);
    await sleep(RETRY_AFTER);
  }
}
