/** The copy of the last site file that worked, and how it is found when that file can no longer say where. */

import { readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { basename, delimiter, dirname, join, relative, resolve } from 'node:path';
import { readUserFile } from '../input/user-files.ts';
import { orNothing } from '../platform/or-nothing.ts';
import { dataFolder } from '../storage/data-folder.ts';
import { loadDataDir, readSiteText, type SiteText } from './load.ts';

/** The last line names the original, from the data folder. At the end, it leaves every other line its number. */
const ORIGIN = /\n# Saved by Tankwatch from (".*")\n$/;
const DATA_DIR_LINE = /^[^#\n]*?\bdataDir["']?\s*[:=]?\s*(?:"([^"\n]+)"|'([^'\n]+)'|((?:\$\{\w+\}|[^#,}\r\n])+))/gim;
/** Where the systemd unit and the image keep their data. */
const STATE_FOLDER = '/var/lib/tankwatch';

/** Variables stay as they are written, so the copy holds no secret that the original does not. */
export const savedForm = ({ file, text }: SiteText, dataDir: string) =>
  `${text}\n# Saved by Tankwatch from ${JSON.stringify(relative(dataDir, resolve(file)))}\n`;

/** The copies of this very file, the likeliest first. Each goes by the original's name, so its paths keep their meaning. */
export function savedCopiesOf(file: string): { dataDir: string; source: SiteText }[] {
  const named = foldersNamedIn(file);
  const savedAt = (folder: string) => orNothing(() => statSync(dataFolder.savedSite(folder)).mtimeMs) ?? 0;
  const usual = [dirname(resolve(file)), ...(process.env.STATE_DIRECTORY?.split(delimiter) ?? []), STATE_FOLDER]
    .flatMap((folder) => [folder, ...(orNothing(() => readdirSync(folder)) ?? []).map((name) => join(folder, name))])
    .sort((one, other) => savedAt(other) - savedAt(one));
  return [...new Set([...named, ...usual])].flatMap((dataDir) => {
    const saved = orNothing(() => readFileSync(dataFolder.savedSite(dataDir), 'utf8')) ?? '';
    const origin = orNothing(() => resolve(dataDir, JSON.parse(ORIGIN.exec(saved)?.[1] ?? '')));
    return origin && isSamePlace(origin, file) ? { dataDir, source: { file, text: saved.replace(ORIGIN, '') } } : [];
  });
}

/** Where a collector that runs this file may have its data, the likeliest first. */
export function dataFoldersOf(file: string): string[] {
  const saved = savedCopiesOf(file).map(({ dataDir }) => dataDir);
  return [...new Set([...saved, ...foldersNamedIn(file), orNothing(() => loadDataDir(file)) ?? []].flat())];
}

/** Either may be gone, and either may be reached through a link. */
export function isSamePlace(one: string, other: string): boolean {
  const real = (path: string): string =>
    orNothing(() => realpathSync(path)) ?? (dirname(path) === path ? path : join(real(dirname(path)), basename(path)));
  // Unlike a comparison, this ignores case where Windows does.
  return relative(real(resolve(one)), real(resolve(other))) === '';
}

/** Looks for a `dataDir` line in what may be neither YAML nor sound text. */
function foldersNamedIn(file: string): string[] {
  const text = orNothing(() => readSiteText(file).text) ?? orNothing(() => readUserFile(file).toString()) ?? '';
  return [...text.replaceAll('\0', '').matchAll(DATA_DIR_LINE)].map(([, doubleQuoted, quoted, plain = '']) => {
    const written =
      (doubleQuoted && orNothing(() => JSON.parse(`"${doubleQuoted}"`) as string)) ?? doubleQuoted ?? quoted;
    const path = (written ?? plain.trim()).replace(/\$\{(\w+)\}/g, (whole, name) => process.env[name] ?? whole);
    return resolve(dirname(file), path);
  });
}
