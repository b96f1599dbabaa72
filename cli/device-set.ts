import type { ChangeReport } from '../collector/commissioning/commissioner.ts';
import { tableFromCsv } from '../collector/commissioning/table-csv.ts';
import { readUserFile } from '../collector/input/user-files.ts';
import { printable } from '../collector/platform/log.ts';
import { findDevice, onBus } from './on-bus.ts';
import { print } from './output.ts';
import type { SiteOptions } from './site.ts';
import { whoIs } from './who.ts';

const MOST_DETAILS = 20;

export async function set(
  id: string,
  name: string,
  text: string,
  options: SiteOptions & { channel: number; write?: boolean; who?: string },
) {
  const site = findDevice(options, id);
  const request = { device: id, write: options.write === true, who: whoIs(options.who) };
  const report =
    name === 'table'
      ? await onBus(
          site,
          'setTable',
          { ...request, channel: options.channel, table: tableFromCsv(text, readUserFile(text)) },
          'Table',
        )
      : await onBus(site, 'set', { ...request, name, text });
  await print(describe(id, report));
}

function describe(id: string, { change, details, written }: ChangeReport): string {
  const more = details.length > MOST_DETAILS ? [`and ${details.length - MOST_DETAILS} more`] : [];
  const lines = [
    `${id}: ${written ? 'changed' : 'would change'} ${change}`,
    ...[...details.slice(0, MOST_DETAILS), ...more].map((detail) => `  ${detail}`),
    ...(written ? [] : ['Nothing was written. Add --write to do it.']),
  ];
  return lines.map((line) => `${printable(line)}\n`).join('');
}
