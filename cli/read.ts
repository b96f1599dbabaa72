import { systemClock } from '../collector/clock.ts';
import type { BusConfig } from '../collector/config/schema.ts';
import { createLog } from '../collector/log.ts';
import { Bus } from '../collector/polling/bus.ts';
import { publicReading, type Reading } from '../collector/readings.ts';
import { print, table } from './output.ts';
import { loadSite, type SiteOptions } from './site.ts';

export async function read(options: SiteOptions & { json?: boolean }): Promise<void> {
  const results = await Promise.all(loadSite(options).buses.map(readBus));
  const readings = results.flatMap((result) => result.readings);
  await print(
    options.json
      ? readings.map((reading) => `${JSON.stringify(publicReading(reading))}\n`).join('')
      : tableOf(readings),
  );
  const unread = results.flatMap((result) => result.unread);
  if (unread.length > 0) throw new Error(`could not read ${unread.join(', ')}`);
}

async function readBus(config: BusConfig): Promise<{ readings: Reading[]; unread: string[] }> {
  const readings: Reading[] = [];
  const unread: string[] = [];
  let batches: Reading[][] = [];
  const bus = new Bus(config, {
    clock: systemClock,
    log: createLog(config.id),
    inputs: [],
    publish: (batch) => batches.push(batch),
  });
  for (const poller of bus.pollers) {
    // Discovery must come before the live poll, but the live values are wanted first in the output.
    await poller.doChores();
    const profiles = batches.flat();
    batches = [];
    const faults = await poller.poll();
    if (poller.failure || faults.some(({ kind }) => kind !== 'refused')) unread.push(poller.config.id);
    readings.push(...[...batches.flat(), ...profiles].sort((one, other) => one.channel - other.channel));
    batches = [];
  }
  await bus.close();
  return { readings, unread };
}

function tableOf(readings: Reading[]): string {
  const rows = readings.map(({ bus, device, channel, quantity, value, unit, quality, reason }) => {
    return [
      bus,
      device,
      String(channel),
      quantity,
      String(value ?? '-'),
      unit,
      reason ? `${quality}: ${reason}` : quality,
    ];
  });
  return table(['bus', 'device', 'channel', 'quantity', 'value', 'unit', 'quality'], rows, ['channel', 'value']);
}
