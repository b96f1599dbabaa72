/** Decides what a collector starts with. */

import { orNothing } from '../platform/or-nothing.ts';
import { hasRun } from '../storage/data-folder.ts';
import { messageOf } from '../words/errors.ts';
import { parseConfig, readSiteText } from './load.ts';
import { isSamePlace, savedCopiesOf } from './saved-site.ts';
import { readSiteInputs, refuseLacks, type SiteInputs, setupFrom } from './site-setup.ts';

export interface StartingSite {
  inputs: SiteInputs;
  /** Somebody is then at hand to mend things, and no tank depends on the collector yet. */
  isFirstStart: boolean;
  /** Given if `inputs` come from the saved copy: what is wrong with the site file. */
  problems?: string[];
}

/** Throws a `UsageError` if there is nothing to run. */
export function startingSite(file: string, fallback: boolean): StartingSite {
  try {
    return fromSiteFile(file);
  } catch (error) {
    for (const { dataDir, source } of fallback ? savedCopiesOf(file) : []) {
      const inputs = orNothing(() => readSiteInputs(source));
      // A copy of a data folder holds a site file that leads back to the original.
      if (inputs && isSamePlace(inputs.config.dataDir, dataDir))
        return { inputs, isFirstStart: false, problems: messageOf(error).split('\n') };
    }
    throw error;
  }
}

function fromSiteFile(file: string): StartingSite {
  const source = readSiteText(file);
  const inputs = orNothing(() => readSiteInputs(source));
  if (inputs && hasRun(inputs.config.dataDir)) return { inputs, isFirstStart: false };
  // This lists the problems as `check` does.
  parseConfig(source, process.env);
  const strict = inputs ?? readSiteInputs(source);
  refuseLacks(setupFrom(strict));
  return { inputs: strict, isFirstStart: true };
}
