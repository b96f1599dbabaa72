/** Preloaded into the collector's processes: adds the milliseconds in a file to the system clock. */
import { readFileSync } from 'node:fs';

const realNow = Date.now;
Date.now = () => realNow() + Number(readFileSync(process.env.CLOCK_STEP_FILE, 'utf8'));
