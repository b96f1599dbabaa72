import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { z } from 'zod';
import { withLimits } from '../alarms/limits.ts';
import { decodeText, readUserFile } from '../input/user-files.ts';
import { portName } from '../line/port-name.ts';
import { reachOf, withReach } from '../notify/settings.ts';
import { groupBy } from '../platform/group-by.ts';
import { dataFolder } from '../storage/data-folder.ts';
import type { Tank } from '../tanks/tank.ts';
import { adviseOn, escapedPaths } from './advice.ts';
import { checkAlarms } from './alarm-checks.ts';
import { doubtWarnings } from './doubts/doubts.ts';
import { Entry } from './entry.ts';
import { isReachableByOthers } from './http-schema.ts';
import { ConfigError, describe, describeWarning, type Problem, problemsFrom, type Warning } from './problems.ts';
import { checkReferences } from './references.ts';
import { buslessSchema, type Config, configSchema, dataDirSchema, type RedisConfig, redisSchema } from './schema.ts';
import { isAtGap, partAround, withStandIns } from './stand-ins.ts';
import { withTablePaths } from './tank-tables.ts';
import { markUnusable } from './unusable-parts.ts';
import { parseYaml, type UnsetVariable } from './yaml-source.ts';

export interface LoadedConfig {
  config: Config;
  /** Things that work but are probably not meant, each with its file, line and key. */
  warnings: string[];
  /** More of those, of what cannot be meant. `tanks` are the site's, with their tables read. */
  doubtsAbout(tanks: Tank[]): string[];
}

/** A site file as it is written. */
export interface SiteText {
  file: string;
  text: string;
  /** The encoding, if it had to be guessed. */
  guessed?: string;
}

/** Something that one part of the site needs, and has not got. */
export interface Lack {
  /** Such as `recipients/duty` or `tanks/T1/table`. */
  part: string;
  problem: string;
}

/** Throws a `UsageError` that lists every problem in the file. */
export function loadConfig(file: string, environment = process.env): LoadedConfig {
  return parseConfig(readSiteText(file), environment);
}

/** For commands that ask no instrument. The file may then have no buses, and its tanks no sources. */
export function loadConfigForTanks(file: string, environment = process.env): LoadedConfig {
  return parseConfig(readSiteText(file), environment, { needsBus: false });
}

export const readSiteText = (file: string): SiteText => ({ file, ...decodeText(readUserFile(file), file) });

/** If `isLenient`, a variable that is not set makes only its own part unusable, and the users are left to the caller. */
export function parseConfig(
  site: SiteText,
  environment: NodeJS.ProcessEnv,
  { isLenient = false, needsBus = true } = {},
): LoadedConfig & { lacks: Lack[] } {
  const { file, guessed } = site;
  const { source, locate } = parseSource(site, environment);
  const unset = source.problems.filter(
    (problem): problem is UnsetVariable => isLenient && 'name' in problem && partAround(problem.path) !== undefined,
  );
  const gaps = unset.map(({ path }) => path);
  const isBusless = !needsBus && [new Entry(source.data).data.buses ?? []].flat().length === 0;
  const parsed = (isBusless ? buslessSchema : configSchema).safeParse(withStandIns(source.data, gaps), {
    reportInput: true,
  });
  const malformed = parsed.error?.issues.flatMap(problemsFrom) ?? [];
  const dangling = checkReferences(source.data, source.lineOf, { isBusless }).filter(
    ({ path }) => !isAtGap(path, gaps),
  );
  const problems = [
    ...source.problems.filter((problem) => !unset.includes(problem as UnsetVariable)),
    ...[...malformed, ...dangling].map(locate),
  ];
  if (!parsed.success || problems.length > 0) throw new ConfigError(file, problems);

  const written = completed(parsed.data, dirname(file));
  const config = withLimits(written);
  const lacks = [...markUnusable(config, written, unset)].flatMap(([part, variables]) =>
    variables.map((variable) => ({ part, problem: describe(file, variable) })),
  );
  const conflicts = isBusless ? [] : [...checkAlarms(config), ...(isLenient ? [] : checkAccess(config))];
  if (conflicts.length > 0) throw new ConfigError(file, conflicts.map(locate));

  const told = (warning: Warning) => describeWarning(file, warning, source.lineOf);
  const advice = groupBy([...adviseOn(config), ...escapedPaths(source.data)], ({ message }) => message);
  const warnings = [...advice].map(([message, alike]) => told({ message, paths: alike.map(({ path }) => path) }));
  if (guessed) warnings.unshift(`${file}: not UTF-8, so read as ${guessed}; if names look wrong, save it as UTF-8`);
  const doubtsAbout = (tanks: Tank[]) => doubtWarnings(config, tanks).map(told);
  return { config, warnings, doubtsAbout, lacks };
}

