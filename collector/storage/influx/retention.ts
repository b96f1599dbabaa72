import { EARLIEST_TIME } from '../../time/clock-monitor.ts';
import type { InfluxConfig } from '../settings.ts';
import type { InfluxClient } from './client.ts';
import { migrateInflux } from './schema.ts';

const MEASUREMENTS = {
  raw: ['reading', 'tank', 'health', 'site_status', 'tank_status', 'alarm_status'],
  minute: ['reading_1m', 'tank_1m', 'tank_limit'],
  hour: ['reading_1h', 'tank_1h'],
};

/** Deletes by measurement, which needs no retention policy or bucket for each tier. What has no date is kept. */
export async function expireInflux(
  client: InfluxClient,
  retention: InfluxConfig['retention'],
  retentionTime: number,
): Promise<void> {
  for (const tier of ['raw', 'minute', 'hour'] as const) {
    const limit = retentionTime - retention[tier];
    if (limit <= EARLIEST_TIME) continue;
    // A newer schema is refused, as its measurements may mean something else.
    await migrateInflux(client);
    for (const measurement of MEASUREMENTS[tier]) await client.delete(measurement, { from: EARLIEST_TIME, to: limit });
  }
}
