import { Thread } from '../platform/thread.ts';
import type { SmallFiles } from './small-files-thread.ts';

/** Not Node's own asynchronous calls: on a stalled disk they would use up the pool that also looks up a recipient's host. */
export const smallFiles = new Thread<SmallFiles>(new URL('./small-files-thread.js', import.meta.url));
