import { statfsSync } from 'node:fs';
import { failing, SOUND, type Standing, UNKNOWN } from '../records/standing.ts';
import { messageOf } from '../words/errors.ts';

const MB = 2 ** 20;
/** Free space swings as SQLite's logs come and go. */
const DEADBAND = 0.1;

export function diskStanding(folder: string, leastFree: number): Standing {
  try {
    const { bavail, bsize } = statfsSync(folder);
    const free = bavail * bsize;
    if (free < leastFree) return failing(`only ${Math.floor(free / MB)} MB are free for ${folder}`);
    return free < leastFree * (1 + DEADBAND) ? UNKNOWN : SOUND;
  } catch (error) {
    return failing(messageOf(error));
  }
}
