import { builtFile } from '../platform/manifest.ts';
import { Thread } from '../platform/thread.ts';
import type { SmallFiles } from './small-files-thread.ts';

/** For a file that must not wait its turn behind the others. */
export const ownFileThread = () => new Thread<SmallFiles>(builtFile('collector/storage/small-files-thread.js'));

/** Not Node's own asynchronous calls: on a stalled disk they would use up the pool that also looks up a recipient's host. */
export const smallFiles = ownFileThread();
