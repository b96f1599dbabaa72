/** The files that a site file names, each under the name of the part that needs it. */

import { existsSync } from 'node:fs';
import { type KeyPair, readAuthority, readKeyPair } from '../input/certificates.ts';
import { reachOf } from '../notify/settings.ts';
import { dataFolder } from '../storage/data-folder.ts';
import { tablesOf } from '../tanks/settings.ts';
import type { Curve } from '../tanks/volume-curve.ts';
import { causeOf, messageOf, UsageError } from '../words/errors.ts';
import { type Phrase, phrase } from '../words/phrase.ts';
import { isReachableByOthers } from './http-schema.ts';
import type { Config, RedisConfig } from './schema.ts';
import { curveOf, tableProblem } from './tank-tables.ts';

/** What came of reading one part's files. `problem` is the fault as the log and the command line give it. */
export interface Found {
  curve?: Curve;
  authority?: string;
  keyPair?: KeyPair;
  fault?: Phrase;
  problem?: string;
}

export interface Need {
  part: string;
  files: string[];
  read(): Found;
}

/** `index` counts through `tablesOf(tank)`. */
export const tablePart = (tank: string, index: number) => `tanks/${tank}/table${index > 0 ? `/${index}` : ''}`;
export const MQTT_PART = 'publish/mqtt';
export const recipientPart = (recipient: string) => `recipients/${recipient}`;

/** A part that lacks a variable needs nothing, as its paths may be stand-ins. */
export function needsOf({ tanks, recipients, redis, http, publish, dataDir }: Config): Need[] {
  const needs: Need[] = [];
  const add = (part: string, files: string[], read: () => Found, word = (text: string) => text) =>
    needs.push({ part, files, read: () => outcomeOf(read, word) });

  for (const tank of tanks) {
    const word = (text: string) => tableProblem(tank, text);
    for (const [index, table] of tablesOf(tank).entries())
      if (!table.unusable) add(tablePart(tank.id, index), [table.file], () => ({ curve: curveOf(table) }), word);
  }
  for (const recipient of recipients) {
    const [{ id, unusable }, { ca }] = [recipient, reachOf(recipient)];
    if (ca && !unusable) add(recipientPart(id), [ca], () => ({ authority: readAuthority(ca) }));
  }
  if (redis?.tls && !redis.unusable) add('redis', Object.values(redis.tls), () => checkRedisFiles(redis));
  if (publish?.mqtt?.tls && !publish.mqtt.unusable) {
    const { ca, cert, key } = publish.mqtt.tls;
    add(MQTT_PART, Object.values(publish.mqtt.tls), () => ({
      authority: ca && readAuthority(ca),
      keyPair: cert && key ? readKeyPair('publish.mqtt.tls', { cert, key }) : undefined,
    }));
  }
  if (!http.unusable) {
    const users = dataFolder.users(dataDir);
    add('http', [users, ...Object.values(http.tls ?? {})], () => {
      if (isReachableByOthers(http) && !existsSync(users)) throw new UsageError(phrase('site_users_missing', users));
      return { keyPair: http.tls && readKeyPair('http.tls', http.tls) };
    });
  }
  return needs;
}

/** Each connection reads them for itself, so nothing is kept. */
export function checkRedisFiles({ tls: { ca, cert, key } = {} }: RedisConfig): Found {
  if (ca) readAuthority(ca);
  if (cert && key) readKeyPair('redis.tls', { cert, key });
  return {};
}

function outcomeOf(read: () => Found, word: (text: string) => string): Found {
  try {
    return read();
  } catch (error) {
    return { fault: causeOf(error), problem: word(messageOf(error)) };
  }
}
