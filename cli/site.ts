import { type LoadedConfig, loadConfig, loadConfigForTanks } from '../collector/config/load.ts';
import type { Config } from '../collector/config/schema.ts';
import { findById } from '../collector/input/suggest.ts';
import { warn } from './output.ts';

export interface SiteOptions {
  config: string;
  trace?: string;
}

/** Loads the configuration that a command was given, and prints its warnings. */
export function loadSite({ config: file, trace }: SiteOptions): Config {
  const config = warnedOf(loadConfig(file));
  if (trace !== undefined) findById(config.buses, trace, 'bus').trace = true;
  return config;
}

/** The same for a command that asks no instrument, for which a file of tanks alone will do. */
export const loadSiteForTanks = ({ config: file }: SiteOptions): Config => warnedOf(loadConfigForTanks(file));

export function warnedOf({ config, warnings }: LoadedConfig): Config {
  for (const warning of warnings) warn(warning);
  return config;
}
