import { dirname, resolve } from 'node:path';
import { decodeText, readUserFile } from '../user-files.ts';
import { adviseOn } from './advice.ts';
import { ConfigError, describe, type Problem, problemsFrom } from './problems.ts';
import { checkReferences } from './references.ts';
import { type Config, configSchema } from './schema.ts';
import { parseYaml } from './yaml-source.ts';

export interface LoadedConfig {
  config: Config;
  /** Things that work but are probably not meant, each with its file, line and key. */
  warnings: string[];
}

/** Throws a `UsageError` that lists every problem in the file. */
export function loadConfig(file: string, environment = process.env): LoadedConfig {
  const { text, guessed } = decodeText(readUserFile(file), file);
  const source = parseYaml(text, environment);
  if (source.data === undefined) throw new ConfigError(file, source.problems);

  const locate = (problem: Problem) => ({ ...problem, line: source.lineOf(problem.path) });
  const parsed = configSchema.safeParse(source.data, { reportInput: true });
  const malformed = parsed.error?.issues.flatMap(problemsFrom) ?? [];
  const problems = [...source.problems, ...[...malformed, ...checkReferences(source.data, source.lineOf)].map(locate)];
  if (!parsed.success || problems.length > 0) throw new ConfigError(file, problems);

  const config = completed(parsed.data, dirname(file));
  const warnings = adviseOn(config).map((advice) => describe(file, locate(advice)));
  if (guessed) warnings.unshift(`${file}: not UTF-8, so read as ${guessed}; if names look wrong, save it as UTF-8`);
  return { config, warnings };
}

/** Makes paths absolute, and gives each device the site's time zone unless it has its own. */
function completed(config: Config, folder: string): Config {
  const portPath = (path: string) => (/^COM\d+$/i.test(path) ? path : resolve(folder, path));
  const buses = config.buses.map((bus) => ({
    ...bus,
    serial: bus.serial && { ...bus.serial, path: portPath(bus.serial.path) },
    devices: bus.devices.map((device) => ({ ...device, timezone: device.timezone || config.site.timezone })),
  }));
  const tanks = config.tanks.map((tank) => ({
    ...tank,
    table: tank.table && { ...tank.table, file: resolve(folder, tank.table.file) },
  }));
  return { ...config, dataDir: resolve(folder, config.dataDir), buses, tanks };
}
