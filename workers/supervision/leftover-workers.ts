import { readdirSync, readFileSync, readlinkSync, realpathSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Log } from '../../collector/platform/log.ts';
import { orNothing } from '../../collector/platform/or-nothing.ts';

const LAST_FLUSH = 1000;

/**
 * Ends the workers that an earlier hub left in these bus folders. The caller must hold the data folder, and have
 * started no worker yet. Only Linux can tell which they are.
 */
export async function endLeftoverWorkers(folders: string[], log: Log): Promise<void> {
  const real = folders.flatMap((folder) => orNothing(() => realpathSync(folder)) ?? []);
  const pids = (orNothing(() => readdirSync('/proc')) ?? []).map(Number).filter((pid) => pid && worksIn(pid, real));
  if (pids.length === 0) return;
  await sleep(LAST_FLUSH);
  for (const pid of pids.filter((one) => worksIn(one, real))) {
    log.warn(`ending process ${pid}, a worker that an earlier hub left`);
    orNothing(() => process.kill(pid, 'SIGKILL'));
  }
}

/** Whether a process is a bus worker, with a file open in one of the folders. */
function worksIn(pid: number, folders: string[]): boolean {
  if (!orNothing(() => readFileSync(`/proc/${pid}/cmdline`, 'utf8'))?.includes('/workers/bus/main.js\0')) return false;
  const descriptors = orNothing(() => readdirSync(`/proc/${pid}/fd`)) ?? [];
  const files = descriptors.flatMap((fd) => orNothing(() => readlinkSync(`/proc/${pid}/fd/${fd}`)) ?? []);
  return files.some((file) => folders.some((folder) => file.startsWith(`${folder}/`)));
}
