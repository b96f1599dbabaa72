/** A site file and the files that it names, with whatever they lack marked and not refused. */

import type { KeyPair } from '../input/certificates.ts';
import { withReach } from '../notify/settings.ts';
import { tablesOf } from '../tanks/settings.ts';
import type { Tank } from '../tanks/tank.ts';
import { UsageError } from '../words/errors.ts';
import type { Phrase } from '../words/phrase.ts';
import { type Lack, parseConfig, type SiteText } from './load.ts';
import { withKnownMailboxes } from './mailboxes.ts';
import type { Config } from './schema.ts';
import { type Found, MQTT_PART, needsOf, recipientPart, tablePart } from './site-files.ts';
import { assembleTank } from './tank-tables.ts';

/** All that was read. It is plain data, so a thread can do the reading. */
export interface SiteInputs {
  source: SiteText;
  config: Config;
  warnings: string[];
  unsetVariables: Lack[];
  /** By part. */
  files: Map<string, Found>;
}

/** What a hub runs. */
export interface SiteSetup {
  config: Config;
  tanks: Tank[];
  /** Its certificate, or why it must not be served. */
  console: { keyPair?: KeyPair; unusable?: Phrase };
  lacks: Lack[];
}

/** Throws a `UsageError` only if the site file itself is invalid. */
export function readSiteInputs(source: SiteText, environment = process.env): SiteInputs {
  const { config, warnings, doubtsAbout, lacks } = parseConfig(source, environment, { isLenient: true });
  const files = new Map(needsOf(config).map(({ part, read }) => [part, read()]));
  warnings.push(...doubtsAbout(tanksFrom(config, files)));
  return { source, config: withKnownMailboxes(config), warnings, unsetVariables: lacks, files };
}

/** The tanks with their tables, or with the reason why one cannot be used. */
export function tanksAsFound(config: Config): Tank[] {
  const tables = new Set(config.tanks.flatMap((tank) => tablesOf(tank).map((_, index) => tablePart(tank.id, index))));
  const needs = needsOf(config).filter(({ part }) => tables.has(part));
  return tanksFrom(config, new Map(needs.map(({ part, read }) => [part, read()])));
}

function tanksFrom(config: Config, files: Map<string, Found>): Tank[] {
  return config.tanks.map((tank) => {
    const outcomes = tablesOf(tank).map((_, index) => files.get(tablePart(tank.id, index)) ?? {});
    return assembleTank(tank, outcomes, config.site.timezone);
  });
}

export function setupFrom({ config, unsetVariables, files }: SiteInputs): SiteSetup {
  const tanks = tanksFrom(config, files);
  const recipients = config.recipients.map((recipient) => {
    const { authority, fault } = files.get(recipientPart(recipient.id)) ?? {};
    if (fault) return { ...recipient, unusable: fault };
    return authority ? withReach(recipient, { authority }) : recipient;
  });
  const { keyPair, fault = config.http.unusable } = files.get('http') ?? {};
  const faulty = [...files].flatMap(([part, { problem }]) => (problem ? [{ part, problem }] : []));
  return {
    config: { ...withBrokerFiles(config, files.get(MQTT_PART)), recipients },
    tanks,
    console: { keyPair, unusable: fault },
    lacks: [...unsetVariables, ...faulty],
  };
}

function withBrokerFiles(config: Config, found?: Found): Config {
  const { publish } = config;
  if (!publish?.mqtt || !found) return config;
  const { authority, keyPair, fault: unusable } = found;
  return { ...config, publish: { ...publish, mqtt: { ...publish.mqtt, authority, keyPair, unusable } } };
}

/** Throws a `UsageError` that lists what is lacking, except in the parts that are `excused`. */
export function refuseLacks({ lacks }: SiteSetup, excused: Lack[] = []): void {
  const refused = lacks.filter(({ part }) => !excused.some((lack) => lack.part === part));
  if (refused.length > 0) throw new UsageError(problemsOf(refused).join('\n'));
}

/** One variable may be lacked by many parts. */
export const problemsOf = (lacks: Lack[]) => [...new Set(lacks.map(({ problem }) => problem))];