/** For commands that must work before the rest of the file does. */
export function loadDataDir(file: string): string {
  return resolve(dirname(file), loadPart(file, z.object({ dataDir: dataDirSchema })).dataDir);
}

/** All that a host needs to run a remote bus. */
export function loadWorkerHost(file: string, environment = process.env): { dataDir: string; redis: RedisConfig } {
  const { dataDir, redis } = loadPart(file, z.object({ dataDir: dataDirSchema, redis: redisSchema }), environment);
  return { dataDir: resolve(dirname(file), dataDir), redis: withTlsPaths(redis, dirname(file)) };
}

/** A file's data with every variable left as it is written, so that a copy of it holds no secret. */
export function readUnexpanded(file: string): object {
  const { source } = parseSource(readSiteText(file), new Proxy({}, { get: (_, name) => `\${${String(name)}}` }));
  if (source.problems.length > 0) throw new ConfigError(file, source.problems);
  return new Entry(source.data).data;
}

/** Reads some top-level keys alone, so that the rest of the file may be absent, or need secrets that this host lacks. */
function loadPart<Schema extends z.ZodObject>(
  file: string,
  schema: Schema,
  environment = process.env,
): z.output<Schema> {
  const { source, locate } = parseSource(readSiteText(file), environment);
  const parsed = schema.safeParse(source.data, { reportInput: true });
  const problems = [
    ...source.problems.filter(({ path: [key] }) => key === undefined || key in schema.shape),
    ...(parsed.error?.issues.flatMap(problemsFrom).map(locate) ?? []),
  ];
  if (!parsed.success || problems.length > 0) throw new ConfigError(file, problems);
  return parsed.data;
}

function parseSource({ file, text }: SiteText, environment: NodeJS.ProcessEnv) {
  const source = parseYaml(text, environment);
  if (source.data === undefined) throw new ConfigError(file, source.problems);
  return { source, locate: (problem: Problem) => ({ ...problem, line: source.lineOf(problem.path) }) };
}

function checkAccess({ http, dataDir }: Config): Problem[] {
  if (!isReachableByOthers(http) || existsSync(dataFolder.users(dataDir))) return [];
  const [key, expected] = http.hosts ? ['hosts', 'none'] : ['listen', 'a loopback address'];
  const message = `expected ${expected}, as there are no users yet; add one with "tankwatch user add"`;
  return [{ path: ['http', key], message }];
}

/** Makes paths absolute, and gives each device the site's time zone unless it has its own, and InfluxDB the site's id. */
function completed(config: Config, folder: string): Config {
  const buses = config.buses.map((bus) => ({
    ...bus,
    serial: bus.serial && { ...bus.serial, path: portName(bus.serial.path, folder) },
    devices: bus.devices.map((device) => ({ ...device, timezone: device.timezone || config.site.timezone })),
  }));
  const tanks = config.tanks.map((tank) => withTablePaths(tank, folder));
  const recipients = config.recipients.map((recipient) => {
    const { ca } = reachOf(recipient);
    return withReach(recipient, { proxy: recipient.proxy, ca: ca && resolve(folder, ca) });
  });
  const [http, redis] = [withTlsPaths(config.http, folder), config.redis && withTlsPaths(config.redis, folder)];
  const publish = config.publish?.mqtt && {
    publish: { ...config.publish, mqtt: withTlsPaths(config.publish.mqtt, folder) },
  };
  const influx = config.influx && { ...config.influx, site: config.site.id };
  return {
    ...config,
    ...publish,
    dataDir: resolve(folder, config.dataDir),
    http,
    redis,
    influx,
    buses,
    tanks,
    recipients,
  };
}

function withTlsPaths<Section extends { tls?: Record<string, string> }>(section: Section, folder: string): Section {
  if (!section.tls) return section;
  const paths = Object.entries(section.tls).map(([key, file]) => [key, resolve(folder, file)]);
  return { ...section, tls: Object.fromEntries(paths) };
}
