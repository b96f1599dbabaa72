/** The thread that reads the site file and the files that it names, once the hub is running. */
import { statSync } from 'node:fs';
import { readSiteText } from '../../collector/config/load.ts';
import type { Config } from '../../collector/config/schema.ts';
import { type Found, type Need, needsOf } from '../../collector/config/site-files.ts';
import { readSiteInputs } from '../../collector/config/site-setup.ts';
import { orNothing } from '../../collector/platform/or-nothing.ts';
import { serve } from '../../collector/platform/thread.ts';

/** A file that has not changed is read again this seldom, in case the fault was the disk's. */
const READ_AGAIN_AFTER = 60_000;

const looks = new Map<string, { version: string; readAt?: number }>();

/** A file must stay as it is from one look to the next, as the first half of a table is a table too. */
function isWorthReading({ part, files }: Need): boolean {
  const stats = files.map((file) => orNothing(() => statSync(file)));
  const version = JSON.stringify([files, stats.map((one) => one && [one.ino, one.size, one.ctimeMs])]);
  const look = looks.get(part);
  if (look?.version !== version) {
    looks.set(part, { version });
    return false;
  }
  if (look.readAt !== undefined && performance.now() - look.readAt < READ_AGAIN_AFTER) return false;
  look.readAt = performance.now();
  return true;
}

const service = {
  /** The thread then ends, which gives back the memory that a workbook took. */
  load(file: string) {
    setImmediate(() => process.exit());
    return readSiteInputs(readSiteText(file));
  },
  /** Reads the files of those of the parts that may have changed. */
  lookAgain(config: Config, parts: string[]): [part: string, Found][] {
    const needs = needsOf(config).filter((need) => parts.includes(need.part) && isWorthReading(need));
    return needs.map(({ part, read }) => [part, read()]);
  },
};

export type SiteThread = typeof service;

serve(service);
