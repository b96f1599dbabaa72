import { loadConfig } from '../collector/config/load.ts';
import type { Config } from '../collector/config/schema.ts';
import { suggest } from '../collector/config/suggest.ts';
import { UsageError } from '../collector/errors.ts';

export interface SiteOptions {
  config: string;
  trace?: string;
}

/** Loads the configuration that a command was given, and prints its warnings. */
export function loadSite({ config: file, trace }: SiteOptions): Config {
  const { config, warnings } = loadConfig(file);
  for (const warning of warnings) process.stderr.write(`warning: ${warning}\n`);
  if (trace === undefined) return config;
  const bus = config.buses.find(({ id }) => id === trace);
  if (!bus)
    throw new UsageError(
      `--trace: there is no bus "${trace}"${suggest(
        trace,
        config.buses.map(({ id }) => id),
      )}`,
    );
  bus.trace = true;
  return config;
}

export function findTank({ tanks }: Config, id: string) {
  const tank = tanks.find((one) => one.id === id);
  if (!tank)
    throw new UsageError(
      `there is no tank "${id}"${suggest(
        id,
        tanks.map((one) => one.id),
      )}`,
    );
  return tank;
}
