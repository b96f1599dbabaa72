import { createWriteStream, rmSync } from 'node:fs';
import { extname } from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { Config } from '../collector/config/schema.ts';
import { type NamedSite, render, styleOf, type Wish } from '../collector/export/formats.ts';
import { FORMATS, type Format, type Sheet } from '../collector/export/sheet.ts';
import { renamePatiently } from '../collector/platform/windows.ts';
import { Zone } from '../collector/time/zone.ts';
import { UsageError } from '../collector/words/errors.ts';

export interface SheetOptions extends Wish {
  output?: string;
}

/** What these are called, as they cannot be shown in a terminal. */
const BINARY: Partial<Record<Format, string>> = { xlsx: 'a workbook', parquet: 'Parquet' };

/** The one asked for, or else the one that the output file is named for. */
export const formatOf = ({ format, output = '' }: SheetOptions) =>
  format ?? FORMATS.find((one) => extname(output).toLowerCase() === `.${one}`);

export async function writeSheet(
  sheet: Sheet,
  options: SheetOptions,
  site: Config['site'],
  named?: Omit<NamedSite, 'site'>,
): Promise<void> {
  const { output } = options;
  const style = styleOf({ ...options, format: formatOf(options) }, { ...named, site });
  const binary = BINARY[style.format];
  if (binary && !output && process.stdout.isTTY) throw new UsageError(`${binary} needs --output FILE`);
  const stream = render(sheet, { ...style, zone: new Zone(site.timezone) });
  if (!output) {
    // A reader such as `head` may stop listening.
    await pipeline(stream, process.stdout, { end: false }).catch((error) =>
      error.code === 'EPIPE' ? undefined : Promise.reject(error),
    );
    return;
  }
  const partial = `${output}.partial`;
  try {
    await pipeline(stream, createWriteStream(partial));
    renamePatiently(partial, output);
  } finally {
    rmSync(partial, { force: true });
  }
}
