import { loadConfig } from '../collector/config/load.ts';
import type { Config } from '../collector/config/schema.ts';
import { findById } from '../collector/input/suggest.ts';

export interface SiteOptions {
  config: string;
  trace?: string;
}

/** Loads the configuration that a command was given, and prints its warnings. */
export function loadSite({ config: file, trace }: SiteOptions): Config {
  const { config, warnings } = loadConfig(file);
  for (const warning of warnings) process.stderr.write(`warning: ${warning}\n`);
  if (trace !== undefined) findById(config.buses, trace, 'bus').trace = true;
  return config;
}
