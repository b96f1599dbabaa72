/** `device show`, `device backup` and `device diff`. */
import { writeFileSync } from 'node:fs';
import { differences, type Snapshot, snapshotOf } from '../collector/commissioning/settings.ts';
import { missingParts } from '../collector/drivers/setting-parts.ts';
import { decodeText, readUserFile } from '../collector/input/user-files.ts';
import { UsageError } from '../collector/words/errors.ts';
import { findDevice, onBus } from './on-bus.ts';
import { counted, print, table } from './output.ts';
import type { SiteOptions } from './site.ts';

interface Backup {
  tankwatchBackup: 1;
  device: string;
  driver: string;
  time: string;
  settings: Snapshot;
}

async function readFromDevice(id: string, options: SiteOptions) {
  const site = findDevice(options, id);
  return { driver: site.device.driver, settings: await onBus(site, 'settings', { device: id }) };
}

export async function show(id: string, options: SiteOptions & { json?: boolean }): Promise<void> {
  const { settings } = await readFromDevice(id, options);
  const rows = settings.map(({ name, value, unit = '', writable }) => [
    name,
    String(value),
    unit,
    writable ? '' : 'read only',
  ]);
  await print(
    options.json
      ? settings.map((setting) => `${JSON.stringify(setting)}\n`).join('')
      : table(['setting', 'value', 'unit', ''], rows),
  );
}

export async function backup(id: string, file: string | undefined, options: SiteOptions): Promise<void> {
  const { driver, settings } = await readFromDevice(id, options);
  const saved: Backup = {
    tankwatchBackup: 1,
    device: id,
    driver,
    time: new Date().toISOString(),
    settings: snapshotOf(settings),
  };
  const text = `${JSON.stringify(saved, null, 2)}\n`;
  if (file === undefined) await print(text);
  // An earlier backup may be the only copy of the settings that were right.
  else writeFileSync(file, text, { flag: 'wx', flush: true });
  const missing = missingParts(settings);
  if (missing) throw new Error(`the backup is incomplete, as ${missing}`);
}

export async function diff(id: string, file: string, options: SiteOptions): Promise<void> {
  const saved = readBackup(file);
  const { driver, settings } = await readFromDevice(id, options);
  if (saved.driver !== driver)
    throw new UsageError(`${file} is the backup of a ${saved.driver}, but ${id} is a ${driver}`);
  const missing = missingParts(settings);
  const changes = differences(saved.settings, snapshotOf(settings));
  if (missing && changes.length === 0) throw new Error(`the comparison is incomplete, as ${missing}`);
  if (changes.length === 0) {
    await print(`${id} is as it was on ${saved.time}.\n`);
    return;
  }
  const rows = changes.map(({ name, before = '(absent)', after = '(absent)' }) => [
    name,
    String(before),
    String(after),
  ]);
  await print(table(['setting', 'backup', 'device'], rows));
  throw new Error(
    `${id} differs from its backup in ${counted(changes.length, 'setting')}${missing ? `; ${missing}` : ''}`,
  );
}

function readBackup(file: string): Backup {
  const { text } = decodeText(readUserFile(file), file);
  try {
    const saved: Backup = JSON.parse(text);
    if (saved.tankwatchBackup === 1 && Object.keys(saved.settings).length > 0) return saved;
  } catch {
    // Reported below, as any other file that is no backup.
  }
  throw new UsageError(`${file} is not a backup made by "tankwatch device backup"`);
}
