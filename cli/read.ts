import type { BusConfig } from '../collector/polling/settings.ts';
import { publicReading, type Reading } from '../collector/records/readings.ts';
import { messageOf } from '../collector/words/errors.ts';
import { runCommand } from '../workers/commands/run-command.ts';
import { print, qualityText, table } from './output.ts';
import { loadSite, type SiteOptions } from './site.ts';

export async function read(options: SiteOptions & { json?: boolean }): Promise<void> {
  const config = loadSite(options);
  const caller = { signal: new AbortController().signal, progress() {} };
  const readBus = (bus: BusConfig) =>
    runCommand({ config, bus }, { name: 'read', request: {}, caller }).catch((error) => {
      if (!bus.remote) throw error;
      return { readings: [], unread: [`bus ${bus.id} (${messageOf(error)})`] };
    });
  const results = await Promise.all(config.buses.map(readBus));
  const readings = results.flatMap((result) => result.readings);
  await print(
    options.json
      ? readings.map((reading) => `${JSON.stringify(publicReading(reading))}\n`).join('')
      : tableOf(readings),
  );
  const unread = results.flatMap((result) => result.unread);
  if (unread.length > 0) throw new Error(`could not read ${unread.join(', ')}`);
}

function tableOf(readings: Reading[]): string {
  const rows = readings.map(({ bus, device, channel, quantity, value, unit, quality, reason }) => {
    return [bus, device, String(channel), quantity, String(value ?? '-'), unit, qualityText({ quality, reason })];
  });
  return table(['bus', 'device', 'channel', 'quantity', 'value', 'unit', 'quality'], rows, ['channel', 'value']);
}
